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
 * FlowMonitor counts a packet as lost when it has not seen it for MaxPerHopDelay, and again when
 * it is dropped. So a packet that has waited that long loses FlowMonitor's tag.
 */
Ptr<const Packet> CountedAsLostOnce(Ptr<const Packet> packet, Time waited);

} // namespace ns3::mpaodv

#endif
