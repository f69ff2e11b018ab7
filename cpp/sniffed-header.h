// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SNIFFED_HEADER_H
#define MPAODV_SNIFFED_HEADER_H

#include "ns3/ampdu-subframe-header.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-phy.h"

namespace ns3::mpaodv
{

/// The MAC header of a frame from the PHY's MonitorSnifferRx trace.
inline WifiMacHeader
SniffedHeader(Ptr<const Packet> frame, const MpduInfo& mpdu)
{
    if (mpdu.type != NORMAL_MPDU)
    {
        const auto delimiter = AmpduSubframeHeader().GetSerializedSize();
        frame = frame->CreateFragment(delimiter, frame->GetSize() - delimiter);
    }
    WifiMacHeader header;
    frame->PeekHeader(header);
    return header;
}

} // namespace ns3::mpaodv

#endif
