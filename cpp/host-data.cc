// SPDX-License-Identifier: GPL-2.0-only

// Data packets, from IP to the router.

#include "bound-device-tag.h"
#include "control-packet.h"
#include "flow-monitor-loss.h"
#include "host.h"
#include "serial-number.h"

#include "ns3/ipv4-route.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::mpaodv
{
namespace
{

/// IANA reserves this IP protocol, so no raw socket listens to it.
constexpr uint8_t NO_PROTOCOL = 255;

void
HideFromRawSockets(Packet& datagram)
{
    Ipv4Header header;
    datagram.RemoveHeader(header);
    header.SetProtocol(NO_PROTOCOL);
    if (Node::ChecksumEnabled())
    {
        header.EnableChecksum();
    }
    datagram.AddHeader(header);
}

} // namespace

ffi::Datagram
Host::Describe(const Packet& payload,
               const Ipv4Header& header,
               const ffi::Hop& previousHop,
               std::optional<uint64_t> serial)
{
    ffi::Datagram datagram{};
    datagram.source = header.GetSource().Get();
    datagram.destination = header.GetDestination().Get();
    datagram.serial = serial ? *serial : SerialNumberOf(payload, header);
    datagram.fragment_offset = header.GetFragmentOffset();
    datagram.payload_size = header.GetPayloadSize();
    datagram.is_last_fragment = header.IsLastFragment();
    datagram.ttl = header.GetTtl();
    datagram.previous_hop = previousHop;
    return datagram;
}

ffi::Datagram
Host::Hold(HeldPacket packet, const ffi::Hop& previousHop)
{
    auto datagram = Describe(*packet.payload, packet.header, previousHop);
    datagram.handle = m_nextHandle++;
    BoundDeviceTag tag;
    if (m_ipv4->GetInterfaceForAddress(packet.header.GetSource()) >= 0)
    {
        packet.payload->PeekPacketTag(tag);
    }
    datagram.bound_to = tag.interface;
    packet.since = Simulator::Now();
    m_held.emplace(datagram.handle, std::move(packet));
    return datagram;
}

void
Host::WatchIp()
{
    m_watches.Add(m_ipv4, "SendOutgoing", MakeCallback(&Host::Outgoing, this));
    m_watches.Add(m_ipv4, "Rx", MakeCallback(&Host::Incoming, this));
}

Ptr<Ipv4Route>
Host::RouteOutgoing(const Packet& packet, Ipv4Address source, Ipv4Address destination)
{
    const auto hop =
        m_router ? (*m_router)->next_hop(NowNs(), source.Get(), destination.Get()) : ffi::Hop{};
    if (hop.address == 0 || AwaitsArp(hop))
    {
        return nullptr;
    }
    m_offer = {packet.GetUid(), Simulator::Now(), source, destination, hop};
    return MakeRoute(source, destination, hop);
}

void
Host::NoteOwnHeader(Packet& payload, const Ipv4Header& header)
{
    Number(payload, header);
    // IP copies every packet for this trace, so most scripts are spared it.
    if (!std::exchange(m_watchesTx, true))
    {
        m_watches.Add(m_ipv4, "Tx", MakeCallback(&Host::Transmitted, this));
    }
}

void
Host::Outgoing(const Ipv4Header& header, Ptr<const Packet> payload, uint32_t interface)
{
    Number(*ConstCast<Packet>(payload), header);
    Transmitted(payload, nullptr, interface);
}

void
Host::Transmitted(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    const auto offer = std::exchange(m_offer, std::nullopt);
    if (offer && offer->uid == packet->GetUid() && offer->time == Simulator::Now() &&
        offer->hop.interface == interface)
    {
        m_addressBook.Resolve(m_ipv4, offer->hop);
        Run(Router().sent(NowNs(), offer->source.Get(), offer->destination.Get(), offer->hop));
    }
}

/// The datagram is IP's own copy, which it goes on to read.
void
Host::Incoming(Ptr<const Packet> datagram, Ptr<Ipv4>, uint32_t interface)
{
    auto payload = datagram->Copy();
    const auto header = TakeIpHeader(payload);
    if (IsControl(payload, header))
    {
        return;
    }
    const auto serial = FindSerialNumber(*payload, header);
    if (!serial)
    {
        if (m_ipv4->IsUnicast(header.GetDestination()))
        {
            Number(*ConstCast<Packet>(datagram), header);
        }
        return;
    }
    if (interface != LOOPBACK)
    {
        flow_monitor::NoteArrival(*payload, *serial, header.GetTtl());
    }
    // IP serves raw sockets, such as ping's, before it asks the routing protocol.
    const auto described = Describe(*payload, header, {}, serial);
    if ((*m_router)->has_delivered(described) ||
        m_aboutToDeliver.count({described.serial, described.fragment_offset}) > 0)
    {
        m_hiddenProtocol = header.GetProtocol();
        HideFromRawSockets(*ConstCast<Packet>(datagram));
    }
}

Ipv4Header
Host::AsReceived(Ipv4Header header)
{
    const auto hidden = std::exchange(m_hiddenProtocol, std::nullopt);
    if (hidden && header.GetProtocol() == NO_PROTOCOL)
    {
        header.SetProtocol(*hidden);
    }
    return header;
}

void
Host::Number(Packet& packet, const Ipv4Header& header)
{
    AddSerialNumber(packet, header, m_node, m_numbered++);
}

void
Host::ReceiveData(HeldPacket packet, const ffi::Hop& previousHop, const Signal& signal)
{
    auto overhearing = m_overhearing.find(packet.interface);
    if (overhearing == m_overhearing.end())
    {
        Run(Router(signal).data(NowNs(), Hold(std::move(packet), previousHop)));
        return;
    }
    // Whether it came in a broadcast shows only later in this event, which may bring a copy too.
    if (m_ipv4->GetInterfaceForAddress(packet.header.GetDestination()) >= 0)
    {
        m_aboutToDeliver.emplace(SerialNumberOf(*packet.payload, packet.header),
                                 packet.header.GetFragmentOffset());
    }
    Simulator::ScheduleNow([this, overhearing, packet, previousHop, signal] {
        auto datagram = Hold(packet, previousHop);
        m_aboutToDeliver.erase({datagram.serial, datagram.fragment_offset});
        datagram.in_broadcast = overhearing->second.WasBroadcast(packet.payload->GetUid());
        Run(Router(signal).data(NowNs(), datagram));
    });
}

void
Host::ReceiveUnforwardable(HeldPacket packet)
{
    Run(Router().unforwardable(NowNs(), Hold(std::move(packet), {})));
}

void
Host::ReceiveBroadcast(HeldPacket packet)
{
    const ffi::Hop anyone{0, packet.interface};
    Run(Router().broadcast_data(NowNs(), Hold(std::move(packet), anyone), !m_isInList));
}

} // namespace ns3::mpaodv
