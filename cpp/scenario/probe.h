// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_PROBE_H
#define MPAODV_SCENARIO_PROBE_H

#include "reporter.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface-container.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/queue-disc.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

namespace ns3::mpaodv::scenario
{

/// Tells the observer what each layer of one node does with packets, and changes only their trails.
class Probe
{
  public:
    /// The device must have its address already.
    Probe(Ptr<WifiNetDevice> device, Observer& observer);
    Probe(const Probe&) = delete;

    /// Has the MAC report the frames that have expired unnoticed, in events scheduled for now.
    void ExpireFrames();

    /// Reports what is left in the battery, if there is one.
    void ReadBattery();

    /// After the simulation, empties the node's buffers and queues and reports what was there.
    void Search(const Ipv4InterfaceContainer& neighbours);

  private:
    void IpTx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface);
    void IpRx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface);
    void IpDeliver(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t);
    void StockAodvDefers(Ptr<const Packet> packet);
    void PhyTx(Ptr<const Packet> packet, double);
    void RoutingDrop(Ptr<const Packet> packet, const Ipv4Header&, const std::string& reason);
    void IpDrop(const Ipv4Header&,
                Ptr<const Packet> packet,
                Ipv4L3Protocol::DropReason reason,
                Ptr<Ipv4>,
                uint32_t);
    void ArpRefusal(Ptr<const Packet> packet);
    void ArpTimeout(Ptr<const Packet> packet);
    void QueueDrop(Ptr<const QueueDiscItem> item);
    void QueueFull(Ptr<const Packet> packet);
    void MacDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void Discovery(Ipv4Address, const std::string& purpose, const std::string& stage);
    void RouteChanged(const RouteChange& route);
    void LinkBreak(Ipv4Address);
    void Count(const std::string& name, double amount);

    Reporter m_report;
    Ptr<WifiNetDevice> m_device;
    Ptr<ArpCache> m_arp;
    Ptr<QueueDisc> m_queueDisc; ///< null where the MAC's queue is the only one
    Ptr<WifiMacQueue> m_macQueue;
    Ptr<const Packet> m_lastOnAir; ///< the last frame that the radio began to send
    bool m_searching = false;
};

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_PROBE_H
