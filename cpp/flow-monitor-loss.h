// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_FLOW_MONITOR_LOSS_H
#define MPAODV_FLOW_MONITOR_LOSS_H

#include "ns3/nstime.h"
#include "ns3/packet.h"

namespace ns3::mpaodv
{

/**
 * A dropped packet as IP's Drop trace should show it.
 *
 * FlowMonitor counts a packet as lost when it has not seen it for MaxPerHopDelay, and again at
 * each drop, after which it overlooks a copy that arrives. So a packet loses FlowMonitor's tag if
 * it has waited that long, or has been sent over a link and so may have a copy elsewhere.
 */
Ptr<const Packet> CountedAsLostOnce(Ptr<const Packet> packet, Time waited, bool hasBeenSent);

} // namespace ns3::mpaodv

#endif
