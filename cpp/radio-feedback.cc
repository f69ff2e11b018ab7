// SPDX-License-Identifier: GPL-2.0-only

#include "radio-feedback.h"

#include "attempts.h"
#include "mac-queues.h"
#include "msdus.h"
#include "radio-faults.h"
#include "unanswered.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-tx-vector.h"

#include <map>
#include <optional>
#include <set>

namespace ns3::mpaodv
{
namespace
{

/// IP packets, by the next hop that they were for.
using Packets = std::map<Mac48Address, std::vector<Ptr<Packet>>>;

class WifiFeedback : public RadioFeedback
{
  public:
    WifiFeedback(Ptr<WifiMac> mac, Listener listener)
        : m_mac(mac),
          m_listener(std::move(listener)),
          m_unanswered(mac)
    {
        if (m_listener.transmitted)
        {
            m_attempts.emplace(mac->GetWifiPhy(), m_listener.transmitted);
        }
        auto watch = [this](const char* trace, auto method) {
            m_mac->TraceConnectWithoutContext(trace, MakeCallback(method, this));
        };
        watch("AckedMpdu", &WifiFeedback::Acked);
        watch("DroppedMpdu", &WifiFeedback::Dropped);
        watch("MpduResponseTimeout", &WifiFeedback::MpduTimedOut);
        watch("PsduResponseTimeout", &WifiFeedback::PsduTimedOut);
        watch("PsduMapResponseTimeout", &WifiFeedback::MultiUserTimedOut);
        // The wave module's MAC for 802.11p has those traces, but connects nothing to them.
        if (mac->GetInstanceTypeId().GetName() == "ns3::OcbWifiMac")
        {
            auto exchange = mac->GetFrameExchangeManager();
            exchange->SetAckedMpduCallback(MakeCallback(&WifiFeedback::Acked, this));
            exchange->SetDroppedMpduCallback(MakeCallback(&WifiFeedback::Dropped, this));
            exchange->GetWifiTxTimer().SetMpduResponseTimeoutCallback(
                MakeCallback(&WifiFeedback::MpduTimedOut, this));
        }
    }

    bool HearsFromNextHops() const override
    {
        return m_mac->GetTypeOfStation() != STA;
    }

  private:
    void Acked(Ptr<const WifiMpdu> mpdu)
    {
        const auto receiver = mpdu->GetHeader().GetAddr1();
        m_unanswered.Forget(receiver);
        m_leftBehind.erase(receiver);
        EndAttempts(*mpdu, true);
        Acknowledge(receiver);
        // What failed for these was the hop to the access point, and that works again.
        for (const auto& msdu : m_failedBeyond.empty() ? std::vector<Msdu>() : MsdusIn(mpdu))
        {
            if (m_failedBeyond.erase(msdu.destination) > 0)
            {
                Acknowledge(msdu.destination);
            }
        }
    }

    void EndAttempts(const WifiMpdu& mpdu, bool acknowledged)
    {
        if (m_attempts)
        {
            m_attempts->End(mpdu, acknowledged);
        }
    }

    void Acknowledge(Mac48Address neighbour)
    {
        if (m_listener.knows(neighbour))
        {
            Simulator::ScheduleNow([this, neighbour] { m_listener.acknowledged(neighbour); });
        }
    }

    /// A full or slow queue drops frames too, but that says nothing about a link that has not
    /// failed.
    void Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
    {
        if (reason != WIFI_MAC_DROP_FAILED_ENQUEUE)
        {
            EndAttempts(*mpdu, false);
        }
        const auto receiver = mpdu->GetHeader().GetAddr1();
        const auto left = m_leftBehind.find(receiver);
        const bool wasLeft = left != m_leftBehind.end() && left->second.erase(mpdu) > 0;
        if (wasLeft || reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
        {
            auto& packets = Fail(receiver);
            for (const auto& [nextHop, packet] : Unwrap(mpdu))
            {
                packets[nextHop].push_back(packet);
            }
        }
    }

    void MpduTimedOut(uint8_t reason, Ptr<const WifiMpdu> mpdu, const WifiTxVector&)
    {
        const auto& header = mpdu->GetHeader();
        if (m_attempts && reason == WifiTxTimer::WAIT_CTS)
        {
            m_attempts->NoteUnansweredRts(header.GetAddr1());
        }
        TimedOut(header.GetAddr1(), reason == WifiTxTimer::WAIT_NORMAL_ACK ? &header : nullptr);
    }

    void PsduTimedOut(uint8_t, Ptr<const WifiPsdu> psdu, const WifiTxVector&)
    {
        TimedOut(psdu->GetAddr1());
    }

    /// A station that is only invited to send may have its reasons not to.
    void MultiUserTimedOut(uint8_t reason,
                           WifiPsduMap*,
                           const std::set<Mac48Address>* silent,
                           std::size_t)
    {
        if (reason == WifiTxTimer::WAIT_BLOCK_ACKS_IN_TB_PPDU)
        {
            for (const auto& station : *silent)
            {
                TimedOut(station);
            }
        }
    }

    void TimedOut(Mac48Address receiver, const WifiMacHeader* frame = nullptr)
    {
        if (m_unanswered.Count(receiver, frame))
        {
            Fail(receiver);
        }
    }

    /// The MAC is still using the frame, so the queue is swept once it has returned.
    /// @return what will be reported
    Packets& Fail(Mac48Address receiver)
    {
        m_unanswered.Forget(receiver);
        auto [failure, first] = m_failures.try_emplace(receiver);
        if (first)
        {
            Simulator::ScheduleNow(&WifiFeedback::Report, this, receiver);
        }
        return failure->second;
    }

    void Report(Mac48Address receiver)
    {
        auto packets = std::move(m_failures.extract(receiver).mapped());
        if (m_listener.knows(receiver))
        {
            packets.try_emplace(receiver);
        }
        Sweep(receiver, packets);
        if (m_attempts)
        {
            m_attempts->Flush();
        }
        for (const auto& [nextHop, some] : packets)
        {
            if (nextHop != receiver)
            {
                m_failedBeyond.insert(nextHop);
            }
            m_listener.failed(nextHop, some);
        }
    }

    /// Moves to `packets` what waits in the MAC for a receiver.
    void Sweep(Mac48Address receiver, Packets& packets)
    {
        for (const auto& [queue, mpdu] : QueuedFor(m_mac, receiver))
        {
            const auto own = Unwrap(mpdu);
            // A QoS frame that has been on the air has a place in a Block Ack window.
            const auto& header = mpdu->GetHeader();
            if (mpdu->IsInFlight() || (header.IsQosData() && header.IsRetry()))
            {
                m_leftBehind[receiver].insert(mpdu);
            }
            else if (!own.empty() && own.size() == MsdusIn(mpdu).size())
            {
                for (const auto& [nextHop, packet] : own)
                {
                    packets[nextHop].push_back(packet);
                }
                EndAttempts(*mpdu, false);
                queue->Remove(mpdu);
            }
        }
    }

    /// The IP packets in a frame that the router gave to a neighbour, each with that neighbour.
    /// A station's frames hold its broadcasts too, and an access point's what it only relays.
    std::vector<std::pair<Mac48Address, Ptr<Packet>>> Unwrap(Ptr<const WifiMpdu> mpdu) const
    {
        std::vector<std::pair<Mac48Address, Ptr<Packet>>> packets;
        const auto& header = mpdu->GetHeader();
        if (header.GetFragmentNumber() != 0 || header.IsMoreFragments())
        {
            return packets;
        }
        for (const auto& msdu : MsdusIn(mpdu))
        {
            auto packet = msdu.packet->Copy();
            LlcSnapHeader llc;
            packet->RemoveHeader(llc);
            if (llc.GetType() == Ipv4L3Protocol::PROT_NUMBER &&
                msdu.source == m_mac->GetAddress() && m_listener.knows(msdu.destination))
            {
                packets.emplace_back(msdu.destination, packet);
            }
        }
        return packets;
    }

    Ptr<WifiMac> m_mac;
    Listener m_listener;
    Unanswered m_unanswered;
    std::optional<Attempts> m_attempts;
    /// By receiver, the failures that are about to be reported.
    std::map<Mac48Address, Packets> m_failures;
    /// By failed receiver, the frames that can be taken back only when the MAC drops them.
    std::map<Mac48Address, std::set<Ptr<const WifiMpdu>>> m_leftBehind;
    /// The next hops behind an access point for which a failure was reported.
    std::set<Mac48Address> m_failedBeyond;
};

} // namespace

std::unique_ptr<RadioFeedback>
RadioFeedback::Attach(Ptr<NetDevice> device, Listener listener)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    // A WaveNetDevice has a MAC for each channel, and returns none of them here.
    if (!wifi || !wifi->GetMac())
    {
        return nullptr;
    }
    WarnOfRadio(wifi);
    return std::make_unique<WifiFeedback>(wifi->GetMac(), std::move(listener));
}

} // namespace ns3::mpaodv
