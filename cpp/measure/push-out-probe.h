// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_PUSH_OUT_PROBE_H
#define MPAODV_MEASURE_PUSH_OUT_PROBE_H

#include "mac-queues.h"
#include "msdus.h"
#include "reporter.h"
#include "watches.h"

namespace ns3::mpaodv
{

/// Finds the data that a full MAC queue drops for a frame of the MAC's own. No trace tells that
/// from any other removal, except that the other frame enters at once and fills the queue.
class PushOutProbe
{
  public:
    PushOutProbe(Ptr<WifiMac> mac, Reporter report)
        : m_report(report)
    {
        m_watches.Add(mac, "DroppedMpdu", MakeCallback(&PushOutProbe::Dropped, this));
        for (auto queue : MacQueues(mac))
        {
            m_watches.Add(queue, "DropAfterDequeue", MakeCallback(&PushOutProbe::Removed, this));
            m_watches.Add(queue,
                          "Enqueue",
                          MakeCallback(&PushOutProbe::Entered, this).Bind(PeekPointer(queue)));
        }
    }

  private:
    void Dropped(WifiMacDropReason, Ptr<const WifiMpdu> mpdu)
    {
        m_dropped = mpdu;
    }

    void Removed(Ptr<const WifiMpdu> mpdu)
    {
        m_removed = mpdu;
        m_removedAt = Simulator::Now();
    }

    void Entered(WifiMacQueue* queue, Ptr<const WifiMpdu> mpdu)
    {
        if (m_removed && m_removed != m_dropped && m_removedAt == Simulator::Now() &&
            !mpdu->GetHeader().IsData() && queue->GetCurrentSize() >= queue->GetMaxSize())
        {
            for (const auto& msdu : MsdusIn(m_removed))
            {
                m_report.Dropped(msdu.packet, "mac_queue_full");
            }
        }
        m_removed = nullptr;
    }

    Reporter m_report;
    Ptr<const WifiMpdu> m_dropped; ///< the last that the MAC gave a reason for
    Ptr<const WifiMpdu> m_removed; ///< the last to be removed, until another enters
    Time m_removedAt;
    Watches m_watches;
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_PUSH_OUT_PROBE_H
