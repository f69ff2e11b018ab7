// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_RADIO_FEEDBACK_H
#define MPAODV_RADIO_FEEDBACK_H

#include "ns3/address.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"

#include <functional>
#include <memory>
#include <vector>

namespace ns3::mpaodv
{

/// Reports the fate of a Wi-Fi device's unicasts, and takes back those that cannot be delivered.
class RadioFeedback
{
  public:
    /// Each is called outside the MAC's own call stack.
    struct Listener
    {
        /// Whether frames for this receiver are the router's business.
        std::function<bool(const Address&)> knows;
        std::function<void(const Address&)> acknowledged;
        /// Gets the IP packets that failed or were queued behind one that did, in order.
        std::function<void(const Address&, const std::vector<Ptr<Packet>>&)> failed;
        /// Gets the attempts at each frame, and whether it was acknowledged. If this is empty, they
        /// are not counted.
        std::function<void(const Address&, uint32_t, bool)> transmitted;
    };

    /// Null unless the device is a Wi-Fi device.
    static std::unique_ptr<RadioFeedback> Attach(Ptr<NetDevice> device, Listener listener);

    virtual ~RadioFeedback() = default;

    /// Whether an acknowledgement comes from the next hop. A station's come from its access point.
    virtual bool HearsFromNextHops() const = 0;
};

} // namespace ns3::mpaodv

#endif
