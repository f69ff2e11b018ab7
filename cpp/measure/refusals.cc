// SPDX-License-Identifier: GPL-2.0-only

#include "refusals.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/mpaodv-compat.h"

#include <limits>

namespace ns3::mpaodv
{
namespace
{

/**
 * Holds the node's only protocol, or else holds none and comes last in the node's list. It is a
 * list itself, so that Ipv4RoutingHelper::GetRouting looks inside it.
 */
class RefusalWatch : public Ipv4ListRouting
{
  public:
    RefusalWatch(Ptr<Ipv4RoutingProtocol> inner, Refused refused, std::function<void()> switched)
        : m_inner(inner),
          m_refused(std::move(refused)),
          m_switched(std::move(switched))
    {
        if (inner)
        {
            AddRoutingProtocol(inner, 0);
        }
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override
    {
        auto route = m_inner ? m_inner->RouteOutput(packet, header, device, error) : nullptr;
        if (!route && packet)
        {
            m_refused(packet, header);
        }
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::Callbacks::Unicast forward,
                    compat::Callbacks::Multicast multicast,
                    compat::Callbacks::Local deliver,
                    compat::Callbacks::Error error) override
    {
        return m_inner &&
               m_inner->RouteInput(packet, header, device, forward, multicast, deliver, error);
    }

    /// The protocol has been told already, and must not be told twice.
    void SetIpv4(Ptr<Ipv4>) override
    {
    }

    void NotifyInterfaceUp(uint32_t interface) override
    {
        m_switched();
        Ipv4ListRouting::NotifyInterfaceUp(interface);
    }

    void NotifyInterfaceDown(uint32_t interface) override
    {
        m_switched();
        Ipv4ListRouting::NotifyInterfaceDown(interface);
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override
    {
        if (m_inner)
        {
            m_inner->PrintRoutingTable(stream, unit);
        }
    }

  private:
    Ptr<Ipv4RoutingProtocol> m_inner;
    Refused m_refused;
    std::function<void()> m_switched;
};

} // namespace

void
WatchRefusals(Ptr<Ipv4> ip, Refused refused, std::function<void()> switched)
{
    if (auto list = DynamicCast<Ipv4ListRouting>(ip->GetRoutingProtocol()))
    {
        list->AddRoutingProtocol(CreateObject<RefusalWatch>(nullptr, refused, switched),
                                 std::numeric_limits<int16_t>::min());
    }
    else
    {
        ip->SetRoutingProtocol(
            CreateObject<RefusalWatch>(ip->GetRoutingProtocol(), refused, switched));
    }
}

} // namespace ns3::mpaodv
