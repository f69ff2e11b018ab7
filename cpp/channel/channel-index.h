// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CHANNEL_INDEX_H
#define MPAODV_CHANNEL_INDEX_H

#include "loss-bound.h"
#include "whereabouts.h"
#include "yans.h"

#include <optional>

namespace ns3::mpaodv
{

/// Sends frames as YansWifiChannel does, but only to the radios that will notice them.
class ChannelIndex : public Object
{
  public:
    static TypeId GetTypeId();
    /// The index that is aggregated to a channel, which is made when first asked for.
    static Ptr<ChannelIndex> Of(Ptr<YansWifiChannel> channel);

    /// Promises that, from the first frame on, no radio gets another sensitivity, gain or mobility
    /// model, and that waypoints are only followed. It saves a look at every radio for each frame.
    void AssumeNoChanges();

    /// Returns false, having sent nothing, if it cannot tell how far the frame reaches.
    bool Send(const YansWifiPhy& sender, const Ptr<const WifiPpdu>& frame, double txPowerDbm);

  private:
    void DoDispose() override;
    /// Returns false if a radio has no place.
    bool ReviewRadios();
    /// Returns false if no distance is known at which the frame is weaker than `noticedDbm`.
    bool ExtendReach(double txPowerDbm, double noticedDbm);

    const YansWifiChannel* m_channel = nullptr;
    bool m_noChanges = false;
    std::optional<Whereabouts> m_whereabouts;
    LossBound m_bound;
    /// The least sensitivity of any radio, less its gain.
    double m_keenestDbm = 0;
    /// No frame so far could be noticed beyond it.
    double m_reach = 1;
};

} // namespace ns3::mpaodv

#endif // MPAODV_CHANNEL_INDEX_H
