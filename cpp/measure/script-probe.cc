// SPDX-License-Identifier: GPL-2.0-only

#include "script-probe.h"

#include "faults.h"
#include "refusals.h"

#include "ns3/boolean.h"
#include "ns3/constant-acceleration-mobility-model.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"
#include "ns3/wifi-net-device.h"

#include <array>
#include <utility>

namespace ns3::mpaodv
{
namespace
{

constexpr uint8_t TCP = 6;
constexpr uint8_t UDP = 17;

/// Enough for TCP's flags.
using Head = std::array<uint8_t, 14>;

ffi::Excerpt
Excerpt(const Ipv4Header& header, Ptr<const Packet> packet, Head& head)
{
    const auto length = packet->CopyData(head.data(), head.size());
    return {header.GetDestination().Get(),
            header.GetProtocol(),
            {head.data(), length},
            packet->GetSize()};
}

} // namespace

ScriptProbe::ScriptProbe(Ptr<Node> node, ffi::Monitor& monitor)
    : m_node(node),
      m_monitor(monitor),
      m_report{&monitor.observer(), node->GetId()}
{
    auto ip = node->GetObject<Ipv4L3Protocol>();
    m_watches.Add(ip, "SendOutgoing", MakeCallback(&ScriptProbe::Outgoing, this));
    m_watches.Add(ip, "Drop", MakeCallback(&ScriptProbe::IpDrop, this));
    m_watches.Add(ip, "LocalDeliver", MakeCallback(&ScriptProbe::Arrived, this));
    if (auto faults = node->GetObject<Faults>())
    {
        m_watches.Add(faults, "Switch", MakeCallback(&ScriptProbe::RadiosSwitched, this));
    }
}

void
ScriptProbe::CountRefusals()
{
    if (std::exchange(m_countsRefusals, true))
    {
        return;
    }
    WatchRefusals(
        m_node->GetObject<Ipv4>(),
        [weak = weak_from_this()](Ptr<const Packet> packet, const Ipv4Header& header) {
            if (auto self = weak.lock())
            {
                self->Refused(packet, header);
            }
        },
        [weak = weak_from_this()] {
            if (auto self = weak.lock())
            {
                self->Switched();
            }
        });
    Switched();
}

void
ScriptProbe::FollowMovement()
{
    auto mobility = m_node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(mobility,
                        "mpaodv: the monitor has a range, but node " << m_node->GetId()
                                                                     << " has no position");
    BooleanValue lazy(false);
    mobility->GetAttributeFailSafe("LazyNotify", lazy);
    NS_ABORT_MSG_IF(lazy.Get() || DynamicCast<ConstantAccelerationMobilityModel>(mobility),
                    "mpaodv: the monitor has a range, but node "
                        << m_node->GetId() << " does not announce each change of its velocity");
    m_watches.Add(mobility, "CourseChange", MakeCallback(&ScriptProbe::Steered, this));
    Steered(mobility);
}

ffi::Monitor&
ScriptProbe::Here()
{
    m_report.observer->MoveTo(m_report.node, Simulator::Now().GetNanoSeconds());
    return m_monitor;
}

void
ScriptProbe::Offer(const Ipv4Header& header, Ptr<const Packet> packet)
{
    Head head;
    if (const auto id = Here().offered(Excerpt(header, packet, head)); id >= 0)
    {
        m_report.Mark(packet, id);
    }
}

void
ScriptProbe::Outgoing(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t)
{
    Offer(header, packet);
}

void
ScriptProbe::Refused(Ptr<const Packet> packet, const Ipv4Header& header)
{
    // Only IP gives a size, and it reports its own drops. TCP hands on to IP even without a route.
    if (header.GetPayloadSize() > 0 || header.GetProtocol() == TCP)
    {
        return;
    }
    auto datagram = packet->Copy();
    if (header.GetProtocol() == UDP)
    {
        datagram->AddHeader(UdpHeader());
    }
    Offer(header, datagram);
    m_report.Dropped(datagram, "ip_no_route");
}

/// A packet that IP finds no route for was never outgoing. The Probe reports its drop next.
void
ScriptProbe::IpDrop(const Ipv4Header& header,
                    Ptr<const Packet> packet,
                    Ipv4L3Protocol::DropReason reason,
                    Ptr<Ipv4> ip,
                    uint32_t)
{
    if (reason == Ipv4L3Protocol::DROP_NO_ROUTE && header.GetFragmentOffset() == 0 &&
        !Trail::Of(packet) && ip->GetInterfaceForAddress(header.GetSource()) >= 0)
    {
        Offer(header, packet);
    }
}

void
ScriptProbe::Arrived(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t)
{
    Head head;
    if (m_node->GetObject<Ipv4>()->GetInterfaceForAddress(header.GetSource()) < 0)
    {
        Here().arrived(header.GetSource().Get(), Excerpt(header, packet, head));
    }
    m_report.Delivered(packet);
    // An application may send the same packet on.
    Trail::Erase(packet);
}

/// A node is judged by its Wi-Fi interfaces, or if it has none, by all but the loopback.
void
ScriptProbe::Switched()
{
    auto ip = m_node->GetObject<Ipv4>();
    bool hasRadio = false;
    bool radioUp = false;
    bool anyUp = false;
    for (uint32_t i = 1; i < ip->GetNInterfaces(); ++i)
    {
        const bool radio = bool(DynamicCast<WifiNetDevice>(ip->GetNetDevice(i)));
        hasRadio |= radio;
        radioUp |= radio && ip->IsUp(i);
        anyUp |= ip->IsUp(i);
    }
    Here().switched(hasRadio ? radioUp && m_radiosOn : anyUp);
}

void
ScriptProbe::RadiosSwitched(bool on)
{
    m_radiosOn = on;
    Switched();
}

void
ScriptProbe::Steered(Ptr<const MobilityModel> mobility)
{
    const auto at = mobility->GetPosition();
    const auto velocity = mobility->GetVelocity();
    Here().steered({at.x, at.y, at.z}, {velocity.x, velocity.y, velocity.z});
}

} // namespace ns3::mpaodv
