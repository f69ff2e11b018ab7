// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CLASSIC_ROUTING_FIRST_H
#define MPAODV_CLASSIC_ROUTING_FIRST_H

#include "ns3/ipv4-header.h"
#include "ns3/net-device-container.h"

namespace ns3::mpaodv
{

/// Whether what follows the IP header of a UDP packet is a routing protocol's.
using IsRoutingUdp = bool (*)(Ptr<const Packet> payload, const Ipv4Header& header);

/**
 * Has each radio's queue serve routing packets before data, and drop its last data frame to make
 * room for one. The frames stay in the MAC, where a protocol can take them back or count them.
 * The nodes must have IP, and no queue disc. Each gets one, whose trace `MacQueueFull` tells of
 * the packets that find no room or lose it.
 */
void ServeRoutingFirst(const NetDeviceContainer& devices, IsRoutingUdp isRoutingUdp);

} // namespace ns3::mpaodv

#endif // MPAODV_CLASSIC_ROUTING_FIRST_H
