// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_SCRIPT_PROBE_H
#define MPAODV_MEASURE_SCRIPT_PROBE_H

#include "reporter.h"
#include "watches.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mobility-model.h"

#include <memory>

namespace ns3::mpaodv
{

/**
 * Finds out what a scenario knows by itself, on one node of a user's script: which packets are
 * data, when they arrive, and how the node moves. It must be made before the node's Probe.
 */
class ScriptProbe : public std::enable_shared_from_this<ScriptProbe>
{
  public:
    ScriptProbe(Ptr<Node> node, ffi::Monitor& monitor);

    /// Counts the packets that a socket discards because there is no route, and follows the
    /// interfaces as they go down and up.
    void CountRefusals();
    void FollowMovement();

  private:
    void Offer(const Ipv4Header& header, Ptr<const Packet> packet);
    void Outgoing(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t);
    void Refused(Ptr<const Packet> packet, const Ipv4Header& header);
    void IpDrop(const Ipv4Header& header,
                Ptr<const Packet> packet,
                Ipv4L3Protocol::DropReason reason,
                Ptr<Ipv4> ip,
                uint32_t);
    void Arrived(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t);
    void Switched();
    void RadiosSwitched(bool on);
    void Steered(Ptr<const MobilityModel> mobility);

    /// The monitor, told that what follows happens here and now.
    ffi::Monitor& Here();

    Ptr<Node> m_node;
    ffi::Monitor& m_monitor;
    Reporter m_report;
    bool m_countsRefusals = false;
    bool m_radiosOn = true;
    Watches m_watches;
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_SCRIPT_PROBE_H
