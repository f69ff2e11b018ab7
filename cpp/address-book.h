// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ADDRESS_BOOK_H
#define MPAODV_ADDRESS_BOOK_H

#include "ffi.h"

#include "ns3/address.h"
#include "ns3/ipv4-l3-protocol.h"

#include <map>
#include <optional>
#include <string>
#include <unordered_map>

namespace ns3::mpaodv
{

/**
 * The link-layer addresses of neighbours, as their control messages showed them.
 *
 * Every next hop was learnt from such a message, so ARP never has to ask. It would hold only three
 * packets while it did, and after a failure refuse the neighbour for 100 s.
 */
class AddressBook
{
  public:
    /// A book that holds this many starts afresh.
    static constexpr size_t MOST_NEIGHBOURS = 65536;

    /// @return the neighbour that the device was until now, if it has changed its IP address
    std::optional<ffi::Hop> Learn(const ffi::Hop& neighbour, const Address& mac);

    /// The neighbour with that link-layer address. Its address is 0 if there is none.
    ffi::Hop Find(uint32_t interface, const Address& mac) const;

    /// Makes the interface's ARP cache ready for a unicast to the neighbour.
    void Resolve(Ptr<Ipv4L3Protocol> ipv4, const ffi::Hop& neighbour) const;

  private:
    std::map<std::pair<uint32_t, uint32_t>, Address> m_macs;
    /// By interface and link-layer address, which is looked up for every frame that is heard.
    std::unordered_map<std::string, uint32_t> m_addresses;
};

} // namespace ns3::mpaodv

#endif
