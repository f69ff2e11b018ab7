// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_REFUSALS_H
#define MPAODV_MEASURE_REFUSALS_H

#include "ns3/ipv4.h"
#include "ns3/packet.h"

#include <functional>

namespace ns3::mpaodv
{

using Refused = std::function<void(Ptr<const Packet>, const Ipv4Header&)>;

/**
 * Reports each packet for which RouteOutput finds no route, from now on.
 *
 * A socket discards such a packet, and no trace fires. Leaving it out would flatter a proactive
 * protocol, which would be judged only on the packets that it had a route for.
 *
 * @param switched is called when an interface has gone up or down, which no trace tells either
 */
void WatchRefusals(Ptr<Ipv4> ip, Refused refused, std::function<void()> switched);

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_REFUSALS_H
