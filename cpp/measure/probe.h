// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_PROBE_H
#define MPAODV_MEASURE_PROBE_H

#include "link-probe.h"
#include "reporter.h"
#include "watches.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mpaodv-routing-protocol.h"

#include <list>

namespace ns3::mpaodv
{

/// Tells the observer what each layer of one node does with packets, and changes only their trails.
class Probe
{
  public:
    /// The node must have its addresses and batteries already.
    Probe(Ptr<Node> node, ffi::Observer& observer);

    /// Reports what is left in the battery, if MpAodvBatteryHelper has installed one.
    void ReadBattery();

    /// After the simulation, empties the node's buffers and queues and reports what was there.
    void Search(const std::vector<Ipv4Address>& neighbours);

  private:
    void IpTx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface);
    void IpRx(Ptr<const Packet> packet, Ptr<Ipv4> ip, uint32_t interface);
    void StockAodvDefers(Ptr<const Packet> packet, Ptr<Ipv4> ip);
    void RoutingDrop(Ptr<const Packet> packet, const Ipv4Header&, const std::string& reason);
    void IpDrop(const Ipv4Header&,
                Ptr<const Packet> packet,
                Ipv4L3Protocol::DropReason reason,
                Ptr<Ipv4>,
                uint32_t);
    void ArpRefusal(Ptr<const Packet> packet);
    void QueueFull(Ptr<const Packet> packet);
    void RadioFlat();
    void Switched(bool);
    void FaultyDrop(Ptr<const Packet> packet, const std::string& reason);
    void Discovery(Ipv4Address, const std::string& purpose, const std::string& stage);
    void RouteChanged(const RouteChange& route);
    void LinkBreak(Ipv4Address);
    void Count(const std::string& name, double amount);

    Reporter m_report;
    Ptr<Node> m_node;
    std::string m_protocol;
    bool m_hasBattery = false;
    std::list<LinkProbe> m_links;
    Watches m_watches;
};

/// Every address of a node but the loopback's.
std::vector<Ipv4Address> AddressesOf(Ptr<Node> node);

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_PROBE_H
