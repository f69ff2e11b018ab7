// SPDX-License-Identifier: GPL-2.0-only

// The node's battery, load, motion and signals, for the protocols that route by them.

#include "energy-sources.h"
#include "host.h"
#include "warning.h"

#include "ns3/mobility-model.h"
#include "ns3/mpaodv-battery-helper.h"
#include "ns3/node-list.h"

#include <algorithm>
#include <array>
#include <limits>

namespace ns3::mpaodv
{
namespace
{

std::array<double, 3>
Coordinates(const Vector& vector)
{
    return {vector.x, vector.y, vector.z};
}

} // namespace

void
Host::TakeReadings(const Signal& signal)
{
    if (!m_needs.energy && !m_needs.load && !m_needs.signal && !m_needs.motion)
    {
        return;
    }
    ffi::Readings readings{};
    if (signal)
    {
        // The protocol hears of a frame before it gets what the frame holds.
        for (const auto& [interface, sensor] : m_signalSensors)
        {
            sensor->Flush();
        }
        readings.has_signal = true;
        readings.signal = *signal;
    }
    readings.joules = m_needs.energy
                          ? MpAodvBatteryHelper::GetRemainingJoules(m_ipv4->GetObject<Node>())
                          : std::numeric_limits<double>::infinity();
    if (const auto mobility = m_needs.motion ? m_ipv4->GetObject<MobilityModel>() : nullptr)
    {
        readings.has_motion = true;
        // A waypoint model brings its velocity up to date only when asked for its position.
        readings.position = Coordinates(mobility->GetPosition());
        readings.velocity = Coordinates(mobility->GetVelocity());
    }
    // A node with several radios reports their mean.
    for (const auto& sensor : m_loadSensors)
    {
        readings.busy += sensor->GetBusyTime().GetNanoSeconds() / m_loadSensors.size();
        readings.queue_fill += sensor->GetQueueFill() / m_loadSensors.size();
    }
    (*m_router)->set_readings(readings);
}

/// This waits for a search, because a script may install its batteries at any time before.
void
Host::WarnOfNoEnergy()
{
    const auto mains = [](auto node) { return EnergySourcesOf(node).empty(); };
    if (m_needs.energy && std::all_of(NodeList::Begin(), NodeList::End(), mains))
    {
        Warn(m_protocol.GetInstanceTypeId().GetName() +
             " ranks routes by energy, but finds no energy source on any node and takes them all "
             "for mains-powered: set battery_j in a study, and in a script use "
             "MpAodvBatteryHelper or aggregate each source to its node");
    }
}

void
Host::AttachSensors(uint32_t interface)
{
    const auto device = m_ipv4->GetNetDevice(interface);
    if (auto sensor = m_needs.load ? LoadSensor::Attach(device) : nullptr)
    {
        m_loadSensors.push_back(std::move(sensor));
    }
    auto heard = [this, interface](const Address& mac, const ffi::Signal& signal) {
        if (const auto from = m_addressBook.Find(interface, mac); from.address != 0)
        {
            Run(Router().heard(NowNs(), from, signal));
        }
    };
    if (auto sensor = m_needs.signal ? SignalSensor::Attach(device, heard) : nullptr)
    {
        m_signalSensors.emplace(interface, std::move(sensor));
    }
}

Signal
Host::SignalOf(uint32_t interface, const Packet& frame, const Address& mac) const
{
    const auto sensor = m_signalSensors.find(interface);
    return sensor == m_signalSensors.end() ? Signal() : sensor->second->SignalOf(frame, mac);
}

} // namespace ns3::mpaodv
