// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-monitor-helper.h"

#include "measure/monitor.h"

#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iostream>

namespace ns3
{
namespace
{

void
Write(const std::string& path, const rust::String& text)
{
    std::ofstream file(path);
    file << text;
    file.close();
    if (file.fail())
    {
        const std::string cause = std::strerror(errno);
        // The run may have taken hours.
        std::cerr << text;
        NS_FATAL_ERROR("mpaodv: cannot write the figures above to \"" << path << "\": " << cause);
    }
}

} // namespace

void
MpAodvMonitorHelper::SetRange(double metres)
{
    NS_ABORT_MSG_IF(m_monitor && !m_monitor->IsOver(),
                    "mpaodv: call the monitor's SetRange before InstallAll");
    NS_ABORT_MSG_UNLESS(std::isfinite(metres) && metres > 0,
                        "mpaodv: a radio cannot have a range of " << metres << " m");
    m_range = metres;
}

void
MpAodvMonitorHelper::SetWarmUp(Time warmUp)
{
    NS_ABORT_MSG_IF(m_monitor && !m_monitor->IsOver(),
                    "mpaodv: call the monitor's SetWarmUp before InstallAll");
    NS_ABORT_MSG_IF(warmUp.IsStrictlyNegative(),
                    "mpaodv: a warm-up cannot last " << warmUp.As(Time::S));
    m_warmUp = warmUp;
}

void
MpAodvMonitorHelper::InstallAll()
{
    m_monitor = mpaodv::Monitor::Install(m_warmUp, m_range);
}

std::map<std::string, double>
MpAodvMonitorHelper::GetMetrics() const
{
    std::map<std::string, double> metrics;
    for (const auto& metric : Installed().GetFigures().metrics)
    {
        metrics.emplace(metric.name, metric.value);
    }
    return metrics;
}

void
MpAodvMonitorHelper::Print(std::ostream& stream) const
{
    stream << Installed().GetFigures().text;
}

void
MpAodvMonitorHelper::WriteJson(const std::string& path) const
{
    Write(path, Installed().GetFigures().json);
}

void
MpAodvMonitorHelper::WriteCsv(const std::string& path) const
{
    Write(path, Installed().GetFigures().csv);
}

mpaodv::Monitor&
MpAodvMonitorHelper::Installed() const
{
    NS_ABORT_MSG_UNLESS(m_monitor, "mpaodv: call the monitor's InstallAll before Simulator::Run");
    return *m_monitor;
}

} // namespace ns3
