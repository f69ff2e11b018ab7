// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MSDUS_H
#define MPAODV_MSDUS_H

#include "ns3/wifi-mpdu.h"

#include <vector>

namespace ns3::mpaodv
{

/// A packet in a frame. Where an access point relays it, its ends are not those of the frame.
struct Msdu
{
    Ptr<const Packet> packet;
    Mac48Address source;
    Mac48Address destination;
};

/// The packets in a frame, which under A-MSDU are several.
inline std::vector<Msdu>
MsdusIn(Ptr<const WifiMpdu> mpdu)
{
    std::vector<Msdu> msdus;
    for (const auto& [packet, subframe] : *ConstCast<WifiMpdu>(mpdu))
    {
        msdus.push_back({packet, subframe.GetSourceAddr(), subframe.GetDestinationAddr()});
    }
    const auto& header = mpdu->GetHeader();
    if (msdus.empty() && header.HasData())
    {
        msdus.push_back({mpdu->GetPacket(),
                         header.IsFromDs() ? header.GetAddr3() : header.GetAddr2(),
                         header.IsToDs() ? header.GetAddr3() : header.GetAddr1()});
    }
    return msdus;
}

} // namespace ns3::mpaodv

#endif
