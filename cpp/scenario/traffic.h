// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_TRAFFIC_H
#define MPAODV_SCENARIO_TRAFFIC_H

#include "scenario.h"

#include "ns3/ipv4-interface-container.h"

namespace ns3::mpaodv::scenario
{

/// Opens the sockets of every flow and schedules its start. Interface i belongs to node i.
void InstallTraffic(const Simulation& simulation,
                    const Ipv4InterfaceContainer& interfaces,
                    Timetable& timetable,
                    mpaodv_ffi::Observer& observer);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_TRAFFIC_H
