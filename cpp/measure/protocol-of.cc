// SPDX-License-Identifier: GPL-2.0-only

#include "protocol-of.h"

#include "attributes.h"

#include "ns3/mpaodv-helper.h"
#include "ns3/mpaodv-routing-protocol.h"

namespace ns3::mpaodv
{

std::string
ProtocolOf(Ptr<Node> node)
{
    if (auto ours = node->GetObject<RoutingProtocol>())
    {
        static const auto names = MpAodvFamilyHelper::GetProtocols();
        for (const auto& name : names)
        {
            if (FindProtocol(name) == ours->GetInstanceTypeId())
            {
                return name;
            }
        }
    }
    for (const std::string stock : {"aodv", "olsr", "dsdv"})
    {
        if (FindAggregate(node, "ns3::" + stock + "::RoutingProtocol"))
        {
            return "ns3-" + stock;
        }
    }
    return "";
}

Ptr<Object>
FindAggregate(Ptr<Node> node, const std::string& type)
{
    TypeId tid;
    return TypeId::LookupByNameFailSafe(type, &tid) ? node->GetObject<Object>(tid) : nullptr;
}

} // namespace ns3::mpaodv
