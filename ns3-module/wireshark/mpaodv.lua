-- SPDX-License-Identifier: GPL-2.0-only

-- Shows what the protocols of mpaodv add to AODV: their own messages, extensions and flags.
-- Wireshark's own dissector still shows the fields of RFC 3561.
--
--   wireshark -X lua_script:mpaodv.lua trace.pcap

local PORT = 654
local mpaodv = Proto("mpaodv", "Multipath AODV")

local SIZES = { ipv4 = 4, int8 = 1, uint8 = 1, uint16 = 2, uint32 = 4, uint64 = 8 }
local fields = {}

local function declare(name, field)
    fields[#fields + 1] = field("mpaodv." .. name)
    return fields[#fields]
end

local cut_short = ProtoExpert.new("mpaodv.cut_short", "The message is cut short",
    expert.group.MALFORMED, expert.severity.ERROR)
local unknown = ProtoExpert.new("mpaodv.unknown", "These bytes are not understood",
    expert.group.UNDECODED, expert.severity.WARN)

-- A reader takes a cursor {buffer, at, stop} and a tree, shows some bytes and moves on.

local function take(cursor, size)
    if cursor.at + size > cursor.stop then
        error(cut_short)
    end
    cursor.at = cursor.at + size
    return cursor.buffer(cursor.at - size, size)
end

local function scalar(kind, name, title, names)
    local field = declare(name, function(filter)
        return kind == "ipv4" and ProtoField.ipv4(filter, title)
            or ProtoField[kind](filter, title, base.DEC, names)
    end)
    return function(cursor, tree)
        local range = take(cursor, SIZES[kind])
        tree:add(field, range)
        return range
    end
end

local reserved_field = declare("reserved", function(filter)
    return ProtoField.uint24(filter, "Reserved", base.HEX)
end)

local function reserved(size)
    return function(cursor, tree)
        tree:add(reserved_field, take(cursor, size))
    end
end

local function record(...)
    local readers = { ... }
    return function(cursor, tree)
        for _, read in ipairs(readers) do
            read(cursor, tree)
        end
    end
end

local function group(title, read)
    return function(cursor, tree)
        local start = cursor.at
        local branch = tree:add(cursor.buffer(start, 0), title)
        read(cursor, branch)
        branch:set_len(cursor.at - start)
    end
end

local NO_YES = { [0] = "no", "yes" }

local flow = record(scalar("ipv4", "source", "Source"), scalar("ipv4", "destination", "Destination"))
local id = scalar("uint32", "id", "RREQ ID")
local seq = scalar("uint32", "seq", "Destination sequence number")
local hops = scalar("uint8", "hops", "Hops")
local node = scalar("ipv4", "node", "Node")
local upstream = scalar("ipv4", "upstream", "Upstream node")
local key_node = scalar("ipv4", "key_node", "Key node")
local after = scalar("ipv4", "after", "Node after the key node")
local weight = scalar("uint16", "weight", "Node weight, in hundredths")
local last_hop = scalar("ipv4", "last_hop", "Last hop")
local rders = scalar("uint8", "rders", "RDERs so far")
local stage = scalar("uint8", "stage", "Stage",
    { [0] = "unnumbered", "pruned", "branch", "joining", "on a route" })

-- MRAODV's branch number: a hop of the primary route, and a counted list of digits.
local number_hop = scalar("uint8", "number.hop", "Hop of the primary route")
local number_depth = scalar("uint8", "number.depth", "Digits")
local digit = record(scalar("int8", "number.place", "Place"), scalar("ipv4", "number.node", "Node"))
local number = group("Branch number", function(cursor, tree)
    number_hop(cursor, tree)
    for _ = 1, number_depth(cursor, tree):uint() do
        digit(cursor, tree)
    end
end)
local report = record(flow, id, seq, stage, hops, number)
local target = group("Far side of the join",
    record(scalar("uint8", "fixed", "On a route", NO_YES), number))

-- All metrics share an extension, and a user's may have the length of one of ours.
local energy = scalar("uint64", "energy", "Sum of energies, in millijoules")
local weights = record(scalar("uint16", "weight_min", "Least weight, in hundredths"),
    scalar("uint32", "weight_sum", "Sum of weights, in hundredths"))
local KNOWN_METRICS = {
    [8] = group("If the protocol is ea-aodv", energy),
    [6] = group("If the protocol is aodv-ls", weights),
}
local value = declare("metric", function(filter)
    return ProtoField.bytes(filter, "Value")
end)
local function metric(cursor, tree)
    local size = cursor.stop - cursor.at
    local again = { buffer = cursor.buffer, at = cursor.at, stop = cursor.stop }
    tree:add(value, take(cursor, size))
    if KNOWN_METRICS[size] then
        KNOWN_METRICS[size](again, tree)
    end
end

local rank = scalar("uint32", "rank", "Rank")
local cost = scalar("uint16", "cost", "Cost, in hundredths of a transmission")
local advert = record(hops, cost, scalar("ipv4", "advert.destination", "Destination"),
    scalar("uint32", "advert.seq", "Destination sequence number"), rank,
    scalar("ipv4", "advert.next_hop", "Next hop, if the route is in use"))
local quest = record(rank, cost, scalar("uint8", "former_hops", "Hops of the former route"),
    scalar("uint8", "enough_copies", "Copies that silence a node"))

local MESSAGES = {
    [64] = { "KEEPALIVE", record(reserved(3), flow) },
    [65] = { "PROMOTE", record(reserved(3), flow, id) },
    [70] = { "REFRESH", record(hops, reserved(2), flow, id, scalar("uint32", "round", "Round")) },
    [71] = { "RFOR", record(report, target) },
    [72] = { "RREV", record(report, target) },
    [73] = { "RNUM", record(report, scalar("uint8", "asks", "Asks for a number", NO_YES)) },
    [74] = { "RDEL", report },
    [75] = { "RSWITCH", record(flow, id) },
    [76] = { "RINVALID", record(flow, id) },
    [80] = { "JOIN", record(reserved(2), hops, flow, seq, key_node, after) },
    [81] = { "JOINED", record(reserved(3), flow, seq) },
    [90] = { "LRRERR", record(reserved(1), weight) },
    [100] = { "RECALL", record(reserved(3), scalar("ipv4", "originator", "Originator"), id) },
    [101] = { "RDER", record(rders, reserved(2), flow, id, last_hop) },
    [102] = { "RRCM", record(hops, reserved(2), flow, id, last_hop) },
    [105] = { "ADVERT", advert },
}

-- An extension holds one or more of its records.
local EXTENSIONS = {
    [1] = { "Hello interval", scalar("uint32", "hello_interval", "Milliseconds") },
    [64] = { "Sources of the broken flows", scalar("ipv4", "broken_source", "Source") },
    [70] = { "Scope", record(id, scalar("uint8", "limit", "For nodes fewer hops from the source than")) },
    [71] = { "Upstream node", upstream },
    [72] = { "Reply's place in the flood", record(id, upstream, stage, hops) },
    [80] = { "Relays, from the source's end", scalar("ipv4", "relay", "Relay") },
    [81] = { "Neighbour lists, each closed by 0.0.0.0", scalar("ipv4", "neighbour", "Neighbour") },
    [82] = { "Key nodes", group("Key node",
        record(scalar("ipv4", "before", "Node before the key node"), key_node, after, hops)) },
    [90] = { "Metric", metric },
    [91] = { "Trail", record(id, hops, scalar("uint8", "in_use", "In use", NO_YES)) },
    [92] = { "Nodes, from the destination's end", node },
    [93] = { "Node weight", weight },
    [94] = { "Repair", record(hops, scalar("uint8", "detour", "Round an overloaded node", NO_YES)) },
    [100] = { "First hop", scalar("ipv4", "first_hop", "First hop") },
    [101] = { "Last hop", record(id, last_hop) },
    [102] = { "Last hop and RDERs", record(id, last_hop, rders) },
    [105] = { "Advertisements", group("Route", advert) },
    [106] = { "Quest", quest },
    [107] = { "Request that is answered", id },
}

local function flag(name, title, mask)
    return declare("flags." .. name, function(filter)
        return ProtoField.bool(filter, title, 16, nil, mask)
    end)
end

-- RFC 3561's messages: the name, the size without extensions, and the reserved bits that are in use.
local STANDARD = {
    { "RREQ", 24, {
        flag("backup_request", "For a backup route", 0x0400),
        flag("steered", "Steered", 0x0200),
        flag("chosen", "For the chosen path", 0x0100),
        flag("insistent", "Insistent", 0x0080),
    } },
    { "RREP", 20, {
        flag("backup_reply", "For a backup route", 0x2000),
        flag("probe", "A hello that tests the link", 0x1000),
    } },
    { "RERR", 4, {} },
    { "RREP-ACK", 2, {} },
}

local kind_field = declare("kind", function(filter)
    return ProtoField.string(filter, "Kind")
end)
local extension_field = declare("extension", function(filter)
    local titles = {}
    for code, extension in pairs(EXTENSIONS) do
        titles[code] = extension[1]
    end
    return ProtoField.uint8(filter, "Extension", base.DEC, titles)
end)

mpaodv.fields = fields
mpaodv.experts = { cut_short, unknown }

local function read_extensions(cursor, tree)
    while cursor.at < cursor.stop do
        local code = take(cursor, 1)
        local size = take(cursor, 1):uint()
        local data = { buffer = cursor.buffer, at = cursor.at, stop = cursor.at + size }
        take(cursor, size)
        local branch = tree:add(extension_field, code):set_len(2 + size)
        local extension = EXTENSIONS[code:uint()]
        if not extension then
            branch:add_proto_expert_info(unknown)
        end
        while extension and data.at < data.stop do
            extension[2](data, branch)
        end
    end
end

local function read_standard(cursor, tree, name, size, flags)
    local body = take(cursor, size)
    if name == "RERR" then
        take(cursor, 8 * body:range(3, 1):uint())
    elseif name == "RREP" then
        local is_probe = body:range(1, 1):bitfield(3, 1) == 1
        if is_probe or body:range(4, 4):uint() == body:range(12, 4):uint() then
            name = "HELLO"
        end
    end
    tree:add(kind_field, body:range(0, 1), name)
    for _, field in ipairs(flags) do
        tree:add(field, body:range(1, 2))
    end
    read_extensions(cursor, tree)
end

local function read_own(cursor, tree, columns)
    local code = take(cursor, 1)
    local message = MESSAGES[code:uint()]
    columns.protocol = mpaodv.name
    columns.info = message and message[1] or "Unknown message"
    if message then
        tree:add(kind_field, code, message[1])
        message[2](cursor, tree)
    end
    if not message or cursor.at < cursor.stop then
        tree:add_proto_expert_info(unknown)
    end
end

local aodv = DissectorTable.get("udp.port"):get_dissector(PORT)

function mpaodv.dissector(buffer, pinfo, root)
    local cursor = { buffer = buffer, at = 0, stop = buffer:len() }
    local standard = buffer:len() > 0 and STANDARD[buffer(0, 1):uint()]
    if standard then
        -- It reports a malformed message itself.
        pcall(aodv.call, aodv, buffer, pinfo, root)
    end
    local tree = root:add(mpaodv, buffer())
    local read, problem = pcall(function()
        if standard then
            read_standard(cursor, tree, standard[1], standard[2], standard[3])
        else
            read_own(cursor, tree, pinfo.cols)
        end
    end)
    if not read then
        assert(rawequal(problem, cut_short), problem)
        tree:add_proto_expert_info(cut_short)
    end
end

DissectorTable.get("udp.port"):add(PORT, mpaodv)
