// SPDX-License-Identifier: GPL-2.0-only

#include "control-packet.h"

#include "control-header.h"
#include "stock-aodv.h"

#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"

namespace ns3::mpaodv
{
namespace
{

constexpr uint8_t UDP = 17;
constexpr uint32_t UDP_HEADER_SIZE = 8;

} // namespace

Ipv4Header
TakeIpHeader(Ptr<Packet> frame)
{
    Ipv4Header header;
    frame->RemoveHeader(header);
    // Ethernet pads short frames.
    frame->RemoveAtEnd(frame->GetSize() -
                       std::min<uint32_t>(frame->GetSize(), header.GetPayloadSize()));
    return header;
}

bool
IsControl(Ptr<const Packet> payload, const Ipv4Header& header)
{
    const bool whole = header.GetFragmentOffset() == 0 && header.IsLastFragment();
    if (header.GetProtocol() != UDP || !whole || payload->GetSize() < UDP_HEADER_SIZE)
    {
        return false;
    }
    uint8_t ports[4];
    payload->CopyData(ports, sizeof(ports));
    return (ports[2] << 8 | ports[3]) == RoutingProtocol::PORT;
}

std::vector<uint8_t>
UnwrapControl(Ptr<const Packet> payload)
{
    std::vector<uint8_t> bytes(payload->GetSize());
    payload->CopyData(bytes.data(), bytes.size());
    bytes.erase(bytes.begin(), bytes.begin() + UDP_HEADER_SIZE);
    return bytes;
}

Ptr<Packet>
MakeControl(const uint8_t* bytes, size_t size)
{
    auto packet = Create<Packet>();
    if (size > 0)
    {
        packet->AddHeader(ControlHeader({bytes, bytes + size}));
    }
    return packet;
}

Ipv4Header
WrapControl(Ptr<Packet> message, Ipv4Address from, Ipv4Address to, uint8_t ttl)
{
    // Packets have metadata only if the script has turned printing or checking on.
    if (message->BeginItem().HasNext())
    {
        RelabelAtStockNodes();
    }
    UdpHeader udp;
    udp.SetSourcePort(RoutingProtocol::PORT);
    udp.SetDestinationPort(RoutingProtocol::PORT);
    if (Node::ChecksumEnabled())
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(from, to, UDP);
    }
    message->AddHeader(udp);

    Ipv4Header header;
    header.SetSource(from);
    header.SetDestination(to);
    header.SetProtocol(UDP);
    header.SetTtl(ttl);
    header.SetPayloadSize(message->GetSize());
    return header;
}

} // namespace ns3::mpaodv
