// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_STOCK_AODV_H
#define MPAODV_STOCK_AODV_H

// What a script that also knows ns-3's own AODV needs. That module is known by its TypeIds alone,
// and need not be linked.

#include "ns3/object.h"

namespace ns3::mpaodv
{

/// Warns of each default that was changed for ns-3's AODV and not for our protocol, unless some
/// node runs ns-3's.
void WarnOfStockDefaults(const Object& ours);

/**
 * Has each node that runs ns-3's AODV find its own headers in our messages, from now on. Under
 * Packet::EnableChecking, it would abort on removing them from a packet whose metadata names ours.
 */
void RelabelAtStockNodes();

} // namespace ns3::mpaodv

#endif
