// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SERIAL_NUMBER_H
#define MPAODV_SERIAL_NUMBER_H

// The number by which routers know the copies of a datagram.
//
// IP's identification is meant for that, but its 16 bits come round in a second on a fast link,
// while a copy may wait half a minute for a route. ns-3's UID is no better: an application may
// send one packet many times, and Wi-Fi's reassembly makes a new one. So a wider identification
// travels in a byte tag, which survives every kind of fragmentation and aggregation.

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <optional>

namespace ns3::mpaodv
{

/// @param count how many datagrams that node has numbered before
void AddSerialNumber(Packet& payload, const Ipv4Header& header, uint32_t node, uint64_t count);

std::optional<uint64_t> FindSerialNumber(const Packet& payload, const Ipv4Header& header);

/// A broadcast from a node that runs another protocol has none, and gets one that all nodes agree
/// on.
uint64_t SerialNumberOf(const Packet& payload, const Ipv4Header& header);

} // namespace ns3::mpaodv

#endif
