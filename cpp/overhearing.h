// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_OVERHEARING_H
#define MPAODV_OVERHEARING_H

#include "ns3/net-device.h"
#include "ns3/nstime.h"

#include <functional>
#include <set>

namespace ns3::mpaodv
{

/// Listens to one device in promiscuous mode, which alone shows whom a frame was addressed to.
class Overhearing
{
  public:
    /// Gets each IP packet that was sent to another node, and the address of its sender.
    using Listener = std::function<void(const Packet&, const Address&)>;

    Overhearing(Ptr<NetDevice> device, Listener listener);

    /// Whether a packet that arrived at this instant came in a link-layer broadcast. Wi-Fi hands a
    /// frame to IP first, so the answer is not known until that event has ended.
    bool WasBroadcast(uint64_t uid) const;

  private:
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type);

    Listener m_listener;
    Time m_lastBroadcast;
    std::set<uint64_t> m_broadcastUids;
};

} // namespace ns3::mpaodv

#endif
