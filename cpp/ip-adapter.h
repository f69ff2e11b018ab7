// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_IP_ADAPTER_H
#define MPAODV_IP_ADAPTER_H

#include "host.h"

namespace ns3::mpaodv
{

/// Sorts the packets that IP sends and receives into the router's kinds of input.
class IpAdapter
{
  public:
    explicit IpAdapter(Host& host);

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet, const Ipv4Header& header, Ptr<NetDevice> bound);
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& passed,
                    Ptr<const NetDevice> device,
                    IpCallbacks ip);

  private:
    /// Sees each frame before IP does, with the sender that IP does not pass on.
    void Tap(Ptr<NetDevice> device,
             Ptr<const Packet> frame,
             uint16_t protocol,
             const Address& from,
             const Address& to,
             NetDevice::PacketType type);

    /// Routes a packet that has come to a gateway by an outer device.
    bool RouteFromOutside(const HeldPacket& packet, bool local);

    /// The interface, and the address on it, that a packet for that destination leaves from.
    std::optional<std::pair<uint32_t, Ipv4InterfaceAddress>> ChooseSource(
        Ipv4Address destination,
        Ptr<NetDevice> bound) const;
    bool IsOwn(Ipv4Address address) const;

    Host& m_host;
    Ptr<Ipv4L3Protocol> m_ipv4;
    /// Interfaces below this one are older than the protocol, so IP gets their frames before Tap.
    uint32_t m_firstTapped;
    /// A packet from one of those, until Tap has named its sender later in the same event.
    std::optional<HeldPacket> m_untapped;
    /// The last packet that Tap saw, and who sent it.
    uint64_t m_tappedUid{0};
    ffi::Hop m_tappedSender{};
    Signal m_tappedSignal;
};

} // namespace ns3::mpaodv

#endif
