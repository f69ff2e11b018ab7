// SPDX-License-Identifier: GPL-2.0-only

#include "fault-filter.h"

#include "control-packet.h"
#include "ffi.h"
#include "loopback.h"
#include "measure/protocol-of.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/mpaodv-compat.h"
#include "ns3/mpaodv-routing-protocol.h"

#include <optional>

namespace ns3::mpaodv
{
namespace
{

/// ns-3's AODV lowers a reply's TTL at each hop, and this is its NetDiameter.
constexpr uint8_t REPLY_TTL = 35;

/// It is a list of the node's routing alone, so that Ipv4RoutingHelper::GetRouting looks inside it.
class FaultFilter : public Ipv4ListRouting
{
  public:
    FaultFilter(Ptr<Ipv4> ip, Faults& faults)
        : m_ip(PeekPointer(ip)),
          m_inner(ip->GetRoutingProtocol()),
          m_faults(faults),
          m_isOurs(bool(ip->GetObject<RoutingProtocol>()))
    {
        AddRoutingProtocol(m_inner, 0);
        if (ProtocolOf(ip->GetObject<Node>()) == "ns3-aodv")
        {
            m_forger = ffi::new_forger();
        }
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::Callbacks::Unicast forward,
                    compat::Callbacks::Multicast multicast,
                    compat::Callbacks::Local deliver,
                    compat::Callbacks::Error error) override
    {
        const uint32_t interface = m_ip->GetInterfaceForDevice(device);
        const bool isControl = IsControl(packet, header);
        if (isControl && m_faults.isBlackHole && m_forger && Forge(packet, header, interface))
        {
            return true;
        }
        if (isControl || interface == LOOPBACK || IsOwn(header.GetSource()) ||
            m_ip->IsDestinationAddress(header.GetDestination(), interface))
        {
            return m_inner->RouteInput(packet, header, device, forward, multicast, deliver, error);
        }
        // Ours pose as the destination, and need the packet to keep the route alive.
        if (m_faults.isBlackHole && !m_isOurs)
        {
            m_faults.dropped(packet, "black_hole");
            return true;
        }
        auto& faults = m_faults;
        const UnicastForwardCallback filtered([&faults, forward](Ptr<Ipv4Route> route,
                                                                 Ptr<const Packet> payload,
                                                                 const Ipv4Header& itsHeader) {
            if (faults.isBlackHole || faults.DropsAtRandom())
            {
                return faults.dropped(payload, faults.isBlackHole ? "black_hole" : "selfish_node");
            }
            forward(route, payload, itsHeader);
        });
        const LocalDeliverCallback swallowed(
            [&faults](Ptr<const Packet> payload, const Ipv4Header&, uint32_t) {
                faults.dropped(payload, "black_hole");
            });
        return m_inner->RouteInput(packet,
                                   header,
                                   device,
                                   filtered,
                                   multicast,
                                   faults.isBlackHole ? swallowed : deliver,
                                   error);
    }

    /// The routing has been told already, and must not be told twice.
    void SetIpv4(Ptr<Ipv4>) override
    {
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override
    {
        m_inner->PrintRoutingTable(stream, unit);
    }

  private:
    bool IsOwn(Ipv4Address address) const
    {
        return m_ip->GetInterfaceForAddress(address) >= 0;
    }

    /// Answers a request in place of ns-3's AODV. Returns whether the message was one.
    bool Forge(Ptr<const Packet> payload, const Ipv4Header& header, uint32_t interface)
    {
        std::vector<uint32_t> own;
        for (uint32_t i = 0; i < m_ip->GetNInterfaces(); ++i)
        {
            for (uint32_t j = 0; j < m_ip->GetNAddresses(i); ++j)
            {
                own.push_back(m_ip->GetAddress(i, j).GetLocal().Get());
            }
        }
        const auto bytes = UnwrapControl(payload);
        const auto [isTaken, reply] =
            (*m_forger)->receive({bytes.data(), bytes.size()}, {own.data(), own.size()});
        if (!reply.empty())
        {
            auto route = Create<Ipv4Route>();
            route->SetSource(m_ip->GetAddress(interface, 0).GetLocal());
            route->SetDestination(header.GetSource());
            route->SetGateway(header.GetSource());
            route->SetOutputDevice(m_ip->GetNetDevice(interface));
            auto message = MakeControl(reply.data(), reply.size());
            const auto ip = WrapControl(message, route->GetSource(), header.GetSource(), REPLY_TTL);
            m_ip->SendWithHeader(message, ip, route);
        }
        return isTaken;
    }

    /// It owns this filter.
    Ipv4* m_ip;
    Ptr<Ipv4RoutingProtocol> m_inner;
    Faults& m_faults;
    bool m_isOurs;
    std::optional<rust::Box<ffi::Forger>> m_forger;
};

} // namespace

void
InstallFaultFilter(Ptr<Node> node, Faults& faults)
{
    auto ip = node->GetObject<Ipv4>();
    NS_ABORT_MSG_UNLESS(ip && ip->GetRoutingProtocol(),
                        "mpaodv: node " << node->GetId() << " is to misbehave, but has no routing");
    NS_ABORT_MSG_IF(FindAggregate(node, "ns3::dsr::DsrRouting"),
                    "mpaodv: a node cannot misbehave under DSR, which hides data from IP");
    ip->SetRoutingProtocol(CreateObject<FaultFilter>(ip, faults));
}

} // namespace ns3::mpaodv
