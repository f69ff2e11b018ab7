// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_RADIO_H
#define MPAODV_SCENARIO_RADIO_H

#include "scenario.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

namespace ns3::mpaodv::scenario
{

/**
 * Gives each node the simulation's radio, which decodes what is as strong as the mean power at the
 * range. Collisions follow ns-3's own model.
 */
NetDeviceContainer InstallRadios(const NodeContainer& nodes, const Simulation& simulation);

/// Counts the frames that each radio hands to its capture.
void CountFrames(const NetDeviceContainer& devices, rust::Slice<uint64_t> counts);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_RADIO_H
