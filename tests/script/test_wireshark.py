"""Every shipped protocol's captures, judged by tshark without and with the module's dissector."""

import os
import shutil
import struct
import subprocess
import tempfile
import unittest
from collections import defaultdict
from functools import cache
from itertools import pairwise
from pathlib import Path
from re import findall
from xml.etree import ElementTree

from script import Message, messages, type_ids

DISSECTOR = Path(__file__).parents[2] / "ns3-module/wireshark/mpaodv.lua"
HELPERS = Path(__file__).parents[2] / "ns3-module/helper/mpaodv-helper.h"
LUA = ["-X", f"lua_script:{DISSECTOR}"]
# A radiotap header gives the signal only for a frame that was received.
SENT_CONTROL = "udp.port == 654 && !radiotap.dbm_antsignal"

# The tour of script.cc: a grid of four by three, and a wire from node 3 to node 12.
NODES = {f"10.1.0.{node + 1}": node for node in range(13)} | {"10.2.0.1": 3, "10.2.0.2": 12}
FLOWS = {("10.1.0.5", "10.1.0.8"), ("10.1.0.9", "10.2.0.2"), ("10.1.0.1", "10.1.0.4")}
# These bring out the messages that a protocol sends only when asked to, or under load.
SETTINGS = {
    "aodv": ["HelloInterval=1500ms"],
    "mnh": ["RefreshInterval=2s"],
    "mp-aodv": ["PromoteBackup=true"],
    "aodv-ls": ["OverloadWeight=29.8", "OverloadHysteresis=0"],
}
# Whether these join any branches depends on the shape that a flood happens to take.
RUNS = {"snndmr": 4, "mraodv": 9}

Frame = dict[str, list[str]]


def shipped() -> list[str]:
    """The dissector cannot know a protocol that a user has added, which has no helper class."""
    return [name for name in type_ids() if f'MpAodvFamilyHelper("{name}")' in HELPERS.read_text()]


def tshark(capture: Path, *options: str) -> str:
    command = ["tshark", "-n", "-r", str(capture), *options]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Lua" not in result.stderr, result.stderr
    return result.stdout


def dissect(capture: Path, display_filter: str) -> list[Frame]:
    layers = "ip udp aodv mpaodv _ws.malformed _ws.lua.error"
    pdml = tshark(capture, *LUA, "-Y", display_filter, "-T", "pdml", "-J", layers)
    frames: list[Frame] = []
    for packet in ElementTree.fromstring(pdml).iter("packet"):
        frames.append(defaultdict(list))
        for field in packet.iter():
            frames[-1][field.get("name", "")].append(field.get("show", ""))
    return frames


@cache
def tour(protocol: str) -> tuple[list[Message], list[Frame], str]:
    """What the routers sent, how it dissects, and the frames that plain tshark objects to."""
    settings = [f"--{type_ids()[protocol]}::{setting}" for setting in SETTINGS.get(protocol, [])]
    with tempfile.TemporaryDirectory() as folder:
        sent: list[Message] = []
        for run in range(1, RUNS.get(protocol, 1) + 1):
            options = [f"--protocol={protocol}", f"--run={run}", f"--pcap={folder}/{run}"]
            # On a ring, two branches of the flood meet, and in most runs one is turned round.
            options.append(f"--hollow={int(protocol == 'mraodv' and run > 1)}")
            sent += messages("--scenario=tour", *options, *settings)
        merged = Path(folder, "all.pcapng")
        subprocess.run(["mergecap", "-w", merged, *Path(folder).glob("*.pcap")], check=True)
        objections = tshark(
            merged, "-Y", "_ws.malformed || (udp.payload[0] < 05 && udp.port == 654 && !aodv)"
        )
        return sent, dissect(merged, SENT_CONTROL), objections


def payload(frame: Frame) -> bytes:
    return bytes.fromhex(frame["udp.payload"][0].replace(":", ""))


def number(frame: Frame, name: str) -> int:
    return int(frame[name][0], 0)


def hears(a: str, b: str) -> bool:
    (row_a, column_a), (row_b, column_b) = divmod(NODES[a], 4), divmod(NODES[b], 4)
    if 12 in (NODES[a], NODES[b]):
        return {NODES[a], NODES[b]} == {3, 12}
    return max(abs(row_a - row_b), abs(column_a - column_b)) == 1


def is_path(nodes: list[str]) -> bool:
    return all(hears(a, b) for a, b in pairwise(nodes))


@unittest.skipUnless(shutil.which("tshark"), "there is no tshark")
class Wireshark(unittest.TestCase):
    def setUp(self) -> None:
        if "MPAODV_TEST_PROTOCOLS" in os.environ and not shipped():
            self.skipTest("the dissector knows none of these protocols")

    def having(self, field: str) -> list[Frame]:
        return [frame for name in shipped() for frame in tour(name)[1] if frame[field]]

    def test_no_frame_is_malformed_and_every_byte_is_understood(self) -> None:
        for protocol in shipped():
            self.assertEqual(tour(protocol)[2], "", protocol)
        for problem in ["_ws.malformed", "_ws.lua.error", "mpaodv.unknown", "mpaodv.cut_short"]:
            self.assertEqual(self.having(problem), [])

    def test_the_messages_are_those_that_the_routers_sent(self) -> None:
        for protocol in shipped():
            with self.subTest(protocol):
                sent, frames, _ = tour(protocol)
                traced = {(message.node, message.kind, message.payload) for message in sent}
                captured = {
                    (NODES[f["ip.src"][0]], f["mpaodv.kind"][0], payload(f)) for f in frames
                }
                self.assertEqual(captured - traced, set())
                # A few never leave the queue of a node that has vanished.
                self.assertGreater(len(captured), 0.95 * len(traced))

    def test_the_fields_of_the_rfc_say_what_the_network_is_like(self) -> None:
        for frame in self.having("aodv.type"):
            kind, sender = frame["mpaodv.kind"][0], frame["ip.src"][0]
            ends = (*frame["aodv.orig_ip"], *frame["aodv.dest_ip"])
            if kind == "HELLO":
                is_probe = number(frame, "aodv.flags") & 0x1000
                self.assertEqual(ends, (frame["ip.dst"][0] if is_probe else sender, sender))
                self.assertEqual((number(frame, "aodv.hopcount"), number(frame, "ip.ttl")), (0, 1))
                interval = frame["mpaodv.hello_interval"] or ["1000"]
                self.assertEqual(number(frame, "aodv.lifetime"), 2 * int(interval[0]))
            elif kind == "RREQ":
                self.assertIn(ends[1], [destination for _, destination in FLOWS])
                self.assertEqual(
                    number(frame, "aodv.hopcount") == 0, NODES[ends[0]] == NODES[sender]
                )
                self.assertLessEqual(number(frame, "aodv.hopcount") + number(frame, "ip.ttl"), 35)
            elif kind == "RREP":
                self.assertLessEqual(set(ends), set(NODES))
                self.assertIn(number(frame, "aodv.lifetime"), range(11_201))
            elif kind == "RERR":
                unreachable = frame["aodv.unreach_dest_ip"]
                self.assertEqual(number(frame, "aodv.destcount"), len(unreachable))
                self.assertLessEqual(set(unreachable), set(NODES))
                self.assertIn(len(frame["mpaodv.broken_source"]), (0, len(unreachable)))

    def test_our_fields_agree_with_the_requests_and_replies_of_the_run(self) -> None:
        for protocol in shipped():
            frames = tour(protocol)[1]
            asked = {
                (f["aodv.orig_ip"][0], f["aodv.rreq_id"][0]) for f in frames if f["aodv.rreq_id"]
            }
            asked |= {
                (f["mpaodv.source"][0], f["mpaodv.id"][0])
                for f in frames
                if f["mpaodv.kind"] == ["PROMOTE"]
            }
            offered = {
                seq for f in frames if f["mpaodv.kind"] == ["RREP"] for seq in f["aodv.dest_seqno"]
            }
            for frame in frames:
                with self.subTest(protocol, frame=payload(frame).hex()):
                    flow = (*frame["mpaodv.source"], *frame["mpaodv.destination"])
                    self.assertIn(flow, FLOWS | {()})
                    origin = (
                        frame["mpaodv.source"] + frame["mpaodv.originator"] + frame["aodv.orig_ip"]
                    )
                    self.assertLessEqual({(origin[0], id) for id in frame["mpaodv.id"]}, asked)
                    self.assertLessEqual(set(frame["mpaodv.seq"]), offered)
                    self.assertLessEqual(set(frame["mpaodv.reserved"]), {"0x000000"})

    def test_lists_of_nodes_follow_the_links(self) -> None:
        for frame in self.having("mpaodv.relay"):
            end = frame["aodv.dest_ip"] if frame["mpaodv.kind"] == ["RREP"] else []
            self.assertTrue(is_path(frame["aodv.orig_ip"] + frame["mpaodv.relay"] + end), frame)
        for frame in self.having("mpaodv.neighbour"):
            owners = frame["aodv.orig_ip"] + frame["mpaodv.relay"]
            for address in frame["mpaodv.neighbour"]:
                self.assertTrue(
                    owners.pop(0) if address == "0.0.0.0" else hears(owners[0], address)
                )
            self.assertEqual(owners, [])
        for frame in self.having("mpaodv.before"):
            for three in zip(
                frame["mpaodv.before"], frame["mpaodv.key_node"], frame["mpaodv.after"]
            ):
                self.assertTrue(is_path(list(three)), frame)
        for frame in self.having("mpaodv.after"):
            self.assertTrue(hears(frame["mpaodv.key_node"][0], frame["mpaodv.after"][0]), frame)
        for frame in self.having("mpaodv.node"):
            self.assertTrue(is_path(frame["mpaodv.node"]), frame)
        for frame in self.having("mpaodv.first_hop"):
            self.assertTrue(hears(frame["aodv.orig_ip"][0], frame["mpaodv.first_hop"][0]), frame)
        for name in ["last_hop", "upstream", "number.node", "broken_source"]:
            for frame in self.having(f"mpaodv.{name}"):
                self.assertLessEqual(set(frame[f"mpaodv.{name}"]), {*NODES, "0.0.0.0"})

    def test_advertisements_name_a_neighbour_and_cost_a_transmission_for_each_hop(self) -> None:
        names = ["hops", "cost", "rank", "advert.destination", "advert.next_hop"]
        for frame in self.having("mpaodv.advert.destination"):
            sender = frame["ip.src"][0]
            fields = (frame[f"mpaodv.{name}"] for name in names)
            for hops, cost, rank, destination, next_hop in zip(*fields, strict=True):
                self.assertEqual(rank == "0", NODES[destination] == NODES[sender], frame)
                self.assertGreaterEqual(int(cost), 100 * int(hops), frame)
                self.assertTrue(next_hop == "0.0.0.0" or hears(sender, next_hop), frame)

    def test_metrics_add_up(self) -> None:
        # A node without a battery reports 1 MJ, and an idle one the weight 30.
        for frame in self.having("mpaodv.energy"):
            if frame["mpaodv.in_use"]:
                nodes = number(frame, "mpaodv.hops") + 1
                self.assertEqual(number(frame, "mpaodv.energy"), nodes * 10**9)
        for frame in self.having("mpaodv.weight"):
            self.assertIn(number(frame, "mpaodv.weight"), range(2500, 3001))
        for frame in self.having("mpaodv.weight_min"):
            least, total = number(frame, "mpaodv.weight_min"), number(frame, "mpaodv.weight_sum")
            self.assertIn(least, range(2500, 3001))
            self.assertTrue(total == 0 or least <= total <= 12 * 3000, frame)

    def test_the_captures_hold_every_message_and_extension_that_the_dissector_knows(self) -> None:
        if "MPAODV_TEST_PROTOCOLS" in os.environ:
            self.skipTest("it needs every protocol")
        own, extensions = DISSECTOR.read_text().split("local EXTENSIONS")
        frames = self.having("mpaodv.kind")
        kinds = {frame["mpaodv.kind"][0] for frame in frames}
        self.assertEqual(
            kinds,
            {*findall(r'\] = \{ "([A-Z]+)"', own), "RREQ", "RREP", "HELLO", "RERR", "RREP-ACK"},
        )
        codes = {code for frame in frames for code in frame["mpaodv.extension"]}
        self.assertEqual(codes, set(findall(r"\[(\d+)\] = \{", extensions)))
        for flag in findall(r'flag\("(\w+)"', extensions):
            self.assertTrue(
                any({"1", "True"} & set(frame[f"mpaodv.flags.{flag}"]) for frame in frames), flag
            )

    def test_a_metric_of_any_length_is_shown_as_bytes(self) -> None:
        values = [bytes(range(1, 1 + size)) for size in (2, 6, 8)]
        frames = dissect_payloads([bytes([1, *[0] * 23, 90, len(v)]) + v for v in values])
        self.assertEqual([f["mpaodv.metric"] for f in frames], [[v.hex(":")] for v in values])
        self.assertEqual([len(f["mpaodv.weight_min"]) for f in frames], [0, 1, 0])
        self.assertEqual([len(f["mpaodv.energy"]) for f in frames], [0, 0, 1])

    def test_bad_bytes_are_marked_and_do_not_stop_the_dissector(self) -> None:
        whole = {message.kind: message.payload for name in shipped() for message in tour(name)[0]}
        short = [message[:-1] for message in whole.values()]
        strange = [bytes([127, 0, 0]), whole["RREQ"] + bytes([120, 1, 0]), bytes([64, *[0] * 12])]
        frames = dissect_payloads(short + strange)
        marks = [(bool(f["mpaodv.cut_short"]), bool(f["mpaodv.unknown"])) for f in frames]
        self.assertEqual(marks, len(short) * [(True, False)] + len(strange) * [(False, True)])
        self.assertFalse(any(frame["_ws.lua.error"] for frame in frames))


def dissect_payloads(payloads: list[bytes]) -> list[Frame]:
    """Through a capture of raw IP, with each payload in a datagram for port 654."""
    data = struct.pack("!IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)
    for message in payloads:
        size = 28 + len(message)
        data += struct.pack("!4I", 0, 0, size, size)
        data += struct.pack("!BBHIBBHII", 0x45, 0, size, 0, 1, 17, 0, 0x0A010001, 0x0A010002)
        data += struct.pack("!4H", 654, 654, size - 20, 0) + message
    with tempfile.TemporaryDirectory() as folder:
        capture = Path(folder, "made.pcap")
        capture.write_bytes(data)
        return dissect(capture, "udp")
