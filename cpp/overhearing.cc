// SPDX-License-Identifier: GPL-2.0-only

#include "overhearing.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <utility>

namespace ns3::mpaodv
{

Overhearing::Overhearing(Ptr<NetDevice> device, Listener listener)
    : m_listener(std::move(listener))
{
    device->GetNode()->RegisterProtocolHandler(MakeCallback(&Overhearing::Receive, this),
                                               Ipv4L3Protocol::PROT_NUMBER,
                                               device,
                                               true);
}

bool
Overhearing::WasBroadcast(uint64_t uid) const
{
    return m_lastBroadcast == Simulator::Now() && m_broadcastUids.count(uid) > 0;
}

void
Overhearing::Receive(Ptr<NetDevice>,
                     Ptr<const Packet> frame,
                     uint16_t,
                     const Address& from,
                     const Address&,
                     NetDevice::PacketType type)
{
    if (type == NetDevice::PACKET_OTHERHOST)
    {
        m_listener(*frame, from);
    }
    else if (type == NetDevice::PACKET_BROADCAST)
    {
        if (std::exchange(m_lastBroadcast, Simulator::Now()) != Simulator::Now())
        {
            m_broadcastUids.clear();
        }
        m_broadcastUids.insert(frame->GetUid());
    }
}

} // namespace ns3::mpaodv
