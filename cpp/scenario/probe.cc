// SPDX-License-Identifier: GPL-2.0-only

#include "probe.h"

#include "mpaodv/rust/bridge/scenario.rs.h"

#include "ns3/aodv-routing-protocol.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/mpaodv-module.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/txop.h"
#include "ns3/wifi-phy.h"

#include <sstream>
#include <vector>

namespace ns3::mpaodv::scenario
{
namespace
{

constexpr uint32_t LOOPBACK = 0;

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
    : m_observer(observer),
      m_device(device)
{
    auto node = device->GetNode();
    auto ip = node->GetObject<Ipv4L3Protocol>();
    m_arp = ip->GetInterface(ip->GetInterfaceForDevice(device))->GetArpCache();
    m_queueDisc = node->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(device);
    m_macQueue = device->GetMac()->GetTxop()->GetWifiMacQueue();

    auto watch = [this](Ptr<Object> object, const char* trace, auto method) {
        // A trace that another ns-3 has renamed must not pass for one that never fires.
        bool connected = object->TraceConnectWithoutContext(trace, MakeCallback(method, this));
        NS_ABORT_MSG_UNLESS(connected, object->GetInstanceTypeId() << " has no trace " << trace);
    };
    watch(ip, "Tx", &Probe::IpTx);
    watch(ip, "Drop", &Probe::IpDrop);
    watch(node->GetObject<ArpL3Protocol>(), "Drop", &Probe::ArpRefusal);
    watch(m_arp, "Drop", &Probe::ArpTimeout);
    watch(m_queueDisc, "Drop", &Probe::QueueDrop);
    watch(device->GetMac(), "DroppedMpdu", &Probe::MacDrop);
    watch(device->GetPhy(), "PhyTxBegin", &Probe::PhyTx);
    if (node->GetObject<aodv::RoutingProtocol>())
    {
        watch(ip, "Rx", &Probe::StockAodvRx);
    }
    if (auto routing = node->GetObject<RoutingProtocol>())
    {
        watch(routing, "Drop", &Probe::RoutingDrop);
        watch(routing, "Discovery", &Probe::Discovery);
        watch(routing, "Count", &Probe::Count);
    }
}

void
Probe::ExpireFrames()
{
    m_macQueue->ExtractAllExpiredMpdus();
}

void
Probe::Search(const Ipv4InterfaceContainer& neighbours)
{
    m_searching = true;
    if (auto routing = m_device->GetNode()->GetObject<RoutingProtocol>())
    {
        for (const auto& packet : routing->GetBufferedPackets())
        {
            m_observer.Found(packet->GetUid());
        }
    }
    for (uint32_t i = 0; i < neighbours.GetN(); ++i)
    {
        if (auto entry = m_arp->Lookup(neighbours.GetAddress(i)))
        {
            while (auto packet = entry->DequeuePending().first)
            {
                m_observer.Found(packet->GetUid());
            }
        }
    }
    while (auto item = m_queueDisc->Dequeue())
    {
        m_observer.Found(item->GetPacket()->GetUid());
    }
    while (auto mpdu = m_macQueue->Peek(SINGLE_LINK_OP_ID))
    {
        m_observer.Found(mpdu->GetPacket()->GetUid());
        m_macQueue->Remove(mpdu);
    }
    if (m_device->GetPhy()->IsStateTx())
    {
        m_observer.Found(m_lastOnAir);
    }
}

void
Probe::IpTx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
{
    if (interface == LOOPBACK)
    {
        return;
    }
    std::vector<uint8_t> datagram(packet->GetSize());
    packet->CopyData(datagram.data(), datagram.size());
    m_observer.Transmitted(packet->GetUid(), {datagram.data(), datagram.size()});
}

void
Probe::StockAodvRx(Ptr<const Packet> packet, Ptr<Ipv4> ip, uint32_t interface)
{
    if (interface != LOOPBACK)
    {
        return;
    }
    Ipv4Header header;
    packet->PeekHeader(header);
    std::ostringstream table;
    ip->GetRoutingProtocol()->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
    m_observer.Deferred(header.GetDestination().Get(), table.str());
}

void
Probe::PhyTx(Ptr<const Packet> packet, double)
{
    m_lastOnAir = packet->GetUid();
}

void
Probe::RoutingDrop(Ptr<const Packet> packet, const Ipv4Header&, const std::string& reason)
{
    m_observer.Dropped(packet->GetUid(), "routing_" + reason);
}

void
Probe::IpDrop(const Ipv4Header&,
              Ptr<const Packet> packet,
              Ipv4L3Protocol::DropReason reason,
              Ptr<Ipv4>,
              uint32_t)
{
    m_observer.Dropped(packet->GetUid(), Name(reason));
}

void
Probe::ArpRefusal(Ptr<const Packet> packet)
{
    m_observer.Dropped(packet->GetUid(), "arp_refused");
}

void
Probe::ArpTimeout(Ptr<const Packet> packet)
{
    m_observer.Dropped(packet->GetUid(), "arp_no_reply");
}

void
Probe::QueueDrop(Ptr<const QueueDiscItem> item)
{
    // CoDel drops as it is emptied, but those packets were still queued at the end.
    if (m_searching)
    {
        m_observer.Found(item->GetPacket()->GetUid());
        return;
    }
    m_observer.Dropped(item->GetPacket()->GetUid(), "queue_disc");
}

void
Probe::MacDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    m_observer.Dropped(mpdu->GetPacket()->GetUid(), Name(reason));
}

void
Probe::Discovery(Ipv4Address, const std::string& purpose, const std::string& stage)
{
    m_observer.Searched(purpose, stage);
}

void
Probe::Count(const std::string& name, double amount)
{
    m_observer.Counted(name, amount);
}

} // namespace ns3::mpaodv::scenario
