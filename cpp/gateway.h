// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_GATEWAY_H
#define MPAODV_GATEWAY_H

#include "ns3/ipv4-address.h"
#include "ns3/object.h"

#include <map>
#include <vector>

namespace ns3::mpaodv
{

/// A network beyond the subnet of a gateway's outer device, and the router that leads to it.
struct FarNetwork
{
    Ipv4Address address;
    Ipv4Mask mask;
    Ipv4Address nextHop;
};

/// What MpAodvGatewayHelper leaves on a node, for its routing protocol to find.
struct Gateway : Object
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::MpAodvGateway").SetParent<Object>();
        return tid;
    }

    /// By the index that each outer device has in its node.
    std::map<uint32_t, std::vector<FarNetwork>> outerDevices;
};

} // namespace ns3::mpaodv

#endif
