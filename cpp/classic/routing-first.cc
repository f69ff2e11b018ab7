// SPDX-License-Identifier: GPL-2.0-only

#include "routing-first.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/drop-tail-queue.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/llc-snap-header.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/node.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-mac-queue-scheduler-impl.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <array>
#include <map>

namespace ns3::mpaodv
{
namespace
{

constexpr uint8_t UDP = 17;

/// In the order in which they are served.
enum class Kind
{
    MAC_OWN, ///< management and control
    BEGUN,   ///< data that had reached the front when a routing packet came
    ROUTING,
    DATA,
};

/// A frame's kind, and its place in the order of arrival.
using Rank = std::pair<Kind, uint64_t>;

/// ns-3 keeps a queue for each receiver, and lets a scheduler order only those. This one also
/// orders the frames within each, so that together they make one line.
class RoutingFirst : public WifiMacQueueSchedulerImpl<Rank>
{
  public:
    explicit RoutingFirst(IsRoutingUdp isRoutingUdp)
        : m_isRoutingUdp(isRoutingUdp)
    {
    }

    /// ARP counts too, because the unicasts of ns-3's protocols wait for it.
    bool IsRouting(Ptr<const Packet> payload, uint16_t type, const Ipv4Header& header) const
    {
        return type == ArpL3Protocol::PROT_NUMBER ||
               (header.GetProtocol() == UDP && m_isRoutingUdp(payload, header));
    }

    /// The base's would take a name that ns-3 has given to its own instance of the template.
    static TypeId GetTypeId()
    {
        static const auto id =
            TypeId("ns3::mpaodv::classic::RoutingFirst").SetParent<WifiMacQueueScheduler>();
        return id;
    }

    bool IsFull(AcIndex ac) const
    {
        auto queue = GetWifiMacQueue(ac);
        return queue->GetCurrentSize() >= queue->GetMaxSize();
    }

    /// Removes the data frame that would be sent last. It returns null if none can go.
    Ptr<WifiMpdu> PushOut(AcIndex ac)
    {
        auto last = LastData(ac);
        return last ? GetWifiMacQueue(ac)->Remove(last) : nullptr;
    }

  private:
    Kind KindOf(Ptr<const WifiMpdu> mpdu) const
    {
        if (!mpdu->GetHeader().IsData())
        {
            return Kind::MAC_OWN;
        }
        auto packet = mpdu->GetPacket()->Copy();
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        Ipv4Header header;
        if (llc.GetType() == Ipv4L3Protocol::PROT_NUMBER)
        {
            packet->RemoveHeader(header);
        }
        return IsRouting(packet, llc.GetType(), header) ? Kind::ROUTING : Kind::DATA;
    }

    // ns-3.48 has no such method to override, and a class must mark all its overrides or none.
    Ptr<WifiMpdu> HasToDropBeforeEnqueuePriv(AcIndex ac, Ptr<WifiMpdu> mpdu)
    {
        if (!IsFull(ac))
        {
            return nullptr;
        }
        auto last = KindOf(mpdu) == Kind::MAC_OWN ? LastData(ac) : nullptr;
        return last ? last : mpdu;
    }

    void DoNotifyEnqueue(AcIndex ac, Ptr<WifiMpdu> mpdu)
    {
        if (m_moving)
        {
            Schedule(ac, mpdu);
            return;
        }
        const auto kind = KindOf(mpdu);
        if (kind == Kind::ROUTING && !m_lines[ac].empty())
        {
            KeepFront(ac);
            // The queue is in the middle of an insertion.
            Simulator::ScheduleNow(&RoutingFirst::MoveDataBehind, this, ac, mpdu);
        }
        Place(ac, mpdu, {kind, m_arrivals++});
    }

    void DoNotifyDequeue(AcIndex ac, const std::list<Ptr<WifiMpdu>>& mpdus)
    {
        DoNotifyRemove(ac, mpdus);
    }

    void DoNotifyRemove(AcIndex ac, const std::list<Ptr<WifiMpdu>>& mpdus)
    {
        for (const auto& mpdu : mpdus)
        {
            if (auto entry = m_ranks.find(mpdu); !m_moving && entry != m_ranks.end())
            {
                m_lines[ac].erase(entry->second);
                m_ranks.erase(entry);
                Schedule(ac, mpdu);
            }
        }
    }

    void Place(AcIndex ac, Ptr<WifiMpdu> mpdu, Rank rank)
    {
        m_ranks[mpdu] = rank;
        m_lines[ac][rank] = mpdu;
        Schedule(ac, mpdu);
    }

    /// Gives the queue for a frame's receiver the rank of its first frame.
    void Schedule(AcIndex ac, Ptr<const WifiMpdu> like)
    {
        const auto id = WifiMacQueueContainer::GetQueueId(like);
        if (GetWifiMacQueue(ac)->GetNBytes(id) > 0)
        {
            if (auto first = FirstOf(ac, id); first != m_lines[ac].end())
            {
                SetPriority(ac, id, first->first);
            }
        }
    }

    /// The MAC sees the first frame through its retries, or a receiver could miss a duplicate.
    void KeepFront(AcIndex ac)
    {
        const auto [rank, mpdu] = *m_lines[ac].begin();
        if (rank.first == Kind::DATA)
        {
            m_lines[ac].erase(rank);
            Place(ac, mpdu, {Kind::BEGUN, rank.second});
        }
    }

    /// Queues the data for a frame's receiver anew, each with the time that it has left.
    void MoveDataBehind(AcIndex ac, Ptr<WifiMpdu> routing)
    {
        const auto id = WifiMacQueueContainer::GetQueueId(routing);
        auto queue = GetWifiMacQueue(ac);
        const auto maxDelay = queue->GetMaxDelay();
        m_moving = true;
        for (const auto& [rank, mpdu] : m_lines[ac])
        {
            if (Waits(rank, mpdu) && WifiMacQueueContainer::GetQueueId(mpdu) == id &&
                mpdu->GetExpiryTime() > Simulator::Now())
            {
                queue->SetMaxDelay(mpdu->GetExpiryTime() - Simulator::Now());
                queue->Remove(mpdu);
                queue->Enqueue(mpdu);
            }
        }
        m_moving = false;
        queue->SetMaxDelay(maxDelay);
    }

    /// The data frame that would be sent last, if the MAC cannot have begun with it.
    Ptr<WifiMpdu> LastData(AcIndex ac) const
    {
        const auto& line = m_lines[ac];
        for (auto entry = line.rbegin(); entry != line.rend(); ++entry)
        {
            const auto& [rank, mpdu] = *entry;
            // With QoS, the MAC passes over receivers whose agreement it awaits.
            const auto first = ac != AC_BE_NQOS
                                   ? FirstOf(ac, WifiMacQueueContainer::GetQueueId(mpdu))
                                   : line.begin();
            if (Waits(rank, mpdu) && first->second != mpdu)
            {
                return mpdu;
            }
        }
        return nullptr;
    }

    using Line = std::map<Rank, Ptr<WifiMpdu>>;

    Line::const_iterator FirstOf(AcIndex ac, const WifiContainerQueueId& id) const
    {
        return std::find_if(m_lines[ac].begin(), m_lines[ac].end(), [&id](const auto& entry) {
            return WifiMacQueueContainer::GetQueueId(entry.second) == id;
        });
    }

    static bool Waits(Rank rank, Ptr<const WifiMpdu> mpdu)
    {
        return rank.first == Kind::DATA && mpdu->IsQueued() && !mpdu->IsInFlight() &&
               !mpdu->GetHeader().IsRetry();
    }

    IsRoutingUdp m_isRoutingUdp;
    std::array<Line, AC_UNDEF> m_lines; ///< by access category
    std::map<Ptr<const WifiMpdu>, Rank> m_ranks;
    uint64_t m_arrivals = 0;
    bool m_moving = false; ///< whether frames leave and return with their ranks
};

/// Decides what enters a full queue, and keeps nothing itself. If the MAC did the dropping,
/// ns-3's AODV would take each drop for a broken link.
class Door : public QueueDisc
{
  public:
    static TypeId GetTypeId()
    {
        static const auto id = TypeId("ns3::mpaodv::classic::RoutingFirstQueueDisc")
                                   .SetParent<QueueDisc>()
                                   .AddTraceSource("MacQueueFull",
                                                   "A packet finds no room in the MAC, or loses it",
                                                   MakeTraceSourceAccessor(&Door::m_full),
                                                   "ns3::Packet::TracedCallback");
        return id;
    }

    Door(Ptr<RoutingFirst> scheduler, bool qos)
        : m_scheduler(scheduler),
          m_qos(qos)
    {
        AddInternalQueue(CreateObject<DropTailQueue<QueueDiscItem>>());
    }

  private:
    bool DoEnqueue(Ptr<QueueDiscItem> item) override
    {
        const auto ac = m_qos ? static_cast<AcIndex>(item->GetTxQueueIndex()) : AC_BE_NQOS;
        if (m_scheduler->IsFull(ac))
        {
            auto ip = DynamicCast<Ipv4QueueDiscItem>(item);
            const auto header = ip ? ip->GetHeader() : Ipv4Header();
            const bool routing =
                m_scheduler->IsRouting(item->GetPacket(), item->GetProtocol(), header);
            auto pushedOut = routing ? m_scheduler->PushOut(ac) : nullptr;
            if (!pushedOut)
            {
                DropBeforeEnqueue(item, "MAC queue full");
                // The ledger keeps the last reason.
                m_full(item->GetPacket());
                return false;
            }
            m_full(pushedOut->GetPacket());
            // Later versions of ns-3 would wake the queue only after more data had come.
            GetNetDeviceQueueInterface()->GetTxQueue(item->GetTxQueueIndex())->Start();
        }
        return GetInternalQueue(0)->Enqueue(item);
    }

    Ptr<QueueDiscItem> DoDequeue() override
    {
        return GetInternalQueue(0)->Dequeue();
    }

    bool CheckConfig() override
    {
        return true;
    }

    void InitializeParams() override
    {
    }

    Ptr<RoutingFirst> m_scheduler;
    bool m_qos;
    TracedCallback<Ptr<const Packet>> m_full;
};

} // namespace

void
ServeRoutingFirst(const NetDeviceContainer& devices, IsRoutingUdp isRoutingUdp)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        auto node = device->GetNode();
        const bool qos = device->GetMac()->GetQosSupported();
        auto scheduler = CreateObject<RoutingFirst>(isRoutingUdp);
        device->GetMac()->SetMacQueueScheduler(scheduler);
        auto door = CreateObject<Door>(scheduler, qos);
        node->GetObject<TrafficControlLayer>()->SetRootQueueDiscOnDevice(device, door);
    }
}

} // namespace ns3::mpaodv
