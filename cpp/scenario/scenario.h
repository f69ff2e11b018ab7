// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_H
#define MPAODV_SCENARIO_H

#include "rust/cxx.h"

namespace mpaodv_ffi
{
struct Observer;
}

namespace ns3::mpaodv::scenario
{

// These are defined in rust/bridge/scenario.rs.
struct Oracle;
struct Simulation;
struct Timetable;

/// Builds the network described and runs it to its end. Counts the frames of each node's capture.
void Simulate(const Simulation& simulation,
              Timetable& timetable,
              Oracle& oracle,
              mpaodv_ffi::Observer& observer,
              rust::Slice<uint64_t> captured);

/// The CPU time of this process.
double CpuSeconds();

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_H
