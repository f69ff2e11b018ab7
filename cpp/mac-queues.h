// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MAC_QUEUES_H
#define MPAODV_MAC_QUEUES_H

#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"

#include <vector>

namespace ns3::mpaodv
{

/// The send queues of a MAC: one for each access category, or just one without QoS.
inline std::vector<Ptr<WifiMacQueue>>
MacQueues(Ptr<WifiMac> mac)
{
    if (!mac->GetQosSupported())
    {
        return {mac->GetTxopQueue(AC_BE_NQOS)};
    }
    return {mac->GetTxopQueue(AC_BE),
            mac->GetTxopQueue(AC_BK),
            mac->GetTxopQueue(AC_VI),
            mac->GetTxopQueue(AC_VO)};
}

} // namespace ns3::mpaodv

#endif
