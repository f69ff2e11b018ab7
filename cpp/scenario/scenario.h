// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_H
#define MPAODV_SCENARIO_H

namespace ns3::mpaodv::scenario
{

// Both are defined in rust/bridge/scenario.rs.
struct Observer;
struct Simulation;

/// Builds the network described and runs it to its end. Returns the process's CPU seconds.
double Simulate(const Simulation& simulation, Observer& observer);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_H
