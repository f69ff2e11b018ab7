// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ATTEMPTS_H
#define MPAODV_ATTEMPTS_H

#include "watches.h"

#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <functional>
#include <map>
#include <vector>

namespace ns3::mpaodv
{

/// Counts the attempts at each unicast data frame: its transmissions, and the RTSs that went
/// unanswered before them.
class Attempts
{
  public:
    /// Gets a frame's receiver, its attempts and whether it was acknowledged, outside the MAC's
    /// own call stack.
    using Listener = std::function<void(const Address&, uint32_t, bool)>;

    Attempts(Ptr<WifiPhy> phy, Listener listener);

    void NoteUnansweredRts(Mac48Address receiver);

    /// The MAC is done with a frame. One that it never tried is not reported.
    void End(const WifiMpdu& mpdu, bool acknowledged);

    /// Calls the listener now, where it would be called once the MAC has returned.
    void Flush();

  private:
    struct Ended
    {
        Mac48Address receiver;
        uint32_t attempts;
        bool acknowledged;
    };

    void NoteSent(WifiConstPsduMap psdus, WifiTxVector, double);
    uint32_t TakeUnansweredRtss(Mac48Address receiver);

    Listener m_listener;
    /// By the body of a frame, which it keeps through its retries. Its sequence number would not
    /// do, since one that has not been sent has none yet.
    std::map<Ptr<const Packet>, uint32_t> m_tried;
    /// An RTS does not say which frame it is for, so it counts for its receiver's next.
    std::map<Mac48Address, uint32_t> m_unansweredRtss;
    std::vector<Ended> m_unreported;
    Watches m_watches;
};

} // namespace ns3::mpaodv

#endif
