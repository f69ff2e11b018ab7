// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_GATEWAY_HELPER_H
#define MPAODV_GATEWAY_HELPER_H

#include "ns3/ipv4-address.h"
#include "ns3/net-device.h"

namespace ns3
{

/**
 * @ingroup mpaodv
 * Joins an ad hoc network to networks whose nodes do not run its protocol (RFC 3561, sections 7
 * and 8). The gateway answers searches for their addresses, and searches on their behalf.
 *
 * It works under every protocol of this module. The nodes behind the gateway need a route to the
 * ad hoc network through it, such as a default route.
 */
class MpAodvGatewayHelper
{
  public:
    /// Makes a node the gateway to the subnet of one of its devices. The protocol no longer runs
    /// on that device.
    /// @param outer the device that leads out of the ad hoc network
    static void Install(Ptr<NetDevice> outer);

    /// As Install, and also makes the node the gateway to a network beyond that subnet.
    /// @param outer the device that leads out of the ad hoc network
    /// @param network the network's address, or 0.0.0.0 with the mask /0 for all that are not on
    ///        the node's other devices
    /// @param mask its mask
    /// @param nextHop the router on the device's link that leads there
    static void AddNetwork(Ptr<NetDevice> outer,
                           Ipv4Address network,
                           Ipv4Mask mask,
                           Ipv4Address nextHop);
};

} // namespace ns3

#endif
