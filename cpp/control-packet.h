// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CONTROL_PACKET_H
#define MPAODV_CONTROL_PACKET_H

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <vector>

namespace ns3::mpaodv
{

/// Cuts a received frame down to its IP payload, and returns the header.
Ipv4Header TakeIpHeader(Ptr<Packet> frame);

/// Whether an IP payload is a UDP datagram for the control port.
bool IsControl(Ptr<const Packet> payload, const Ipv4Header& header);

/// The message in such a payload.
std::vector<uint8_t> UnwrapControl(Ptr<const Packet> payload);

/// A packet that holds a message, and prints it.
Ptr<Packet> MakeControl(const uint8_t* bytes, size_t size);

/// Puts a UDP header before a message, and returns the IP header to send it with.
Ipv4Header WrapControl(Ptr<Packet> message, Ipv4Address from, Ipv4Address to, uint8_t ttl);

} // namespace ns3::mpaodv

#endif
