// SPDX-License-Identifier: GPL-2.0-only

#include "load-sensor.h"

#include "mac-queues.h"
#include "sniffed-header.h"

#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

#include <algorithm>

namespace ns3::mpaodv
{
namespace
{

class WifiLoadSensor : public LoadSensor
{
  public:
    explicit WifiLoadSensor(Ptr<WifiNetDevice> device)
        : m_own(device->GetMac()->GetAddress()),
          m_queues(MacQueues(device->GetMac())),
          m_countedUntil(Simulator::Now())
    {
        auto phy = device->GetPhy();
        const bool connected =
            phy->GetState()->TraceConnectWithoutContext(
                "State",
                MakeCallback(&WifiLoadSensor::NoteState, this)) &&
            phy->TraceConnectWithoutContext("MonitorSnifferRx",
                                            MakeCallback(&WifiLoadSensor::NoteFrame, this));
        NS_ABORT_MSG_UNLESS(connected, "mpaodv: this ns-3's PHY does not report its busy time");
    }

    Time GetBusyTime() const override
    {
        return m_busy - std::max(m_countedUntil - Simulator::Now(), Time());
    }

    double GetQueueFill() const override
    {
        double fullest = 0;
        for (const auto& queue : m_queues)
        {
            const double size = std::max(queue->GetMaxSize().GetValue(), 1U);
            fullest = std::max(fullest, queue->GetCurrentSize().GetValue() / size);
        }
        return fullest;
    }

  private:
    void NoteState(Time start, Time duration, WifiPhyState state)
    {
        // A NAV is known before the reception that set it is reported, and must be counted after.
        if (start >= m_navStart)
        {
            Count(m_navStart, m_navEnd);
        }
        if (state == WifiPhyState::TX || state == WifiPhyState::RX ||
            state == WifiPhyState::CCA_BUSY)
        {
            Count(start, start + duration);
        }
    }

    /// The MAC has no trace of its NAV, so this follows the Duration of frames for others.
    void NoteFrame(Ptr<const Packet> frame,
                   uint16_t,
                   WifiTxVector,
                   MpduInfo mpdu,
                   SignalNoiseDbm,
                   uint16_t)
    {
        const auto header = SniffedHeader(frame, mpdu);
        if (header.GetAddr1() != m_own)
        {
            m_navStart = Simulator::Now();
            m_navEnd = m_navStart + header.GetDuration();
        }
    }

    /// Adds what is new of a span. Spans come in the order of their starts.
    void Count(Time start, Time end)
    {
        if (end > m_countedUntil)
        {
            m_busy += end - std::max(start, m_countedUntil);
            m_countedUntil = end;
        }
    }

    Mac48Address m_own;
    std::vector<Ptr<WifiMacQueue>> m_queues;
    Time m_busy;
    Time m_countedUntil;
    Time m_navStart;
    Time m_navEnd;
};

} // namespace

std::unique_ptr<LoadSensor>
LoadSensor::Attach(Ptr<NetDevice> device)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    return wifi && wifi->GetMac() ? std::make_unique<WifiLoadSensor>(wifi) : nullptr;
}

} // namespace ns3::mpaodv
