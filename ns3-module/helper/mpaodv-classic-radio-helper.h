// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CLASSIC_RADIO_HELPER_H
#define MPAODV_CLASSIC_RADIO_HELPER_H

#include "ns3/net-device-container.h"

namespace ns3
{

/**
 * @ingroup mpaodv
 * Makes Wi-Fi devices behave as ns-2's do, under any routing protocol: a backoff before every
 * frame, RTS and CTS before every unicast, capture at 10 dB, and one queue of 50 packets that
 * serves routing first.
 *
 * It is the radio's half of the classic base, whose other half is the attribute `Base`. The power,
 * the thresholds and the bit rate stay as the script has set them.
 */
class MpAodvClassicRadioHelper
{
  public:
    /// @param devices Wi-Fi devices that have been given their IP addresses
    static void Install(const NetDeviceContainer& devices);
};

} // namespace ns3

#endif
