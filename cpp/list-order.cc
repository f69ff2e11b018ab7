// SPDX-License-Identifier: GPL-2.0-only

#include "list-order.h"

#include "warning.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/ipv4-static-routing.h"

namespace ns3::mpaodv
{
namespace
{

/// Whether a static table has a route through a gateway, or else one to a whole subnet on a link.
bool
HasRoute(Ipv4StaticRouting& table, bool gateway)
{
    for (uint32_t i = 0; i < table.GetNRoutes(); ++i)
    {
        const auto route = table.GetRoute(i);
        const bool subnet = !route.IsHost() && route.GetInterface() != 0;
        if (gateway ? route.IsGateway() : subnet && !route.IsGateway())
        {
            return true;
        }
    }
    return false;
}

} // namespace

void
WarnOfShadowing(Ptr<Ipv4RoutingProtocol> top, const Ipv4RoutingProtocol& ours)
{
    auto list = DynamicCast<Ipv4ListRouting>(top);
    const auto name = ours.GetInstanceTypeId().GetName();
    bool above = true;
    for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); ++i)
    {
        int16_t priority;
        auto other = list->GetRoutingProtocol(i, priority);
        auto table = DynamicCast<Ipv4StaticRouting>(other);
        if (PeekPointer(other) == &ours)
        {
            above = false;
        }
        else if (above && table && HasRoute(*table, false))
        {
            Warn("static routing has a higher priority than " + name +
                 ", and sends packets for its own subnets straight onto the link, where only "
                 "neighbours get them");
        }
        else if (!above && (!table || HasRoute(*table, true)))
        {
            Warn(name + " takes every unicast packet, so the routes of " +
                 other->GetInstanceTypeId().GetName() +
                 ", which has a lower priority, are not used");
        }
    }
}

} // namespace ns3::mpaodv
