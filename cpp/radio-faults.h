// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_RADIO_FAULTS_H
#define MPAODV_RADIO_FAULTS_H

#include "ns3/wifi-net-device.h"

namespace ns3::mpaodv
{

/// Whether the MAC would fragment a packet of the device's MTU.
bool Fragments(Ptr<WifiNetDevice> radio);

/// Warns of the faults of ns-3 that a radio's settings expose, which docs/radios.md describes.
void WarnOfRadio(Ptr<WifiNetDevice> radio);

/// Warns of the fault that a device exposes once it overhears.
void WarnOfOverhearing(Ptr<NetDevice> device);

} // namespace ns3::mpaodv

#endif
