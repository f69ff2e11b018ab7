// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_INDEXED_PHY_H
#define MPAODV_INDEXED_PHY_H

#include "ns3/type-id.h"

namespace ns3::mpaodv
{

/// The type of a YansWifiPhy that sends through its channel's ChannelIndex.
TypeId IndexedPhyType();

} // namespace ns3::mpaodv

#endif // MPAODV_INDEXED_PHY_H
