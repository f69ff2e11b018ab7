// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_RADIO_H
#define MPAODV_SCENARIO_RADIO_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <string>

namespace ns3::mpaodv::scenario
{

/**
 * Gives each node the radio that the papers assume, which is ns-2's: 802.11b at 2 Mb/s over
 * two-ray ground, decoding to @p range metres and sensing a carrier 2.2 times as far.
 * Frames are captured unless @p pcapPrefix is empty.
 */
NetDeviceContainer InstallRadios(const NodeContainer& nodes,
                                 double range,
                                 const std::string& pcapPrefix);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_RADIO_H
