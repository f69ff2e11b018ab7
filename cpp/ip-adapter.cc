// SPDX-License-Identifier: GPL-2.0-only

#include "ip-adapter.h"

#include "bound-device-tag.h"
#include "control-packet.h"
#include "subnet-broadcast.h"
#include "warning.h"

#include "ns3/ipv4-route.h"
#include "ns3/node.h"

#include <utility>

namespace ns3::mpaodv
{

IpAdapter::IpAdapter(Host& host)
    : m_host(host),
      m_ipv4(host.GetIpv4()),
      m_firstTapped(m_ipv4->GetNInterfaces())
{
    // Handlers run in order of registration, and IP's come with the addresses.
    m_ipv4->GetObject<Node>()->RegisterProtocolHandler(MakeCallback(&IpAdapter::Tap, this),
                                                       Ipv4L3Protocol::PROT_NUMBER,
                                                       nullptr);
}

void
IpAdapter::Tap(Ptr<NetDevice> device,
               Ptr<const Packet> frame,
               uint16_t,
               const Address& from,
               const Address&,
               NetDevice::PacketType)
{
    const int32_t index = m_ipv4->GetInterfaceForDevice(device);
    if (index <= static_cast<int32_t>(LOOPBACK) || !m_ipv4->IsUp(index) || m_host.IsOuter(index))
    {
        return;
    }
    const uint32_t interface = index;
    const auto signal = m_host.SignalOf(interface, *frame, from);
    auto payload = frame->Copy();
    const auto header = TakeIpHeader(payload);
    if (IsControl(payload, header))
    {
        return m_host.ReceiveControl({header.GetSource().Get(), interface},
                                     from,
                                     header.GetTtl(),
                                     UnwrapControl(payload),
                                     signal);
    }
    m_tappedUid = frame->GetUid();
    m_tappedSender = m_host.GetAddressBook().Find(interface, from);
    m_tappedSignal = signal;
    if (auto early = std::exchange(m_untapped, std::nullopt))
    {
        m_host.ReceiveData(*early, m_tappedSender, signal);
    }
}

Ptr<Ipv4Route>
IpAdapter::RouteOutput(Ptr<Packet> packet, const Ipv4Header& header, Ptr<NetDevice> bound)
{
    const auto destination = header.GetDestination();
    if (packet && header.GetPayloadSize() > 0)
    {
        m_host.NoteOwnHeader(*packet, header);
    }
    const ffi::Hop loopback{Ipv4Address::GetLoopback().Get(), LOOPBACK};
    if (IsOwn(destination))
    {
        return m_host.MakeRoute(destination, destination, loopback);
    }
    if (auto out = destination.IsMulticast() || destination.IsBroadcast()
                       ? nullptr
                       : m_host.RouteOut(destination);
        out && (!bound || out->GetOutputDevice() == bound))
    {
        return out;
    }
    const auto chosen = ChooseSource(destination, bound);
    if (!chosen || destination.IsMulticast() || destination.IsAny())
    {
        return nullptr;
    }
    const auto& [interface, address] = *chosen;
    const auto source = IsOwn(header.GetSource()) ? header.GetSource() : address.GetLocal();
    if (destination.IsBroadcast() || IsSubnetBroadcast(*m_ipv4, destination, interface))
    {
        return m_host.MakeRoute(source, destination, {0, interface});
    }
    // Without a packet, TCP is only asking which source address to use.
    if (packet)
    {
        BoundDeviceTag tag;
        packet->RemovePacketTag(tag);
        if (bound)
        {
            tag.interface = interface;
            packet->AddPacketTag(tag);
        }
        auto route = m_host.RouteOutgoing(*packet, source, destination);
        if (route && (!bound || route->GetOutputDevice() == bound))
        {
            return route;
        }
    }
    // RouteOutput cannot wait, so the packet comes back through RouteInput with its headers.
    return m_host.MakeRoute(source, destination, loopback);
}

bool
IpAdapter::RouteInput(Ptr<const Packet> packet,
                      const Ipv4Header& passed,
                      Ptr<const NetDevice> device,
                      IpCallbacks ip)
{
    const auto header = m_host.AsReceived(passed);
    const auto destination = header.GetDestination();
    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    if (destination.IsMulticast())
    {
        return false;
    }
    const bool local = m_ipv4->IsDestinationAddress(destination, interface) || IsOwn(destination);
    const bool control = interface != LOOPBACK && IsControl(packet, header);
    const bool tapped = packet->GetUid() == m_tappedUid && interface == m_tappedSender.interface;
    const auto previousHop = tapped ? m_tappedSender : ffi::Hop{};

    if (interface == LOOPBACK && !local)
    {
        m_host.ReceiveData({packet, header, interface, {{}, ip.deliver, ip.error}}, {}, {});
    }
    else if (m_host.IsOuter(interface))
    {
        return RouteFromOutside({packet, header, interface, ip}, local);
    }
    else if (control && !local)
    {
        // A neighbour in another subnet broadcast this, and Tap has read it.
    }
    else if (!control && IsSubnetBroadcast(*m_ipv4, destination, interface))
    {
        m_host.ReceiveBroadcast({packet, header, interface, ip});
    }
    else if (control || interface == LOOPBACK || (local && !IsOwn(destination)))
    {
        ip.deliver(packet, header, interface);
    }
    else if (!local && !m_ipv4->IsForwarding(interface))
    {
        m_host.ReceiveUnforwardable({packet, header, interface, ip});
    }
    else if (interface < m_firstTapped && !(local && IsOwn(header.GetSource())))
    {
        // A node's packets to itself are left out, because they pass no protocol handler.
        m_untapped = {packet, header, interface, ip};
    }
    else
    {
        m_host.ReceiveData({packet, header, interface, ip},
                           previousHop,
                           tapped ? m_tappedSignal : Signal());
    }
    return true;
}

bool
IpAdapter::RouteFromOutside(const HeldPacket& packet, bool local)
{
    const auto& [payload, header, interface, ip, since] = packet;
    if (local)
    {
        ip.deliver(payload, header, interface);
    }
    else if (!m_ipv4->IsForwarding(interface))
    {
        return false;
    }
    else if (const auto out = m_host.RouteOut(header.GetDestination()))
    {
        ip.forward(out, payload, header);
    }
    else if (m_host.RouteOut(header.GetSource()))
    {
        m_host.ReceiveData(packet, {}, {});
    }
    else
    {
        Warn("a gateway drops packets from outside whose source is in none of its networks: "
             "name that network with MpAodvGatewayHelper::AddNetwork");
        return false;
    }
    return true;
}

std::optional<std::pair<uint32_t, Ipv4InterfaceAddress>>
IpAdapter::ChooseSource(Ipv4Address destination, Ptr<NetDevice> bound) const
{
    std::optional<std::pair<uint32_t, Ipv4InterfaceAddress>> first;
    for (uint32_t i = LOOPBACK + 1; i < m_ipv4->GetNInterfaces(); ++i)
    {
        const bool usable =
            m_ipv4->IsUp(i) && (bound ? m_ipv4->GetNetDevice(i) == bound : !m_host.IsOuter(i));
        for (uint32_t j = 0; usable && j < m_ipv4->GetNAddresses(i); ++j)
        {
            const auto address = m_ipv4->GetAddress(i, j);
            if (address.GetMask().IsMatch(address.GetLocal(), destination))
            {
                return {{i, address}};
            }
            if (!first)
            {
                first = {i, address};
            }
        }
    }
    return first;
}

bool
IpAdapter::IsOwn(Ipv4Address address) const
{
    const auto interface = m_ipv4->GetInterfaceForAddress(address);
    return address.IsLocalhost() || (interface >= 0 && m_ipv4->IsUp(interface));
}

} // namespace ns3::mpaodv
