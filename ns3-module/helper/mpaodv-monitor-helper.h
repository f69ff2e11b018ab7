// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MONITOR_HELPER_H
#define MPAODV_MONITOR_HELPER_H

#include "ns3/nstime.h"

#include <map>
#include <memory>
#include <ostream>
#include <string>

namespace ns3
{

namespace mpaodv
{
class Monitor;
}

/**
 * @ingroup mpaodv
 * Gives a script the metrics of `mpaodv compare`, with the fate of every packet, under the
 * protocols of this module and under ns-3's AODV, OLSR and DSDV.
 *
 * Install it before Simulator::Run, and read it afterwards but before Simulator::Destroy. The first
 * reading ends the simulation for good, because it searches the queues for packets in flight.
 */
class MpAodvMonitorHelper
{
  public:
    /// Adds the metrics that need to know who can hear whom: reachability, breaks and routes.
    /// @param metres how far every radio reaches
    void SetRange(double metres);

    /// @param warmUp what is sent before this time is not counted
    void SetWarmUp(Time warmUp);

    /// Watches every node that has an IPv4 stack when the simulation starts. After
    /// Simulator::Destroy, call it again for the next simulation.
    void InstallAll();

    /// @return by name, every metric that applies to this run
    std::map<std::string, double> GetMetrics() const;

    /// @param stream gets a line for each metric, to be read by people
    void Print(std::ostream& stream) const;

    /// @param path the file to write or replace, with `protocol`, `run` and an object `metrics`
    void WriteJson(const std::string& path) const;

    /// @param path the file to write or replace, with the columns protocol, run, metric and value
    void WriteCsv(const std::string& path) const;

  private:
    friend class MpAodvStudyHelper;

    /// @return the monitor, which must have been installed
    mpaodv::Monitor& Installed() const;

    double m_range{0};                          ///< in metres, or 0 if unknown
    Time m_warmUp;                              ///< when counting begins
    std::shared_ptr<mpaodv::Monitor> m_monitor; ///< null until it is installed
};

} // namespace ns3

#endif
