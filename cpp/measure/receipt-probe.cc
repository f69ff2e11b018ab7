// SPDX-License-Identifier: GPL-2.0-only

#include "receipt-probe.h"

#include "block-ack.h"
#include "mac-queues.h"

#include "ns3/sta-wifi-mac.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::mpaodv
{
namespace
{

/// It is never destroyed, because a script's probes may outlive any static object.
auto& g_probes = *new std::map<Mac48Address, ReceiptProbe*>;

} // namespace

ReceiptProbe::ReceiptProbe(Ptr<WifiMac> mac, Reporter report)
    : m_mac(mac),
      m_address(mac->GetAddress()),
      m_report(report)
{
    g_probes[m_address] = this;
    m_watches.Add(mac, "AckedMpdu", MakeCallback(&ReceiptProbe::AckedByPeer, this));
    m_watches.Add(mac, "MacRx", MakeCallback(&ReceiptProbe::PassedOn, this));
    m_watches.Add(mac->GetWifiPhy(), "PhyRxEnd", MakeCallback(&ReceiptProbe::Heard, this));
    if (mac->GetTypeOfStation() == AP)
    {
        for (auto queue : MacQueues(mac))
        {
            m_watches.Add(queue, "Enqueue", MakeCallback(&ReceiptProbe::Queued, this));
            m_watches.Add(queue, "DropBeforeEnqueue", MakeCallback(&ReceiptProbe::Queued, this));
        }
    }
}

ReceiptProbe::~ReceiptProbe()
{
    g_probes.erase(m_address);
}

void
ReceiptProbe::Search()
{
    for (const auto& [visit, balance] : m_balances)
    {
        if (balance.held > 0 && Simulator::Now() < balance.since + balance.patience)
        {
            m_report->Found(visit.first);
        }
        else if (balance.held > 0)
        {
            m_report->Dropped(visit.first, "mac_reorder_buffer");
        }
    }
}

void
ReceiptProbe::AckedByPeer(Ptr<const WifiMpdu> mpdu)
{
    const auto& frame = mpdu->GetHeader();
    const auto peer = g_probes.find(frame.GetAddr1());
    if (peer != g_probes.end() && !frame.IsMoreFragments())
    {
        for (const auto& msdu : MsdusIn(mpdu))
        {
            peer->second->Acknowledged(frame, msdu, m_mac);
        }
    }
}

void
ReceiptProbe::Acknowledged(const WifiMacHeader& frame, const Msdu& msdu, Ptr<WifiMac> sender)
{
    const auto trail = Trail::Of(msdu.packet);
    if (!trail)
    {
        return;
    }
    const Visit visit{trail->id, trail->path.size()};
    auto& balance = m_balances[visit];
    if (balance.held < 0)
    {
        ++balance.held;
    }
    else if (LacksAssociation(frame, msdu))
    {
        m_report.Dropped(msdu.packet, "mac_not_associated");
    }
    else if (LooksLikeOverheard(frame))
    {
        m_report.Dropped(msdu.packet, "mac_false_duplicate");
    }
    else if (WaitsForAnotherFragment(frame))
    {
        m_report.Dropped(msdu.packet, "mac_reassembly");
    }
    else if (BlockAck<>::CoversReceived(m_mac, frame))
    {
        const auto queue = sender->GetTxopQueue(QosUtilsMapTidToAc(frame.GetQosTid()));
        balance = {balance.held + 1, Simulator::Now(), queue->GetMaxDelay()};
    }
    if (balance.held == 0)
    {
        m_balances.erase(visit);
    }
}

bool
ReceiptProbe::LacksAssociation(const WifiMacHeader& frame, const Msdu& msdu) const
{
    if (auto station = DynamicCast<StaWifiMac>(m_mac))
    {
        return !station->IsAssociated();
    }
    auto member = [this](Mac48Address address) {
        return address.IsGroup() || address == m_address ||
               m_mac->GetWifiRemoteStationManager()->IsAssociated(address);
    };
    return m_mac->GetTypeOfStation() == AP &&
           !(member(frame.GetAddr2()) && member(msdu.destination));
}

/// QoS frames are numbered for each receiver, but ns-3's filter of duplicates forgets that.
bool
ReceiptProbe::LooksLikeOverheard(const WifiMacHeader& frame) const
{
    if (!frame.IsQosData() || !frame.IsRetry())
    {
        return false;
    }
    const auto last = m_overheard.find(StreamOf(frame));
    return last != m_overheard.end() && last->second == frame.GetSequenceControl();
}

/// ns-3 never abandons a reassembly, and takes no other frame from that sender until it ends.
bool
ReceiptProbe::WaitsForAnotherFragment(const WifiMacHeader& frame) const
{
    return m_reassembling.count(StreamOf(frame)) > 0;
}

ReceiptProbe::Stream
ReceiptProbe::StreamOf(const WifiMacHeader& frame)
{
    return {frame.GetAddr2(), frame.IsQosData() ? frame.GetQosTid() : -1};
}

void
ReceiptProbe::Heard(Ptr<const Packet> frame)
{
    WifiMacHeader header;
    frame->PeekHeader(header);
    const bool isForAnother = header.GetAddr1() != m_address;
    if (!header.HasData() || header.GetAddr1().IsGroup() ||
        (isForAnother && !m_mac->GetFrameExchangeManager()->IsPromisc()))
    {
        return;
    }
    const auto stream = StreamOf(header);
    if (isForAnother && header.IsQosData())
    {
        m_overheard[stream] = header.GetSequenceControl();
    }
    const auto begun = m_reassembling.find(stream);
    if (header.IsMoreFragments())
    {
        m_reassembling.emplace(stream, header.GetSequenceNumber());
    }
    else if (begun != m_reassembling.end() && begun->second == header.GetSequenceNumber())
    {
        m_reassembling.erase(begun);
    }
}

void
ReceiptProbe::PassedOn(Ptr<const Packet> packet)
{
    if (const auto trail = Trail::Of(packet))
    {
        const Visit visit{trail->id, trail->path.size()};
        if (--m_balances[visit].held == 0)
        {
            m_balances.erase(visit);
        }
    }
}

/// An access point passes on a packet for another station by queueing it.
void
ReceiptProbe::Queued(Ptr<const WifiMpdu> mpdu)
{
    const auto msdus = MsdusIn(mpdu);
    if (msdus.size() == 1 && msdus[0].source != m_address)
    {
        PassedOn(msdus[0].packet);
    }
}

} // namespace ns3::mpaodv
