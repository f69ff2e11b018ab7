// SPDX-License-Identifier: GPL-2.0-only

#include "oracle.h"

#include "measure/reporter.h"
#include "mpaodv/rust/bridge/scenario.rs.h"
#include "radio-drain.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/mpaodv-compat.h"
#include "ns3/node-list.h"

namespace ns3::mpaodv::scenario
{
namespace
{

/// The interface after the loopback.
constexpr uint32_t RADIO = 1;

Ptr<Ipv4Interface>
RadioOf(uint32_t node)
{
    return NodeList::GetNode(node)->GetObject<Ipv4L3Protocol>()->GetInterface(RADIO);
}

class OracleRouting : public Ipv4RoutingProtocol
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::mpaodv::scenario::OracleRouting").SetParent<Ipv4RoutingProtocol>();
        return tid;
    }

    OracleRouting(Oracle* oracle, Reporter report, std::shared_ptr<OracleHelper::Directory> nodes)
        : m_oracle(oracle),
          m_report(report),
          m_nodes(std::move(nodes))
    {
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice>,
                               Socket::SocketErrno& error) override
    {
        auto route = Route(packet, header.GetDestination());
        error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice>,
                    compat::Callbacks::Unicast forward,
                    compat::Callbacks::Multicast,
                    compat::Callbacks::Local deliver,
                    compat::Callbacks::Error) override
    {
        if (header.GetDestination() == RadioOf(m_report.node)->GetAddress(0).GetLocal())
        {
            deliver(packet, header, RADIO);
            return true;
        }
        auto route = Route(packet, header.GetDestination());
        if (!route)
        {
            return false;
        }
        forward(route, packet, header);
        return true;
    }

    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override
    {
        if (interface == RADIO)
        {
            (*m_nodes)[address.GetLocal()] = m_report.node;
        }
    }

    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress address) override
    {
        m_nodes->erase(address.GetLocal());
    }

    void NotifyInterfaceUp(uint32_t) override
    {
    }

    void NotifyInterfaceDown(uint32_t) override
    {
    }

    void SetIpv4(Ptr<Ipv4>) override
    {
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit) const override
    {
        *stream->GetStream() << "The oracle keeps no table at a node\n";
    }

  private:
    /// By now the node has its battery, if it is to have one.
    void DoInitialize() override
    {
        if (auto drain = RadioOf(m_report.node)->GetDevice()->GetObject<RadioDrain>())
        {
            const auto bury = MakeCallback(&OracleRouting::Bury, this);
            const bool connected = drain->TraceConnectWithoutContext("Flat", bury);
            NS_ABORT_MSG_UNLESS(connected, "a battery's drain has no trace Flat");
        }
        Ipv4RoutingProtocol::DoInitialize();
    }

    void Bury()
    {
        m_oracle->Bury(m_report.node);
    }

    /// TCP asks without a packet when it connects.
    Ptr<Ipv4Route> Route(Ptr<const Packet> packet, Ipv4Address destination)
    {
        const auto now = Simulator::Now().GetNanoSeconds();
        const auto next = m_oracle->NextHop(m_report.node, m_nodes->at(destination), now);
        if (next < 0)
        {
            if (packet)
            {
                m_report.Dropped(packet, "routing_no_path");
            }
            return nullptr;
        }
        auto own = RadioOf(m_report.node);
        auto neighbour = RadioOf(next);
        const auto gateway = neighbour->GetAddress(0).GetLocal();
        // Filling every cache beforehand would take memory in the square of the nodes.
        if (!own->GetArpCache()->Lookup(gateway))
        {
            auto* entry = own->GetArpCache()->Add(gateway);
            entry->SetMacAddress(neighbour->GetDevice()->GetAddress());
            entry->MarkPermanent();
        }
        auto route = ns3::Create<Ipv4Route>();
        route->SetDestination(destination);
        route->SetGateway(gateway);
        route->SetSource(own->GetAddress(0).GetLocal());
        route->SetOutputDevice(own->GetDevice());
        return route;
    }

    Oracle* m_oracle;
    Reporter m_report;
    std::shared_ptr<OracleHelper::Directory> m_nodes;
};

} // namespace

OracleHelper::OracleHelper(Oracle& oracle, ffi::Observer& observer)
    : m_oracle(&oracle),
      m_observer(&observer)
{
}

OracleHelper*
OracleHelper::Copy() const
{
    return new OracleHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
OracleHelper::Create(Ptr<Node> node) const
{
    const Reporter report{m_observer, node->GetId()};
    auto routing = CreateObject<OracleRouting>(m_oracle, report, m_directory);
    node->AggregateObject(routing);
    return routing;
}

} // namespace ns3::mpaodv::scenario
