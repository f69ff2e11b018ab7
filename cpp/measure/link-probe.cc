// SPDX-License-Identifier: GPL-2.0-only

#include "link-probe.h"

#include "mac-queues.h"
#include "msdus.h"
#include "radio-faults.h"

#include "ns3/channel.h"
#include "ns3/ipv4-header.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-phy.h"

namespace ns3::mpaodv
{
namespace
{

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

LinkProbe::LinkProbe(Ptr<Ipv4Interface> interface, Reporter report)
    : m_report(report),
      m_device(interface->GetDevice()),
      m_arp(interface->GetArpCache())
{
    auto trafficControl = m_device->GetNode()->GetObject<TrafficControlLayer>();
    m_queueDisc = trafficControl->GetRootQueueDiscOnDevice(m_device);
    if (m_arp)
    {
        m_watches.Add(m_arp, "Drop", MakeCallback(&LinkProbe::ArpTimeout, this));
    }
    if (m_queueDisc)
    {
        m_watches.Add(m_queueDisc, "Drop", MakeCallback(&LinkProbe::QueueDrop, this));
        m_watches.AddIfPresent(m_queueDisc,
                               "MacQueueFull",
                               MakeCallback(&LinkProbe::MacFull, this));
    }
    if (auto radio = DynamicCast<WifiNetDevice>(m_device))
    {
        m_watches.Add(radio->GetMac(), "DroppedMpdu", MakeCallback(&LinkProbe::MacDrop, this));
        m_watches.Add(radio->GetMac(), "MacTxDrop", MakeCallback(&LinkProbe::MacRefusal, this));
        m_watches.Add(radio->GetPhy(), "PhyTxBegin", MakeCallback(&LinkProbe::PhyTx, this));
        m_report->RadioFound();
        // Any other MAC passes on all that it acknowledges, and queues no frames of its own.
        const auto role = radio->GetMac()->GetTypeOfStation();
        if (radio->GetMac()->GetQosSupported() || role == AP || role == STA || Fragments(radio))
        {
            m_receipts.emplace(radio->GetMac(), report);
            m_pushOuts.emplace(radio->GetMac(), report);
        }
        WarnOfRadio(radio);
        return;
    }
    // These are the names in CSMA and point-to-point. What another device loses is unaccounted.
    m_watches.AddIfPresent(m_device, "MacTxDrop", MakeCallback(&LinkProbe::WireFull, this));
    m_watches.AddIfPresent(m_device, "PhyTxDrop", MakeCallback(&LinkProbe::WireDrop, this));
    m_watches.AddIfPresent(m_device, "PhyRxDrop", MakeCallback(&LinkProbe::WireDrop, this));
}

void
LinkProbe::Search(const std::vector<Ipv4Address>& neighbours)
{
    m_searching = true;
    for (auto neighbour : neighbours)
    {
        if (auto entry = m_arp ? m_arp->Lookup(neighbour) : nullptr)
        {
            while (auto packet = entry->DequeuePending().first)
            {
                m_report.Found(packet);
            }
        }
    }
    if (m_queueDisc)
    {
        SearchDisc(m_queueDisc);
    }
    PointerValue wire;
    if (auto radio = DynamicCast<WifiNetDevice>(m_device))
    {
        SearchRadio(radio);
    }
    else if (m_device->GetAttributeFailSafe("TxQueue", wire))
    {
        auto queue = wire.Get<Queue<Packet>>();
        while (auto packet = queue ? queue->Dequeue() : nullptr)
        {
            m_report.Found(packet);
        }
    }
}

void
LinkProbe::SearchDisc(Ptr<QueueDisc> disc)
{
    // With a queue for each access category, the root only holds their discs.
    if (disc->GetWakeMode() == QueueDisc::WAKE_CHILD)
    {
        for (size_t i = 0; i < disc->GetNQueueDiscClasses(); ++i)
        {
            SearchDisc(disc->GetQueueDiscClass(i)->GetQueueDisc());
        }
        return;
    }
    while (auto item = disc->Dequeue())
    {
        m_report.Found(item->GetPacket());
    }
}

void
LinkProbe::SearchRadio(Ptr<WifiNetDevice> radio)
{
    auto take = [this](Ptr<WifiMacQueue> queue, Ptr<WifiMpdu> mpdu) {
        for (const auto& msdu : MsdusIn(mpdu))
        {
            m_report.Found(msdu.packet);
        }
        queue->Remove(mpdu);
    };
    bool blocked = false;
    for (auto queue : MacQueues(radio->GetMac()))
    {
        {
            // The MAC may report an expiry in a later event, and there will be none.
            Watches wiping;
            wiping.Add(queue, "DropAfterDequeue", MakeCallback(&LinkProbe::Expired, this));
            queue->WipeAllExpiredMpdus();
        }
        while (auto mpdu = queue->Peek(SINGLE_LINK_OP_ID))
        {
            take(queue, mpdu);
        }
        blocked |= !queue->IsEmpty();
    }
    // Peek passes over the frames that await an agreement or an association.
    for (size_t i = 0; blocked && i < radio->GetChannel()->GetNDevices(); ++i)
    {
        if (auto peer = DynamicCast<WifiNetDevice>(radio->GetChannel()->GetDevice(i)))
        {
            const auto address = Mac48Address::ConvertFrom(peer->GetAddress());
            for (const auto& [queue, mpdu] : QueuedFor(radio->GetMac(), address))
            {
                take(queue, mpdu);
            }
        }
    }
    if (m_receipts)
    {
        m_receipts->Search();
    }
    if (m_lastOnAir && radio->GetPhy()->IsStateTx())
    {
        m_report.Found(m_lastOnAir);
    }
}

void
LinkProbe::MacFull(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "mac_queue_full");
}

void
LinkProbe::ArpTimeout(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "arp_no_reply");
}

void
LinkProbe::QueueDrop(Ptr<const QueueDiscItem> item)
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
LinkProbe::MacDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    for (const auto& msdu : MsdusIn(mpdu))
    {
        m_report.Dropped(msdu.packet, Name(reason));
    }
}

void
LinkProbe::MacRefusal(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "mac_not_associated");
}

void
LinkProbe::Expired(Ptr<const WifiMpdu> mpdu)
{
    MacDrop(WIFI_MAC_DROP_EXPIRED_LIFETIME, mpdu);
}

void
LinkProbe::PhyTx(Ptr<const Packet> packet, double)
{
    m_lastOnAir = packet;
    WifiMacHeader header;
    packet->PeekHeader(header);
    if (!header.IsAck() && !header.IsBlockAck() && !header.IsRts() && !header.IsCts())
    {
        m_report->Aired();
    }
    // Nothing reports the loss of a broadcast, so it counts as lost until a node takes it on.
    if (header.HasData() && header.GetAddr1().IsGroup())
    {
        m_report.Dropped(packet, "unheard");
    }
}

void
LinkProbe::WireFull(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, Name(WIFI_MAC_DROP_FAILED_ENQUEUE));
}

void
LinkProbe::WireDrop(Ptr<const Packet> packet)
{
    m_report.Dropped(packet, "mac_other");
}

} // namespace ns3::mpaodv
