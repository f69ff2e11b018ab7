// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_UNANSWERED_H
#define MPAODV_UNANSWERED_H

#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-mac.h"

#include <map>
#include <optional>

namespace ns3::mpaodv
{

/**
 * Counts each receiver's unanswered attempts in a row, up to the MAC's retry limit.
 *
 * The MAC may never report that limit itself: under Block Ack, with RTS on ns-3.37 or under
 * Minstrel, or when frames expire first.
 */
class Unanswered
{
  public:
    explicit Unanswered(Ptr<WifiMac> mac);

    /// Counts an attempt. `frame` is given if it awaited a plain ACK.
    /// @return whether the limit is reached, and the MAC cannot be relied on to say so
    bool Count(Mac48Address receiver, const WifiMacHeader* frame = nullptr);

    void Forget(Mac48Address receiver);

  private:
    struct Row
    {
        unsigned attempts{0};
        std::optional<uint16_t> firstFrame; ///< its sequence control
    };

    Ptr<WifiMac> m_mac;
    unsigned m_limit;
    bool m_macCountsUnderBlockAck;
    std::map<Mac48Address, Row> m_rows;
};

} // namespace ns3::mpaodv

#endif
