// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/mpaodv-module.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/txop.h"
#include "ns3/wifi-phy.h"

#include <cmath>
#include <sstream>
#include <vector>

namespace ns3::mpaodv::scenario
{
namespace
{

constexpr uint32_t LOOPBACK = 0;
constexpr uint8_t TCP = 6;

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

const char*
Name(WifiMacDropReason reason)
{
    switch (reason)
    {
    case WIFI_MAC_DROP_FAILED_ENQUEUE:
        return "mac_queue_full";
    case WIFI_MAC_DROP_EXPIRED_LIFETIME:
        return "mac_expired";
    case WIFI_MAC_DROP_REACHED_RETRY_LIMIT:
        return "mac_retry_limit";
    default:
        return "mac_other";
    }
}

} // namespace

Probe::Probe(Ptr<WifiNetDevice> device, Observer& observer)
    : m_report{&observer, device->GetNode()->GetId()},
      m_device(device)
{
    auto node = device->GetNode();
    auto ip = node->GetObject<Ipv4L3Protocol>();
    m_arp = ip->GetInterface(ip->GetInterfaceForDevice(device))->GetArpCache();
    auto trafficControl = node->GetObject<TrafficControlLayer>();
    m_queueDisc = trafficControl->GetRootQueueDiscOnDevice(device);
    m_macQueue = device->GetMac()->GetTxop()->GetWifiMacQueue();

    auto watch = [this](Ptr<Object> object, const char* trace, auto method) {
        // A trace that another ns-3 has renamed must not pass for one that never fires.
        bool connected = object->TraceConnectWithoutContext(trace, MakeCallback(method, this));
        NS_ABORT_MSG_UNLESS(connected, object->GetInstanceTypeId() << " has no trace " << trace);
    };
    watch(ip, "Tx", &Probe::IpTx);
    watch(ip, "Rx", &Probe::IpRx);
    watch(ip, "LocalDeliver", &Probe::IpDeliver);
    watch(ip, "Drop", &Probe::IpDrop);
    watch(node->GetObject<ArpL3Protocol>(), "Drop", &Probe::ArpRefusal);
    watch(m_arp, "Drop", &Probe::ArpTimeout);
    watch(trafficControl, "TcDrop", &Probe::QueueFull);
    watch(device->GetMac(), "DroppedMpdu", &Probe::MacDrop);
    watch(device->GetPhy(), "PhyTxBegin", &Probe::PhyTx);
    if (m_queueDisc)
    {
        watch(m_queueDisc, "Drop", &Probe::QueueDrop);
    }
    if (auto routing = node->GetObject<RoutingProtocol>())
    {
        watch(routing, "Drop", &Probe::RoutingDrop);
        watch(routing, "Discovery", &Probe::Discovery);
        watch(routing, "RouteChange", &Probe::RouteChanged);
        watch(routing, "LinkBreak", &Probe::LinkBreak);
        watch(routing, "Count", &Probe::Count);
    }
}

void
Probe::ExpireFrames()
{
    m_macQueue->ExtractAllExpiredMpdus();
}

void
Probe::ReadBattery()
{
    const double joules = MpAodvBatteryHelper::GetRemainingJoules(m_device->GetNode());
    if (std::isfinite(joules))
    {
        m_report->Charged(joules);
    }
}

void
Probe::Search(const Ipv4InterfaceContainer& neighbours)
{
    m_searching = true;
    if (auto routing = m_device->GetNode()->GetObject<RoutingProtocol>())
    {
        for (const auto& packet : routing->GetBufferedPackets())
        {
            m_report.Found(packet);
        }
    }
    for (uint32_t i = 0; i < neighbours.GetN(); ++i)
    {
        if (auto entry = m_arp->Lookup(neighbours.GetAddress(i)))
        {
            while (auto packet = entry->DequeuePending().first)
            {
                m_report.Found(packet);
            }
        }
    }
    while (auto item = m_queueDisc ? m_queueDisc->Dequeue() : nullptr)
    {
        m_report.Found(item->GetPacket());
    }
    while (auto mpdu = m_macQueue->Peek(SINGLE_LINK_OP_ID))
    {
        m_report.Found(mpdu->GetPacket());
        m_macQueue->Remove(mpdu);
    }
    if (m_device->GetPhy()->IsStateTx())
    {
        m_report.Found(m_lastOnAir);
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
Probe::IpRx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    auto node = m_device->GetNode();
    if (interface == LOOPBACK)
    {
        if (node->GetObject<aodv::RoutingProtocol>())
        {
            StockAodvDefers(packet);
        }
        else if (node->GetObject<dsdv::RoutingProtocol>())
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
        if (trail->path.front() == m_report.node && !node->GetObject<RoutingProtocol>())
        {
            m_report.Dropped(packet, "ip_looped_to_source");
        }
    }
}

/// A datagram is delivered when the application reads it, but TCP hands over no segments.
void
Probe::IpDeliver(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t)
{
    if (header.GetProtocol() == TCP)
    {
        m_report.Delivered(packet);
    }
}

void
Probe::StockAodvDefers(Ptr<const Packet> packet)
{
    Ipv4Header header;
    packet->PeekHeader(header);
    std::ostringstream table;
    auto ip = m_device->GetNode()->GetObject<Ipv4>();
    ip->GetRoutingProtocol()->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
    m_report->Deferred(header.GetDestination().Get(), table.str());
}

void
Probe::PhyTx(Ptr<const Packet> packet, double)
{
    m_lastOnAir = packet;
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
Probe::ArpTimeout(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "arp_no_reply");
}

void
Probe::QueueDrop(Ptr<const QueueDiscItem> item)
{
    // CoDel drops as it is emptied, but those packets were still queued at the end.
    if (m_searching)
    {
        m_report.Found(item->GetPacket());
        return;
    }
    m_report.Dropped(item->GetPacket(), "queue_disc");
}

void
Probe::QueueFull(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, Name(WIFI_MAC_DROP_FAILED_ENQUEUE));
}

void
Probe::MacDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    m_report.Dropped(mpdu->GetPacket(), Name(reason));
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

} // namespace ns3::mpaodv::scenario
