// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_LIST_ORDER_H
#define MPAODV_LIST_ORDER_H

#include "ns3/ipv4-routing-protocol.h"

namespace ns3::mpaodv
{

/// Warns, once for each case, where a list's order keeps packets from our protocol or from another.
/// @param top the node's routing protocol, which need not be a list
void WarnOfShadowing(Ptr<Ipv4RoutingProtocol> top, const Ipv4RoutingProtocol& ours);

} // namespace ns3::mpaodv

#endif
