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

/// The data frames for a receiver, each with its queue, even while the MAC may not send them.
inline std::vector<std::pair<Ptr<WifiMacQueue>, Ptr<WifiMpdu>>>
QueuedFor(Ptr<WifiMac> mac, Mac48Address receiver)
{
    std::vector<std::pair<Ptr<WifiMacQueue>, Ptr<WifiMpdu>>> frames;
    WifiMacHeader like(mac->GetQosSupported() ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
    like.SetAddr1(receiver);
    auto add = [&](AcIndex ac) {
        auto queue = mac->GetTxopQueue(ac);
        const auto id = WifiMacQueueContainer::GetQueueId(Create<WifiMpdu>(Create<Packet>(), like));
        for (auto mpdu = queue->PeekByQueueId(id); mpdu; mpdu = queue->PeekByQueueId(id, mpdu))
        {
            frames.emplace_back(queue, mpdu);
        }
    };
    if (!like.IsQosData())
    {
        add(AC_BE_NQOS);
    }
    for (uint8_t tid = 0; like.IsQosData() && tid < 8; ++tid)
    {
        like.SetQosTid(tid);
        add(QosUtilsMapTidToAc(tid));
    }
    return frames;
}

} // namespace ns3::mpaodv

#endif
