// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_LINK_PROBE_H
#define MPAODV_MEASURE_LINK_PROBE_H

#include "push-out-probe.h"
#include "receipt-probe.h"
#include "reporter.h"
#include "watches.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/queue-disc.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <optional>

namespace ns3::mpaodv
{

/// The part of a Probe that watches one interface below IP: ARP, the queues and the device.
class LinkProbe
{
  public:
    LinkProbe(Ptr<Ipv4Interface> interface, Reporter report);

    /// After the simulation, empties the queues and reports what was there.
    void Search(const std::vector<Ipv4Address>& neighbours);

  private:
    void SearchDisc(Ptr<QueueDisc> disc);
    void SearchRadio(Ptr<WifiNetDevice> radio);
    void MacFull(Ptr<const Packet> packet);
    void ArpTimeout(Ptr<const Packet> packet);
    void QueueDrop(Ptr<const QueueDiscItem> item);
    void MacDrop(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void MacRefusal(Ptr<const Packet> packet);
    void Expired(Ptr<const WifiMpdu> mpdu);
    void PhyTx(Ptr<const Packet> packet, double);
    void WireFull(Ptr<const Packet> packet);
    void WireDrop(Ptr<const Packet> packet);

    Reporter m_report;
    Ptr<NetDevice> m_device;
    Ptr<ArpCache> m_arp;           ///< null on a link that needs no ARP
    Ptr<QueueDisc> m_queueDisc;    ///< null where the device's queue is the only one
    Ptr<const Packet> m_lastOnAir; ///< the last frame that the radio began to send
    std::optional<ReceiptProbe> m_receipts;
    std::optional<PushOutProbe> m_pushOuts;
    bool m_searching = false;
    Watches m_watches;
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_LINK_PROBE_H
