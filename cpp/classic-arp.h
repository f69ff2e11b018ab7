// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CLASSIC_ARP_H
#define MPAODV_CLASSIC_ARP_H

#include "ffi.h"

#include "ns3/ipv4-l3-protocol.h"

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

namespace ns3::mpaodv
{

/**
 * Holds a unicast back until ARP has found its next hop, as ns-2 does.
 *
 * One frame waits for each neighbour, and the next takes its place. Each sends a request, and after
 * three without an answer the link has failed. An address is never forgotten. ns-3's own ARP only
 * answers: it would ask once a second, and tell nobody of a failure.
 */
class ClassicArp
{
  public:
    /// A control message, or else the handle of a data packet.
    struct Frame
    {
        std::vector<uint8_t> bytes;
        uint8_t ttl;
        uint64_t handle;
    };

    struct Listener
    {
        std::function<void(const ffi::Hop&, const Frame&)> resolved;
        std::function<void(const Frame&)> replaced;
        std::function<void(const ffi::Hop&, const std::vector<Frame>&)> failed;
    };

    ClassicArp(Ptr<Ipv4L3Protocol> ipv4, Listener listener);
    ClassicArp(const ClassicArp&) = delete;

    /// Whether a frame may go there at once. If not, it is for Hold.
    bool IsResolved(const ffi::Hop& to) const;
    void Hold(const ffi::Hop& to, Frame frame);
    std::vector<uint64_t> GetHeldHandles() const;

  private:
    /// An interface and an address.
    using Neighbour = std::pair<uint32_t, uint32_t>;

    struct Wait
    {
        Frame frame;
        unsigned requests;
    };

    void Ask(const ffi::Hop& to);
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t,
                 const Address&,
                 const Address&,
                 NetDevice::PacketType);

    Ptr<Ipv4L3Protocol> m_ipv4;
    Listener m_listener;
    std::set<Neighbour> m_resolved;
    std::map<Neighbour, Wait> m_waits;
};

} // namespace ns3::mpaodv

#endif // MPAODV_CLASSIC_ARP_H
