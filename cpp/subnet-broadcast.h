// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SUBNET_BROADCAST_H
#define MPAODV_SUBNET_BROADCAST_H

#include "ns3/ipv4.h"

namespace ns3::mpaodv
{

inline bool
IsSubnetBroadcast(const Ipv4& ipv4, Ipv4Address address, uint32_t interface)
{
    for (uint32_t j = 0; j < ipv4.GetNAddresses(interface); ++j)
    {
        const auto own = ipv4.GetAddress(interface, j);
        if (address == own.GetBroadcast() && own.GetMask().GetPrefixLength() <= 30)
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3::mpaodv

#endif
