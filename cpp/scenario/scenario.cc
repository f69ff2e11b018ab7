// SPDX-License-Identifier: GPL-2.0-only

#include "scenario.h"

#include "mpaodv/rust/bridge/scenario.rs.h"
#include "probe.h"
#include "radio.h"

#include "ns3/aodv-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-helper.h"

#include <ctime>
#include <list>

namespace ns3::mpaodv::scenario
{
namespace
{

constexpr uint16_t DATA_PORT = 9;

NodeContainer
CreateNodes(const rust::Vec<Track>& tracks)
{
    NodeContainer nodes;
    for (const auto& track : tracks)
    {
        auto mobility = CreateObject<WaypointMobilityModel>();
        for (const auto& point : track.waypoints)
        {
            mobility->AddWaypoint({NanoSeconds(point.time_ns), {point.x, point.y, 0}});
        }
        auto node = CreateObject<Node>();
        node->AggregateObject(mobility);
        nodes.Add(node);
    }
    return nodes;
}

/// Routing takes its random streams last, so that the other layers' are the same for every
/// protocol.
template <typename Helper>
void
InstallStack(Helper helper, const Routing& routing, const NodeContainer& nodes, int64_t stream)
{
    for (const auto& attribute : routing.attributes)
    {
        helper.Set(std::string(attribute.name), StringValue(std::string(attribute.value)));
    }
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(helper);
    stack.Install(nodes);
    helper.AssignStreams(nodes, stream + stack.AssignStreams(nodes, stream));
}

void
Send(Observer* observer, const Flow* flow, Ptr<Socket> socket, Ipv4Address destination)
{
    auto now = Simulator::Now().GetNanoSeconds();
    if (now >= flow->stop_ns)
    {
        return;
    }
    auto packet = Create<Packet>(flow->payload_bytes);
    observer->Sent(packet->GetUid(), now, flow->source, flow->destination);
    if (socket->SendTo(packet, 0, InetSocketAddress(destination, DATA_PORT)) < 0)
    {
        observer->Dropped(packet->GetUid(), "socket_refused");
    }
    Simulator::Schedule(NanoSeconds(flow->interval_ns), &Send, observer, flow, socket, destination);
}

void
Receive(Observer* observer, Ptr<Socket> socket)
{
    while (auto packet = socket->Recv())
    {
        observer->Delivered(packet->GetUid(), Simulator::Now().GetNanoSeconds());
    }
}

void
InstallTraffic(const rust::Vec<Flow>& flows,
               const NodeContainer& nodes,
               const Ipv4InterfaceContainer& interfaces,
               Observer* observer)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto sink = Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), DATA_PORT));
        sink->SetRecvCallback(MakeBoundCallback(&Receive, observer));
    }
    for (const auto& flow : flows)
    {
        auto socket = Socket::CreateSocket(nodes.Get(flow.source), UdpSocketFactory::GetTypeId());
        Simulator::ScheduleWithContext(flow.source,
                                       NanoSeconds(flow.start_ns),
                                       &Send,
                                       observer,
                                       &flow,
                                       socket,
                                       interfaces.GetAddress(flow.destination));
    }
}

void
Finish(std::list<Probe>* probes)
{
    for (auto& probe : *probes)
    {
        probe.ExpireFrames();
    }
    Simulator::Stop(Seconds(0));
}

} // namespace

double
Simulate(const Simulation& simulation, Observer& observer)
{
    RngSeedManager::SetRun(simulation.run);
    auto nodes = CreateNodes(simulation.tracks);
    auto devices = InstallRadios(nodes, simulation.range_m, std::string(simulation.pcap_prefix));
    auto stream = WifiHelper().AssignStreams(devices, 0);

    const auto& routing = simulation.routing;
    if (routing.protocol == "ns3-aodv")
    {
        InstallStack(AodvHelper(), routing, nodes, stream);
    }
    else
    {
        InstallStack(MpAodvFamilyHelper(std::string(routing.protocol)), routing, nodes, stream);
    }
    auto interfaces = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    InstallTraffic(simulation.flows, nodes, interfaces, &observer);

    std::list<Probe> probes;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        probes.emplace_back(DynamicCast<WifiNetDevice>(devices.Get(i)), observer);
    }
    Simulator::Schedule(NanoSeconds(simulation.end_ns), &Finish, &probes);
    Simulator::Run();
    for (auto& probe : probes)
    {
        probe.Search(interfaces);
    }
    Simulator::Destroy();
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

} // namespace ns3::mpaodv::scenario
