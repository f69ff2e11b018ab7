// SPDX-License-Identifier: GPL-2.0-only

#include "address-book.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace ns3::mpaodv
{
namespace
{

/// Comparing two of ns-3's addresses takes several calls, and hashing their bytes takes one.
std::string
Key(uint32_t interface, const Address& mac)
{
    uint8_t bytes[sizeof interface + Address::MAX_SIZE];
    std::memcpy(bytes, &interface, sizeof interface);
    const auto length = mac.CopyTo(bytes + sizeof interface);
    return {reinterpret_cast<const char*>(bytes), sizeof interface + length};
}

} // namespace

std::optional<ffi::Hop>
AddressBook::Learn(const ffi::Hop& neighbour, const Address& mac)
{
    const auto interface = neighbour.interface;
    if (std::max(m_macs.size(), m_addresses.size()) >= MOST_NEIGHBOURS)
    {
        m_macs.clear();
        m_addresses.clear();
    }
    m_macs[{interface, neighbour.address}] = mac;
    const auto former = std::exchange(m_addresses[Key(interface, mac)], neighbour.address);
    // Another device may have taken over the former address.
    if (former == 0 || former == neighbour.address || m_macs.at({interface, former}) != mac)
    {
        return std::nullopt;
    }
    return ffi::Hop{former, interface};
}

ffi::Hop
AddressBook::Find(uint32_t interface, const Address& mac) const
{
    auto known = m_addresses.find(Key(interface, mac));
    return {known == m_addresses.end() ? 0 : known->second, interface};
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
