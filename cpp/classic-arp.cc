// SPDX-License-Identifier: GPL-2.0-only

#include "classic-arp.h"

#include "address-book.h"

#include "ns3/arp-header.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/arp-queue-disc-item.h"
#include "ns3/node.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::mpaodv
{
namespace
{

constexpr unsigned MOST_REQUESTS = 3;

} // namespace

ClassicArp::ClassicArp(Ptr<Ipv4L3Protocol> ipv4, Listener listener)
    : m_ipv4(ipv4),
      m_listener(std::move(listener))
{
    ipv4->GetObject<Node>()->RegisterProtocolHandler(MakeCallback(&ClassicArp::Receive, this),
                                                     ArpL3Protocol::PROT_NUMBER,
                                                     nullptr);
}

bool
ClassicArp::IsResolved(const ffi::Hop& to) const
{
    return to.address == 0 || m_resolved.count({to.interface, to.address}) > 0 ||
           !m_ipv4->GetNetDevice(to.interface)->NeedsArp();
}

void
ClassicArp::Hold(const ffi::Hop& to, Frame frame)
{
    auto earlier = m_waits.extract({to.interface, to.address});
    const unsigned requests = earlier ? earlier.mapped().requests : 0;
    if (requests == MOST_REQUESTS)
    {
        return m_listener.failed(to, {earlier.mapped().frame, frame});
    }
    m_waits[{to.interface, to.address}] = {std::move(frame), requests + 1};
    if (earlier)
    {
        m_listener.replaced(earlier.mapped().frame);
    }
    Ask(to);
}

std::vector<uint64_t>
ClassicArp::GetHeldHandles() const
{
    std::vector<uint64_t> handles;
    for (const auto& [neighbour, wait] : m_waits)
    {
        if (wait.frame.bytes.empty())
        {
            handles.push_back(wait.frame.handle);
        }
    }
    return handles;
}

void
ClassicArp::Ask(const ffi::Hop& to)
{
    if (m_ipv4->GetNAddresses(to.interface) == 0)
    {
        return;
    }
    const auto device = m_ipv4->GetNetDevice(to.interface);
    ArpHeader request;
    request.SetRequest(device->GetAddress(),
                       m_ipv4->GetAddress(to.interface, 0).GetLocal(),
                       device->GetBroadcast(),
                       Ipv4Address(to.address));
    const auto item = Create<ArpQueueDiscItem>(Create<Packet>(),
                                               device->GetBroadcast(),
                                               uint16_t{ArpL3Protocol::PROT_NUMBER},
                                               request);
    m_ipv4->GetObject<TrafficControlLayer>()->Send(device, item);
}

/// A request for this node tells its sender's address as well as a reply does.
void
ClassicArp::Receive(Ptr<NetDevice> device,
                    Ptr<const Packet> packet,
                    uint16_t,
                    const Address&,
                    const Address&,
                    NetDevice::PacketType)
{
    ArpHeader message;
    const int32_t interface = m_ipv4->GetInterfaceForDevice(device);
    if (interface < 0 || packet->PeekHeader(message) == 0 ||
        m_ipv4->GetInterfaceForAddress(message.GetDestinationIpv4Address()) != interface)
    {
        return;
    }
    const ffi::Hop from{message.GetSourceIpv4Address().Get(), static_cast<uint32_t>(interface)};
    if (m_resolved.size() >= AddressBook::MOST_NEIGHBOURS)
    {
        m_resolved.clear();
    }
    m_resolved.insert({from.interface, from.address});
    if (const auto wait = m_waits.extract({from.interface, from.address}))
    {
        m_listener.resolved(from, wait.mapped().frame);
    }
}

} // namespace ns3::mpaodv
