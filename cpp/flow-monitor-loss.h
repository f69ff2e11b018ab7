// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_FLOW_MONITOR_LOSS_H
#define MPAODV_FLOW_MONITOR_LOSS_H

// Keeps FlowMonitor from counting a packet twice.
//
// It counts a packet as lost at each drop, and then overlooks a copy that arrives. So it must not
// see the drop of a packet that has a copy. That takes a view of all nodes, which only these
// reports have: no router learns anything from it.

#include "ns3/ipv4-header.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <functional>

namespace ns3::mpaodv::flow_monitor
{

void NoteCopy(const Packet& payload, const Ipv4Header& header);
void NoteArrival(const Packet& payload, uint64_t serial, uint8_t ttl);
/// If the same frame has arrived, its packet now has a copy.
void NoteTakenBack(const Packet& payload, const Ipv4Header& header);

/**
 * Has `report` fire IP's Drop trace, at once unless FlowMonitor watches the packet.
 * @param waited for how long FlowMonitor has not seen the packet
 * @param hasBeenSent whether it has been on a link, whose sender may yet take it back
 */
void ReportDrop(Ptr<const Packet> payload,
                const Ipv4Header& header,
                Time waited,
                bool hasBeenSent,
                std::function<void(Ptr<const Packet>)> report);

} // namespace ns3::mpaodv::flow_monitor

#endif
