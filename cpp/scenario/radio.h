// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_RADIO_H
#define MPAODV_SCENARIO_RADIO_H

#include "scenario.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::mpaodv::scenario
{

/**
 * Gives each node the radio that the papers assume, which is ns-2's: 802.11b over two-ray ground,
 * decoding up to the range and sensing a carrier 2.2 times as far.
 */
NetDeviceContainer InstallRadios(const NodeContainer& nodes, const Simulation& simulation);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_RADIO_H
