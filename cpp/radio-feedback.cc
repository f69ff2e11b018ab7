// SPDX-License-Identifier: GPL-2.0-only

#include "radio-feedback.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-tx-vector.h"

#include <map>

namespace ns3::mpaodv
{
namespace
{

/// dot11ShortRetryLimit.
constexpr unsigned ATTEMPTS = 7;

/// The IP packet in a frame, or null if it holds anything else.
Ptr<Packet>
Unwrap(Ptr<const WifiMpdu> mpdu)
{
    const auto& header = mpdu->GetHeader();
    const bool whole = header.GetFragmentNumber() == 0 && !header.IsMoreFragments();
    if (!header.HasData() || !whole || (header.IsQosData() && header.IsQosAmsdu()))
    {
        return nullptr;
    }
    auto packet = mpdu->GetPacket()->Copy();
    LlcSnapHeader llc;
    packet->RemoveHeader(llc);
    return llc.GetType() == Ipv4L3Protocol::PROT_NUMBER ? packet : nullptr;
}

Mac48Address
ReceiverOf(const WifiMpdu& mpdu)
{
    return mpdu.GetHeader().GetAddr1();
}

Mac48Address
ReceiverOf(const WifiPsdu& psdu)
{
    return psdu.GetAddr1();
}

class WifiFeedback : public RadioFeedback
{
  public:
    WifiFeedback(Ptr<WifiMac> mac, Listener listener)
        : m_mac(mac),
          m_listener(std::move(listener))
    {
        mac->TraceConnectWithoutContext("AckedMpdu", MakeCallback(&WifiFeedback::Acked, this));
        mac->TraceConnectWithoutContext("DroppedMpdu", MakeCallback(&WifiFeedback::Dropped, this));
        mac->TraceConnectWithoutContext("MpduResponseTimeout",
                                        MakeCallback(&WifiFeedback::TimedOut<WifiMpdu>, this));
        mac->TraceConnectWithoutContext("PsduResponseTimeout",
                                        MakeCallback(&WifiFeedback::TimedOut<WifiPsdu>, this));
        // The wave module's MAC for 802.11p has those traces, but connects nothing to them.
        if (mac->GetInstanceTypeId().GetName() == "ns3::OcbWifiMac")
        {
            auto exchange = mac->GetFrameExchangeManager();
            exchange->SetAckedMpduCallback(MakeCallback(&WifiFeedback::Acked, this));
            exchange->SetDroppedMpduCallback(MakeCallback(&WifiFeedback::Dropped, this));
            exchange->GetWifiTxTimer().SetMpduResponseTimeoutCallback(
                MakeCallback(&WifiFeedback::TimedOut<WifiMpdu>, this));
        }
    }

  private:
    void Acked(Ptr<const WifiMpdu> mpdu)
    {
        const auto receiver = mpdu->GetHeader().GetAddr1();
        m_unanswered.erase(receiver);
        if (m_listener.knows(receiver))
        {
            Simulator::ScheduleNow([this, receiver] { m_listener.acknowledged(receiver); });
        }
    }

    /// A full or slow queue drops frames too, but says nothing about the link.
    void Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
    {
        if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
        {
            Fail(mpdu->GetHeader().GetAddr1(), Unwrap(mpdu));
        }
    }

    /// The MAC may never report its retry limit: under Block Ack, with RTS on ns-3.37, or when
    /// frames expire first. So unanswered attempts are counted here too.
    template <typename Frame>
    void TimedOut(uint8_t, Ptr<const Frame> frame, const WifiTxVector&)
    {
        const auto receiver = ReceiverOf(*frame);
        if (++m_unanswered[receiver] >= ATTEMPTS)
        {
            Fail(receiver, nullptr);
        }
    }

    /// The MAC is still using the frame, so the queue is swept once it has returned.
    void Fail(Mac48Address receiver, Ptr<Packet> dropped)
    {
        m_unanswered.erase(receiver);
        if (!m_listener.knows(receiver))
        {
            return;
        }
        auto [failure, first] = m_failures.try_emplace(receiver);
        if (dropped)
        {
            failure->second.push_back(dropped);
        }
        if (first)
        {
            Simulator::ScheduleNow(&WifiFeedback::Report, this, receiver);
        }
    }

    void Report(Mac48Address receiver)
    {
        auto packets = std::move(m_failures.extract(receiver).mapped());
        WifiMacHeader like(m_mac->GetQosSupported() ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
        like.SetAddr1(receiver);
        if (!like.IsQosData())
        {
            Sweep(AC_BE_NQOS, like, packets);
        }
        for (uint8_t tid = 0; like.IsQosData() && tid < 8; ++tid)
        {
            like.SetQosTid(tid);
            Sweep(QosUtilsMapTidToAc(tid), like, packets);
        }
        m_listener.failed(receiver, packets);
    }

    /// Moves to `packets` what waits in the queue that a frame with that header would join.
    void Sweep(AcIndex ac, const WifiMacHeader& like, std::vector<Ptr<Packet>>& packets)
    {
        auto queue = m_mac->GetTxopQueue(ac);
        const auto id = WifiMacQueueContainer::GetQueueId(Create<WifiMpdu>(Create<Packet>(), like));
        for (auto mpdu = queue->PeekByQueueId(id); mpdu;)
        {
            auto next = queue->PeekByQueueId(id, mpdu);
            // A QoS frame that has been on the air has a place in a Block Ack window.
            const bool begun =
                mpdu->IsInFlight() || (like.IsQosData() && mpdu->GetHeader().IsRetry());
            if (auto packet = begun ? nullptr : Unwrap(mpdu))
            {
                packets.push_back(packet);
                queue->Remove(mpdu);
            }
            mpdu = next;
        }
    }

    Ptr<WifiMac> m_mac;
    Listener m_listener;
    std::map<Mac48Address, unsigned> m_unanswered;
    std::map<Mac48Address, std::vector<Ptr<Packet>>> m_failures;
};

} // namespace

std::unique_ptr<RadioFeedback>
RadioFeedback::Attach(Ptr<NetDevice> device, Listener listener)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    // A WaveNetDevice has a MAC for each channel, and returns none of them here.
    auto mac = wifi ? wifi->GetMac() : nullptr;
    return mac ? std::make_unique<WifiFeedback>(mac, std::move(listener)) : nullptr;
}

} // namespace ns3::mpaodv
