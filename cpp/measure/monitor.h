// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_MONITOR_H
#define MPAODV_MEASURE_MONITOR_H

#include "probe.h"
#include "script-probe.h"

#include <list>
#include <memory>
#include <optional>

namespace ns3::mpaodv
{

/// The measurement of a user's script, from the start of the simulation until it is first read.
class Monitor
{
  public:
    /// The simulator keeps it until Simulator::Destroy. A range of 0 is unknown.
    static std::shared_ptr<Monitor> Install(Time warmUp, double range);

    /// Whether its simulation has been destroyed.
    bool IsOver() const;
    ffi::Figures& GetFigures();

  private:
    void Start(Time warmUp, double range);
    /// What must wait until the nodes have been initialised.
    void Settle(Time warmUp, double range, bool waited);
    void ReadBatteries();
    void Close();
    void Release();

    std::optional<rust::Box<ffi::Monitor>> m_core; ///< while it measures
    std::vector<std::shared_ptr<ScriptProbe>> m_scriptProbes;
    std::list<Probe> m_probes;
    std::vector<Ipv4Address> m_addresses;
    std::optional<ffi::Figures> m_figures;
    bool m_destroyed = false;
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_MONITOR_H
