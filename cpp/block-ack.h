// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_BLOCK_ACK_H
#define MPAODV_BLOCK_ACK_H

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/qos-txop.h"
#include "ns3/wifi-mac.h"

#include <type_traits>

namespace ns3::mpaodv
{

/// A MAC's Block Ack agreements. This is how ns-3.37 keeps them.
template <typename Mac = WifiMac, typename = void>
struct BlockAck
{
    /// Whether a receiver counts an agreement as made only once its answer is acknowledged.
    static constexpr bool RECEIVER_AGREES_LATE = true;

    template <typename Exchange = HtFrameExchangeManager>
    static bool CoversReceived(Ptr<Mac> mac, const WifiMacHeader& frame)
    {
        auto exchange = DynamicCast<Exchange>(mac->GetFrameExchangeManager());
        return exchange && frame.IsQosData() &&
               exchange->GetBaAgreementEstablished(frame.GetAddr2(), frame.GetQosTid());
    }

    static bool CoversSent(Ptr<Mac> mac, const WifiMacHeader& frame)
    {
        return frame.IsQosData() &&
               mac->GetQosTxop(frame.GetQosTid())
                   ->GetBaAgreementEstablished(frame.GetAddr1(), frame.GetQosTid());
    }
};

/// And this is how later versions do.
template <typename Mac>
struct BlockAck<Mac, std::void_t<decltype(&Mac::GetBaAgreementEstablishedAsRecipient)>>
{
    static constexpr bool RECEIVER_AGREES_LATE = false;

    static bool CoversReceived(Ptr<Mac> mac, const WifiMacHeader& frame)
    {
        return frame.IsQosData() &&
               mac->GetBaAgreementEstablishedAsRecipient(frame.GetAddr2(), frame.GetQosTid());
    }

    static bool CoversSent(Ptr<Mac> mac, const WifiMacHeader& frame)
    {
        return frame.IsQosData() &&
               mac->GetBaAgreementEstablishedAsOriginator(frame.GetAddr1(), frame.GetQosTid());
    }
};

} // namespace ns3::mpaodv

#endif
