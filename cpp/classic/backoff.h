// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CLASSIC_BACKOFF_H
#define MPAODV_CLASSIC_BACKOFF_H

#include "ns3/wifi-mac.h"

namespace ns3::mpaodv
{

/// Makes a MAC without QoS back off before a frame even on an idle channel, as ns-2's does.
/// Otherwise two nodes that react to the same frame would send at the same instant.
void AlwaysBackOff(Ptr<WifiMac> mac);

} // namespace ns3::mpaodv

#endif // MPAODV_CLASSIC_BACKOFF_H
