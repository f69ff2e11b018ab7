// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CLASSIC_CAPTURE_H
#define MPAODV_CLASSIC_CAPTURE_H

#include "ns3/wifi-phy.h"

namespace ns3::mpaodv
{

/**
 * Has a radio receive as ns-2's does. It stays with the first frame that it senses, even one that
 * is too weak to decode, and gets it only if it is `marginDb` stronger than each that overlaps it.
 * After a collision it receives nothing until the longer frame has ended, and it answers no RTS or
 * CTS that a sensed frame has overlapped.
 *
 * The radio's preamble detection goes on deciding which frames are strong enough to decode, and
 * its error model goes on losing frames. A frame must also be `marginDb` above the noise.
 */
void ReceiveByCapture(Ptr<WifiPhy> phy, double marginDb);

} // namespace ns3::mpaodv

#endif // MPAODV_CLASSIC_CAPTURE_H
