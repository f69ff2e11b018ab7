// SPDX-License-Identifier: GPL-2.0-only

// The networks behind a gateway, and the way out to them.

#include "gateway.h"
#include "host.h"

#include "ns3/ipv4-route.h"
#include "ns3/node.h"

namespace ns3::mpaodv
{

/// Tells the router of the networks, and notes the way out to each that is behind this node.
void
Host::UpdateNetworks()
{
    const auto gateway = m_ipv4->GetObject<Gateway>();
    if (!gateway)
    {
        return;
    }
    rust::Vec<ffi::Network> networks;
    m_exits.clear();
    m_outerInterfaces.clear();
    for (uint32_t i = LOOPBACK + 1; i < m_ipv4->GetNInterfaces(); ++i)
    {
        const auto outer = gateway->outerDevices.find(m_ipv4->GetNetDevice(i)->GetIfIndex());
        const bool isOuter = outer != gateway->outerDevices.end();
        const bool leadsOut = isOuter && m_ipv4->IsUp(i) && m_ipv4->GetNAddresses(i) > 0;
        auto add = [&](Ipv4Address address, Ipv4Mask mask, uint32_t nextHop) {
            const uint8_t length = mask.GetPrefixLength();
            networks.push_back({address.Get(), length, leadsOut});
            m_exits.push_back({nextHop, i});
        };
        for (uint32_t j = 0; j < m_ipv4->GetNAddresses(i); ++j)
        {
            add(m_ipv4->GetAddress(i, j).GetLocal(), m_ipv4->GetAddress(i, j).GetMask(), 0);
        }
        if (isOuter)
        {
            m_outerInterfaces.insert(i);
        }
        for (const auto& far : leadsOut ? outer->second : std::vector<FarNetwork>())
        {
            add(far.address, far.mask, far.nextHop.Get());
        }
    }
    (*m_router)->set_networks(std::move(networks));
}

bool
Host::IsOuter(uint32_t interface) const
{
    return m_outerInterfaces.count(interface) > 0;
}

Ptr<Ipv4Route>
Host::RouteOut(Ipv4Address destination) const
{
    const auto place = m_exits.empty() ? -1 : (*m_router)->network_behind(destination.Get());
    if (place < 0 || m_ipv4->GetInterfaceForAddress(destination) >= 0)
    {
        return nullptr;
    }
    const auto& exit = m_exits[place];
    return MakeRoute(m_ipv4->GetAddress(exit.interface, 0).GetLocal(), destination, exit);
}

} // namespace ns3::mpaodv
