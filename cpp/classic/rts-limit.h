// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_RTS_LIMIT_H
#define MPAODV_RTS_LIMIT_H

#include "ns3/wifi-net-device.h"

namespace ns3::mpaodv
{

/// Makes the MAC drop a frame after seven unanswered RTSs, as the standard and ns-2 do.
/// Before ns-3.44 it goes on until the frame expires, and the whole queue waits behind it.
void LimitRts(Ptr<WifiNetDevice> device);

} // namespace ns3::mpaodv

#endif // MPAODV_RTS_LIMIT_H
