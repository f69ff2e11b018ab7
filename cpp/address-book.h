// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ADDRESS_BOOK_H
#define MPAODV_ADDRESS_BOOK_H

#include "ffi.h"

#include "ns3/address.h"
#include "ns3/ipv4-l3-protocol.h"

#include <map>
#include <vector>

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
    void Learn(const ffi::Hop& neighbour, const Address& mac);

    /// The neighbour with that link-layer address. Its address is 0 if there is none.
    ffi::Hop Find(uint32_t interface, const Address& mac) const;

    /// Takes out the addresses that the device had before its present one.
    std::vector<ffi::Hop> TakeFormer(uint32_t interface, const Address& mac);

    /// Makes the interface's ARP cache ready for a unicast to the neighbour.
    void Resolve(Ptr<Ipv4L3Protocol> ipv4, const ffi::Hop& neighbour) const;

  private:
    std::map<std::pair<uint32_t, uint32_t>, Address> m_macs;
    /// By interface and link-layer address, the IP addresses seen with it, the latest last.
    std::map<std::pair<uint32_t, Address>, std::vector<ffi::Hop>> m_neighbours;
};

} // namespace ns3::mpaodv

#endif
