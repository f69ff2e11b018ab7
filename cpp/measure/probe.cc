// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "faults.h"
#include "loopback.h"
#include "protocol-of.h"
#include "radio-drain.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/mpaodv-battery-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-phy.h"

#include <sstream>
#include <vector>

namespace ns3::mpaodv
{
namespace
{

const char*
Name(Ipv4L3Protocol::DropReason reason)
{
    switch (reason)
    {
    case Ipv4L3Protocol::DROP_TTL_EXPIRED:
        return "ip_ttl_expired";
    case Ipv4L3Protocol::DROP_NO_ROUTE:
        return "ip_no_route";
    case Ipv4L3Protocol::DROP_ROUTE_ERROR:
        return "ip_route_error";
    default:
        return "ip_other";
    }
}

} // namespace

std::vector<Ipv4Address>
AddressesOf(Ptr<Node> node)
{
    std::vector<Ipv4Address> addresses;
    auto ip = node->GetObject<Ipv4>();
    for (uint32_t i = LOOPBACK + 1; ip && i < ip->GetNInterfaces(); ++i)
    {
        for (uint32_t j = 0; j < ip->GetNAddresses(i); ++j)
        {
            addresses.push_back(ip->GetAddress(i, j).GetLocal());
        }
    }
    return addresses;
}

Probe::Probe(Ptr<Node> node, ffi::Observer& observer)
    : m_report{&observer, node->GetId()},
      m_node(node),
      m_protocol(ProtocolOf(node))
{
    for (auto address : AddressesOf(node))
    {
        m_report->Addressed(address.Get());
    }
    auto watch = [this](Ptr<Object> object, const char* trace, auto method) {
        m_watches.Add(object, trace, MakeCallback(method, this));
    };
    auto ip = node->GetObject<Ipv4L3Protocol>();
    watch(ip, "Tx", &Probe::IpTx);
    watch(ip, "Rx", &Probe::IpRx);
    watch(ip, "Drop", &Probe::IpDrop);
    watch(node->GetObject<ArpL3Protocol>(), "Drop", &Probe::ArpRefusal);
    watch(node->GetObject<TrafficControlLayer>(), "TcDrop", &Probe::QueueFull);
    for (uint32_t i = LOOPBACK + 1; i < ip->GetNInterfaces(); ++i)
    {
        m_links.emplace_back(ip->GetInterface(i), m_report);
        auto radio = DynamicCast<WifiNetDevice>(ip->GetNetDevice(i));
        if (radio)
        {
            m_watches.Add(radio->GetMac(), "MacTx", MakeCallback(&Trail::Secure));
        }
        if (auto drain = ip->GetNetDevice(i)->GetObject<RadioDrain>())
        {
            m_hasBattery = true;
            watch(drain, "Flat", &Probe::RadioFlat);
            if (radio->GetPhy()->IsStateOff())
            {
                RadioFlat();
            }
        }
    }
    if (auto routing = node->GetObject<RoutingProtocol>())
    {
        watch(routing, "Drop", &Probe::RoutingDrop);
        watch(routing, "Discovery", &Probe::Discovery);
        watch(routing, "RouteChange", &Probe::RouteChanged);
        watch(routing, "LinkBreak", &Probe::LinkBreak);
        watch(routing, "Count", &Probe::Count);
    }
    if (auto faults = node->GetObject<Faults>())
    {
        watch(faults, "Switch", &Probe::Switched);
        watch(faults, "Drop", &Probe::FaultyDrop);
        m_report->Faulty(faults->hasOutages, bool(faults->random), faults->isBlackHole);
    }
}

void
Probe::Switched(bool)
{
    m_report->Switched();
}

void
Probe::FaultyDrop(Ptr<const Packet> packet, const std::string& reason)
{
    m_report.Dropped(packet, reason);
}

void
Probe::ReadBattery()
{
    if (m_hasBattery)
    {
        m_report->Charged(MpAodvBatteryHelper::GetRemainingJoules(m_node));
    }
}

void
Probe::RadioFlat()
{
    if (MpAodvBatteryHelper::GetRemainingJoules(m_node) == 0)
    {
        m_report->Died();
    }
}

void
Probe::Search(const std::vector<Ipv4Address>& neighbours)
{
    if (auto routing = m_node->GetObject<RoutingProtocol>())
    {
        for (const auto& packet : routing->GetBufferedPackets())
        {
            m_report.Found(packet);
        }
    }
    for (auto& link : m_links)
    {
        link.Search(neighbours);
    }
}

void
Probe::IpTx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    if (interface == LOOPBACK)
    {
        return;
    }
    if (auto trail = Trail::Of(packet))
    {
        m_report->Transmitted(trail->id);
        return;
    }
    std::vector<uint8_t> datagram(packet->GetSize());
    packet->CopyData(datagram.data(), datagram.size());
    m_report->Emitted({datagram.data(), datagram.size()});
}

void
Probe::IpRx(Ptr<const Packet> packet, Ptr<Ipv4> ip, uint32_t interface)
{
    if (interface == LOOPBACK)
    {
        if (m_protocol == "ns3-aodv")
        {
            StockAodvDefers(packet, ip);
        }
        else if (m_protocol == "ns3-dsdv")
        {
            // Its buffer reports nothing, so this stands unless the packet comes out again.
            m_report.Dropped(packet, "dsdv_buffer");
        }
    }
    else if (auto trail = Trail::Of(packet))
    {
        trail->path.push_back(m_report.node);
        trail->Mark(packet);
        // Each of ns-3's own protocols discards such a packet in silence.
        if (trail->path.front() == m_report.node && m_protocol.rfind("ns3-", 0) == 0)
        {
            m_report.Dropped(packet, "ip_looped_to_source");
        }
    }
}

void
Probe::StockAodvDefers(Ptr<const Packet> packet, Ptr<Ipv4> ip)
{
    Ipv4Header header;
    packet->PeekHeader(header);
    if (ip->GetInterfaceForAddress(header.GetDestination()) < 0)
    {
        std::ostringstream table;
        ip->GetRoutingProtocol()->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
        m_report->Deferred(header.GetDestination().Get(), table.str());
    }
}

void
Probe::RoutingDrop(Ptr<const Packet> packet, const Ipv4Header&, const std::string& reason)
{
    m_report.Dropped(packet, "routing_" + reason);
}

void
Probe::IpDrop(const Ipv4Header&,
              Ptr<const Packet> packet,
              Ipv4L3Protocol::DropReason reason,
              Ptr<Ipv4>,
              uint32_t)
{
    m_report.Dropped(packet, Name(reason));
}

void
Probe::ArpRefusal(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "arp_refused");
}

void
Probe::QueueFull(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "mac_queue_full");
}

void
Probe::Discovery(Ipv4Address, const std::string& purpose, const std::string& stage)
{
    m_report->Searched(purpose, stage);
}

void
Probe::RouteChanged(const RouteChange& route)
{
    m_report->RouteChanged(route.source.Get(),
                           route.destination.Get(),
                           route.nextHop.Get(),
                           route.state);
}

void
Probe::LinkBreak(Ipv4Address)
{
    m_report->LinkLost();
}

void
Probe::Count(const std::string& name, double amount)
{
    m_report->Counted(name, amount);
}

} // namespace ns3::mpaodv
