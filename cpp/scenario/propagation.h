// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_PROPAGATION_H
#define MPAODV_SCENARIO_PROPAGATION_H

#include "ns3/yans-wifi-channel.h"

namespace ns3::mpaodv::scenario
{

// This is defined in rust/bridge/scenario.rs.
struct Radio;

/// The power of a frame at a distance, without fading and shadowing.
double MeanPowerDbm(const Radio& radio, double distance);

/// A channel with the radio's loss, shadowing and fading. The radio must outlive its use.
Ptr<YansWifiChannel> CreateChannel(const Radio& radio);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_PROPAGATION_H
