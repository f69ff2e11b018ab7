// SPDX-License-Identifier: GPL-2.0-only

#include "list-front.h"

#include "subnet-broadcast.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/mpaodv-compat.h"

namespace ns3::mpaodv
{
namespace
{

/// It is a list itself, because helpers and scripts cast to one to find the members.
class ListFront : public Ipv4ListRouting
{
  public:
    ListFront(Ptr<Ipv4ListRouting> list, Ptr<Ipv4RoutingProtocol> member)
        : m_list(list),
          m_member(member)
    {
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::Callbacks::Unicast forward,
                    compat::Callbacks::Multicast multicast,
                    compat::Callbacks::Local deliver,
                    compat::Callbacks::Error error) override
    {
        const auto to = header.GetDestination();
        const bool arrived =
            m_stack->GetInterfaceForAddress(to) >= 0 ||
            IsSubnetBroadcast(*m_stack, to, m_stack->GetInterfaceForDevice(device));
        const Ptr<Ipv4RoutingProtocol> next = arrived ? m_member : Ptr<Ipv4RoutingProtocol>(m_list);
        return next->RouteInput(packet, header, device, forward, multicast, deliver, error);
    }

    /// The members have been told already, and must not be told twice.
    void SetIpv4(Ptr<Ipv4> ipv4) override
    {
        m_stack = ipv4;
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        return m_list->RouteOutput(packet, header, device, error);
    }

    void AddRoutingProtocol(Ptr<Ipv4RoutingProtocol> protocol, int16_t priority) override
    {
        m_list->AddRoutingProtocol(protocol, priority);
    }

    uint32_t GetNRoutingProtocols() const override
    {
        return m_list->GetNRoutingProtocols();
    }

    Ptr<Ipv4RoutingProtocol> GetRoutingProtocol(uint32_t index, int16_t& priority) const override
    {
        return m_list->GetRoutingProtocol(index, priority);
    }

    void NotifyInterfaceUp(uint32_t interface) override
    {
        m_list->NotifyInterfaceUp(interface);
    }

    void NotifyInterfaceDown(uint32_t interface) override
    {
        m_list->NotifyInterfaceDown(interface);
    }

    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        m_list->NotifyAddAddress(interface, address);
    }

    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        m_list->NotifyRemoveAddress(interface, address);
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override
    {
        m_list->PrintRoutingTable(stream, unit);
    }

  private:
    Ptr<Ipv4ListRouting> m_list;
    Ptr<Ipv4RoutingProtocol> m_member;
    Ptr<Ipv4> m_stack;
};

} // namespace

bool
TakeArrivalsFromList(Ptr<Ipv4> ipv4, Ptr<Ipv4RoutingProtocol> member)
{
    auto list = DynamicCast<Ipv4ListRouting>(ipv4->GetRoutingProtocol());
    if (list)
    {
        ipv4->SetRoutingProtocol(CreateObject<ListFront>(list, member));
    }
    return bool(list);
}

} // namespace ns3::mpaodv
