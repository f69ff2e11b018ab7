// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SIGNAL_SENSOR_H
#define MPAODV_SIGNAL_SENSOR_H

#include "ffi.h"

#include "ns3/net-device.h"
#include "ns3/packet.h"

#include <functional>
#include <memory>
#include <optional>

namespace ns3::mpaodv
{

/// Measures the signal of each frame that a Wi-Fi device decodes, whomever it is for.
class SignalSensor
{
  public:
    /// Gets the radio that sent a frame, in the instant in which the frame ends.
    using Listener = std::function<void(const Address&, const ffi::Signal&)>;

    /// Null unless the device is a Wi-Fi device.
    static std::unique_ptr<SignalSensor> Attach(Ptr<NetDevice> device, Listener listener);

    virtual ~SignalSensor() = default;

    /// The signal of a packet that the device is passing up, if it has just come straight from
    /// `sender`. The PHY measures an A-MPDU only after its packets have gone up.
    virtual std::optional<ffi::Signal> SignalOf(const Packet& packet,
                                                const Address& sender) const = 0;

    /// Calls the listener now, where it would be called once the PHY has returned.
    virtual void Flush() = 0;
};

} // namespace ns3::mpaodv

#endif
