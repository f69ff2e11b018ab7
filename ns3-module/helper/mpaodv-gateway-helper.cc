// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-gateway-helper.h"

#include "gateway.h"

#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/node.h"

namespace ns3
{
namespace
{

void
LeadOut(Ptr<NetDevice> outer, const std::vector<mpaodv::FarNetwork>& more)
{
    auto node = outer->GetNode();
    auto routing = node->GetObject<mpaodv::RoutingProtocol>();
    NS_ABORT_MSG_UNLESS(routing,
                        "mpaodv: node "
                            << node->GetId()
                            << " cannot be a gateway until it has one of our protocols");
    if (!node->GetObject<mpaodv::Gateway>())
    {
        node->AggregateObject(CreateObject<mpaodv::Gateway>());
    }
    auto& networks = node->GetObject<mpaodv::Gateway>()->outerDevices[outer->GetIfIndex()];
    networks.insert(networks.end(), more.begin(), more.end());
    // A protocol that is already running looks at all its interfaces again.
    routing->NotifyInterfaceUp(0);
}

} // namespace

void
MpAodvGatewayHelper::Install(Ptr<NetDevice> outer)
{
    LeadOut(outer, {});
}

void
MpAodvGatewayHelper::AddNetwork(Ptr<NetDevice> outer,
                                Ipv4Address network,
                                Ipv4Mask mask,
                                Ipv4Address nextHop)
{
    LeadOut(outer, {{network, mask, nextHop}});
}

} // namespace ns3
