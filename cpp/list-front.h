// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_LIST_FRONT_H
#define MPAODV_LIST_FRONT_H

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv4.h"

namespace ns3::mpaodv
{

/**
 * Lets a member of an Ipv4ListRouting see the packets for its own node and for its subnets.
 *
 * A list delivers these without asking its members, so the router could neither stop a duplicate
 * nor learn that its flow is alive. If the node's routing protocol is a list, this puts before it
 * another, which has the same members and passes on everything else.
 * @return whether it is a list
 */
bool TakeArrivalsFromList(Ptr<Ipv4> ipv4, Ptr<Ipv4RoutingProtocol> member);

} // namespace ns3::mpaodv

#endif
