// SPDX-License-Identifier: GPL-2.0-only

#include "address-book.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"

#include <algorithm>

namespace ns3::mpaodv
{

void
AddressBook::Learn(const ffi::Hop& neighbour, const Address& mac)
{
    m_macs[{neighbour.interface, neighbour.address}] = mac;
    auto& known = m_neighbours[{neighbour.interface, mac}];
    auto same = [&](const ffi::Hop& hop) { return hop.address == neighbour.address; };
    known.erase(std::remove_if(known.begin(), known.end(), same), known.end());
    known.push_back(neighbour);
}

ffi::Hop
AddressBook::Find(uint32_t interface, const Address& mac) const
{
    auto known = m_neighbours.find({interface, mac});
    return known == m_neighbours.end() ? ffi::Hop{0, interface} : known->second.back();
}

std::vector<ffi::Hop>
AddressBook::TakeFormer(uint32_t interface, const Address& mac)
{
    auto& known = m_neighbours.at({interface, mac});
    auto former = std::exchange(known, {known.back()});
    former.pop_back();
    return former;
}

void
AddressBook::Resolve(Ptr<Ipv4L3Protocol> ipv4, const ffi::Hop& neighbour) const
{
    auto interface = ipv4->GetInterface(neighbour.interface);
    auto cache = interface->GetArpCache();
    auto mac = m_macs.find({neighbour.interface, neighbour.address});
    if (!cache || mac == m_macs.end())
    {
        return;
    }
    const Ipv4Address address(neighbour.address);
    auto* entry = cache->Lookup(address);
    if (entry && entry->IsDead())
    {
        cache->Remove(entry);
        entry = nullptr;
    }
    if (!entry)
    {
        entry = cache->Add(address);
    }
    if (entry->IsAlive())
    {
        entry->SetMacAddress(mac->second);
        entry->UpdateSeen();
    }
    else if (entry->IsWaitReply())
    {
        // Another routing protocol on this node made ARP ask.
        entry->MarkAlive(mac->second);
        for (auto held = entry->DequeuePending(); held.first; held = entry->DequeuePending())
        {
            interface->Send(held.first, held.second, address);
        }
    }
}

} // namespace ns3::mpaodv
