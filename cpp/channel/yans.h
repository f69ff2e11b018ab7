// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_YANS_H
#define MPAODV_YANS_H

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-phy.h"

#include <vector>

/// @file
/// The parts of YansWifiChannel that it keeps private.

namespace ns3::mpaodv::yans
{

using Radios = std::vector<Ptr<YansWifiPhy>>;

/// In the order in which the channel serves them.
const Radios& RadiosOf(const YansWifiChannel& channel);
const Ptr<PropagationLossModel>& LossOf(const YansWifiChannel& channel);
const Ptr<PropagationDelayModel>& DelayOf(const YansWifiChannel& channel);

/// What a frame's width adds to the sensitivity of a radio, which is stated for 20 MHz.
double WidthDb(const WifiPpdu& frame);

/// Has the channel hand a frame to a radio after a delay.
void ScheduleArrival(const Ptr<YansWifiPhy>& radio,
                     const Time& delay,
                     const Ptr<const WifiPpdu>& frame,
                     double powerDbm);

} // namespace ns3::mpaodv::yans

#endif // MPAODV_YANS_H
