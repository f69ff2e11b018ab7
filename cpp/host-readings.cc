// SPDX-License-Identifier: GPL-2.0-only

// The node's battery and load, for the protocols that route by them.

#include "energy-sources.h"
#include "host.h"
#include "warning.h"

#include "ns3/mpaodv-battery-helper.h"
#include "ns3/node-list.h"

#include <algorithm>
#include <limits>

namespace ns3::mpaodv
{

void
Host::TakeReadings(ffi::Router& router)
{
    if (!router.needs_energy() && !router.needs_load())
    {
        return;
    }
    ffi::Readings readings{std::numeric_limits<double>::infinity(), 0, 0};
    if (router.needs_energy())
    {
        readings.joules = MpAodvBatteryHelper::GetRemainingJoules(m_ipv4->GetObject<Node>());
    }
    // A node with several radios reports their mean.
    for (const auto& sensor : m_loadSensors)
    {
        readings.busy += sensor->GetBusyTime().GetNanoSeconds() / m_loadSensors.size();
        readings.queue_fill += sensor->GetQueueFill() / m_loadSensors.size();
    }
    router.set_readings(readings);
}

/// This waits for a search, because a script may install its batteries at any time before.
void
Host::WarnOfNoEnergy()
{
    const auto mains = [](auto node) { return EnergySourcesOf(node).empty(); };
    if ((*m_router)->needs_energy() && std::all_of(NodeList::Begin(), NodeList::End(), mains))
    {
        Warn(m_protocol.GetInstanceTypeId().GetName() +
             " ranks routes by energy, but finds no energy source on any node and takes them all "
             "for mains-powered: set battery_j in a study, and in a script use "
             "MpAodvBatteryHelper or aggregate each source to its node");
    }
}

void
Host::AttachLoadSensor(Ptr<NetDevice> device)
{
    if (auto sensor = Router().needs_load() ? LoadSensor::Attach(device) : nullptr)
    {
        m_loadSensors.push_back(std::move(sensor));
    }
}

} // namespace ns3::mpaodv
