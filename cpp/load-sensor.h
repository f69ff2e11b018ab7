// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_LOAD_SENSOR_H
#define MPAODV_LOAD_SENSOR_H

#include "ns3/net-device.h"
#include "ns3/nstime.h"

#include <memory>

namespace ns3::mpaodv
{

/// Measures how busy a Wi-Fi device's channel is, and how full its queue.
class LoadSensor
{
  public:
    /// Null unless the device is a Wi-Fi device.
    static std::unique_ptr<LoadSensor> Attach(Ptr<NetDevice> device);

    virtual ~LoadSensor() = default;

    /// For how long so far the radio has sent, received, sensed a carrier or been held by the NAV.
    /// The PHY reports a reception or a carrier only once it is over.
    virtual Time GetBusyTime() const = 0;
    /// The fill of the MAC's fullest queue, from 0 to 1.
    virtual double GetQueueFill() const = 0;
};

} // namespace ns3::mpaodv

#endif
