// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/mpaodv-routing-protocol.h"

#include "host.h"
#include "ip-adapter.h"
#include "late-start.h"
#include "stock-aodv.h"

#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::mpaodv
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::mpaodv::RoutingProtocol")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("MpAodv")
            .AddAttribute("UniformRv",
                          "The random variable that seeds the protocol.",
                          StringValue("ns3::UniformRandomVariable"),
                          MakePointerAccessor(&RoutingProtocol::m_random),
                          MakePointerChecker<UniformRandomVariable>())
            .AddTraceSource("ControlTx",
                            "A control message is handed to IP.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlTx),
                            "ns3::mpaodv::RoutingProtocol::ControlTracedCallback")
            .AddTraceSource("ControlRx",
                            "A control message has arrived.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_controlRx),
                            "ns3::mpaodv::RoutingProtocol::ControlTracedCallback")
            .AddTraceSource("Malformed",
                            "Bytes on the control port are ignored.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_malformed),
                            "ns3::mpaodv::RoutingProtocol::MalformedTracedCallback")
            .AddTraceSource("Discovery",
                            "A route discovery starts or ends.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_discovery),
                            "ns3::mpaodv::RoutingProtocol::DiscoveryTracedCallback")
            .AddTraceSource("RouteChange",
                            "A route is added, changed or lost.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_routeChange),
                            "ns3::mpaodv::RoutingProtocol::RouteChangeTracedCallback")
            .AddTraceSource("SwitchOver",
                            "A flow moves to a spare route.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_switchOver),
                            "ns3::mpaodv::RoutingProtocol::SwitchOverTracedCallback")
            .AddTraceSource("LinkBreak",
                            "The link to a neighbour is declared lost.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_linkBreak),
                            "ns3::mpaodv::RoutingProtocol::LinkBreakTracedCallback")
            .AddTraceSource("Drop",
                            "The protocol drops a data packet.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_drop),
                            "ns3::mpaodv::RoutingProtocol::DropTracedCallback")
            .AddTraceSource("Count",
                            "One of the protocol's own metrics grows.",
                            MakeTraceSourceAccessor(&RoutingProtocol::m_count),
                            "ns3::mpaodv::RoutingProtocol::CountTracedCallback");
    return tid;
}

RoutingProtocol::RoutingProtocol() = default;
RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    NS_ABORT_MSG_IF(m_host, "mpaodv: one routing protocol object was installed twice");
    m_host = std::make_unique<Host>(*this, ipv4->GetObject<Ipv4L3Protocol>());
    m_adapter = std::make_unique<IpAdapter>(*m_host);
    InitializeAdditions(ipv4->GetObject<Node>());
}

void
RoutingProtocol::DoInitialize()
{
    if (m_host)
    {
        WarnOfStockDefaults(*this);
        m_host->Start();
    }
    Ipv4RoutingProtocol::DoInitialize();
}

void
RoutingProtocol::DoDispose()
{
    m_adapter.reset();
    m_host.reset();
    Ipv4RoutingProtocol::DoDispose();
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> packet,
                             const Ipv4Header& header,
                             Ptr<NetDevice> device,
                             Socket::SocketErrno& error)
{
    auto route = m_adapter ? m_adapter->RouteOutput(packet, header, device) : nullptr;
    error = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> packet,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> device,
                            compat::Callbacks::Unicast forward,
                            compat::Callbacks::Multicast,
                            compat::Callbacks::Local deliver,
                            compat::Callbacks::Error error)
{
    return m_adapter && m_adapter->RouteInput(packet, header, device, {forward, deliver, error});
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t)
{
    if (m_host)
    {
        InitializeAdditions(m_host->GetIpv4()->GetObject<Node>());
        m_host->UpdateInterfaces();
    }
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t interface)
{
    NotifyInterfaceUp(interface);
}

void
RoutingProtocol::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    NotifyInterfaceUp(interface);
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    NotifyInterfaceUp(interface);
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    if (m_host)
    {
        auto node = m_host->GetIpv4()->GetObject<Node>();
        *stream->GetStream() << "Node: " << node->GetId() << "; Time: " << Now().As(unit)
                             << ", Local time: " << node->GetLocalTime().As(unit) << ", "
                             << GetInstanceTypeId().GetName() << " routing table\n"
                             << m_host->GetTable(unit) << std::endl;
    }
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

std::vector<Ptr<const Packet>>
RoutingProtocol::GetBufferedPackets() const
{
    return m_host ? m_host->GetHeldPackets() : std::vector<Ptr<const Packet>>();
}

} // namespace ns3::mpaodv
