// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_ROUTING_FIRST_H
#define MPAODV_SCENARIO_ROUTING_FIRST_H

#include "scenario.h"

#include "ns3/net-device-container.h"

namespace ns3::mpaodv::scenario
{

/**
 * Has each radio's queue serve routing packets before data, and drop its last data frame to make
 * room for one. The frames stay in the MAC, where a protocol can take them back or count them.
 * The nodes must have IP, and no queue disc.
 */
void ServeRoutingFirst(const NetDeviceContainer& devices, mpaodv_ffi::Observer& observer);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_ROUTING_FIRST_H
