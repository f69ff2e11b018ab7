// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_RADIO_SWITCH_H
#define MPAODV_RADIO_SWITCH_H

#include "ns3/wifi-net-device.h"

namespace ns3::mpaodv
{

/// Switching off empties the MAC's queues and reports nothing, so this puts the frames back.
void SwitchOffAndKeepFrames(Ptr<WifiNetDevice> device);

} // namespace ns3::mpaodv

#endif
