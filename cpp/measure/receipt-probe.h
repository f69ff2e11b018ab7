// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_RECEIPT_PROBE_H
#define MPAODV_MEASURE_RECEIPT_PROBE_H

#include "msdus.h"
#include "reporter.h"
#include "watches.h"

#include "ns3/wifi-mac.h"

#include <map>

namespace ns3::mpaodv
{

/**
 * The part of a LinkProbe that finds the packets which a MAC acknowledged and did not pass on.
 *
 * No trace reports them. So the sender's probe tells the receiver's of each acknowledgement, and
 * that one looks for the cause: a missing association, an overheard frame of the same number, an
 * unfinished reassembly, or a Block Ack agreement.
 */
class ReceiptProbe
{
  public:
    ReceiptProbe(Ptr<WifiMac> mac, Reporter report);
    ~ReceiptProbe();

    /// After the simulation, reports what Block Ack has held back.
    void Search();

  private:
    /// A packet's number in the ledger, and the nodes that it has been at.
    using Visit = std::pair<uint32_t, size_t>;

    /// A sender, and a TID or else -1.
    using Stream = std::pair<Mac48Address, int>;

    struct Balance
    {
        int held{0}; ///< acknowledged less passed on
        Time since;
        Time patience; ///< for how long its sender may still fill a gap before it
    };

    static Stream StreamOf(const WifiMacHeader& frame);

    void AckedByPeer(Ptr<const WifiMpdu> mpdu);
    void Acknowledged(const WifiMacHeader& frame, const Msdu& msdu, Ptr<WifiMac> sender);
    bool LacksAssociation(const WifiMacHeader& frame, const Msdu& msdu) const;
    bool LooksLikeOverheard(const WifiMacHeader& frame) const;
    bool WaitsForAnotherFragment(const WifiMacHeader& frame) const;
    void Heard(Ptr<const Packet> frame);
    void PassedOn(Ptr<const Packet> packet);
    void Queued(Ptr<const WifiMpdu> mpdu);

    Ptr<WifiMac> m_mac;
    Mac48Address m_address;
    Reporter m_report;
    std::map<Visit, Balance> m_balances; ///< those that are not zero
    /// The sequence number of each reassembly that has begun and not ended.
    std::map<Stream, uint16_t> m_reassembling;
    /// The sequence control of the last QoS frame heard for another receiver.
    std::map<Stream, uint16_t> m_overheard;
    Watches m_watches;
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_RECEIPT_PROBE_H
