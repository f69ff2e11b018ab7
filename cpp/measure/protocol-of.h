// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_PROTOCOL_OF_H
#define MPAODV_MEASURE_PROTOCOL_OF_H

#include "ns3/node.h"

#include <string>

namespace ns3::mpaodv
{

/// A node's protocol as `mpaodv protocols` names it, or nothing for any other routing.
std::string ProtocolOf(Ptr<Node> node);

/// What is aggregated to a node under a TypeId, whose module need not be linked.
Ptr<Object> FindAggregate(Ptr<Node> node, const std::string& type);

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_PROTOCOL_OF_H
