// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_LATE_START_H
#define MPAODV_LATE_START_H

#include "ns3/node.h"

namespace ns3::mpaodv
{

/**
 * Once the present event has ended, initialises what it has added to a node that is already
 * running.
 *
 * ns-3 initialises a node once. A stack that comes later never starts, and the queue disc that
 * Ipv4AddressHelper installs later crashes at its first packet, which would be one of ours.
 */
void InitializeAdditions(Ptr<Node> node);

} // namespace ns3::mpaodv

#endif
