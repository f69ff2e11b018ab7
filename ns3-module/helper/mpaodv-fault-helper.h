// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_FAULT_HELPER_H
#define MPAODV_FAULT_HELPER_H

#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <string>

namespace ns3
{

/**
 * @ingroup mpaodv
 * Makes nodes fail or misbehave, under the protocols of this module and under ns-3's AODV, OLSR and
 * DSDV. Call it before Simulator::Run, so that the monitor can tell why their packets are lost.
 */
class MpAodvFaultHelper
{
  public:
    /// The signature of the trace source `/NodeList/i/$ns3::MpAodvFaults/Switch`.
    /// @param on whether the node's radios are now on
    using SwitchTracedCallback = void (*)(bool on);

    /// The signature of the trace source `/NodeList/i/$ns3::MpAodvFaults/Drop`.
    /// @param packet the packet, without its IP header
    /// @param reason "selfish_node" or "black_hole"
    using DropTracedCallback = void (*)(Ptr<const Packet> packet, const std::string& reason);

    /// Switches the nodes' Wi-Fi radios off for a time. The layers above go on running.
    /// @param nodes the nodes
    /// @param from when the radios go off, once the frame in hand is done
    /// @param until when they come on again
    static void SwitchOff(const NodeContainer& nodes, Time from, Time until = Time::Max());

    /// Has the nodes route as usual, but drop data that they should forward.
    /// @param nodes the nodes
    /// @param share the chance that each packet is dropped, from 0 to 1
    static void MakeSelfish(const NodeContainer& nodes, double share = 1);

    /// Has the nodes answer every request with a fresh, short route, and drop the data that comes.
    /// Under a protocol that has no requests, they only drop.
    /// @param nodes the nodes
    static void MakeBlackHole(const NodeContainer& nodes);
};

} // namespace ns3

#endif
