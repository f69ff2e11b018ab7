// SPDX-License-Identifier: GPL-2.0-only

#include "scenario.h"

#include "mpaodv/rust/bridge/scenario.rs.h"
#include "probe.h"
#include "radio.h"
#include "traffic.h"

#include "ns3/aodv-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-helper.h"

#include <ctime>
#include <list>

namespace ns3::mpaodv::scenario
{
namespace
{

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

/// ns-3's helper lacks this one method.
struct SeededDsdvHelper : DsdvHelper
{
    void AssignStreams(const NodeContainer& nodes, int64_t stream)
    {
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            stream += nodes.Get(i)->GetObject<dsdv::RoutingProtocol>()->AssignStreams(stream);
        }
    }
};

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
InstallRouting(const Routing& routing, const NodeContainer& nodes, int64_t stream)
{
    if (routing.protocol == "ns3-aodv")
    {
        InstallStack(AodvHelper(), routing, nodes, stream);
    }
    else if (routing.protocol == "ns3-olsr")
    {
        InstallStack(OlsrHelper(), routing, nodes, stream);
    }
    else if (routing.protocol == "ns3-dsdv")
    {
        InstallStack(SeededDsdvHelper(), routing, nodes, stream);
    }
    else
    {
        InstallStack(MpAodvFamilyHelper(std::string(routing.protocol)), routing, nodes, stream);
    }
}

void
InstallBatteries(const rust::Vec<double>& joules,
                 const NetDeviceContainer& devices,
                 Observer* observer)
{
    MpAodvBatteryHelper batteries;
    batteries.SetDepletionCallback([observer](Ptr<Node> node) {
        Reporter
        {
            observer, node->GetId()
            } -> Died();
    });
    for (uint32_t i = 0; i < joules.size(); ++i)
    {
        batteries.Install(devices.Get(i), joules[i]);
    }
}

void
Finish(std::list<Probe>* probes)
{
    for (auto& probe : *probes)
    {
        probe.ExpireFrames();
        probe.ReadBattery();
    }
    Simulator::Stop(Seconds(0));
}

} // namespace

void
Simulate(const Simulation& simulation, Observer& observer)
{
    RngSeedManager::SetRun(simulation.run);
    auto nodes = CreateNodes(simulation.tracks);
    auto devices = InstallRadios(nodes, simulation);
    InstallRouting(simulation.routing, nodes, WifiHelper().AssignStreams(devices, 0));
    auto interfaces = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    if (simulation.radio.queue_packets > 0)
    {
        // Assign() has put a queue disc on top, which would hold what the MAC has no room for.
        TrafficControlHelper().Uninstall(devices);
    }
    InstallBatteries(simulation.batteries_j, devices, &observer);
    InstallTraffic(simulation, interfaces, observer);

    std::list<Probe> probes;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        auto& probe = probes.emplace_back(DynamicCast<WifiNetDevice>(devices.Get(i)), observer);
        Simulator::Schedule(NanoSeconds(simulation.warmup_ns), &Probe::ReadBattery, &probe);
    }
    Simulator::Schedule(NanoSeconds(simulation.end_ns), &Finish, &probes);
    Simulator::Run();
    for (auto& probe : probes)
    {
        probe.Search(interfaces);
    }
    Simulator::Destroy();
}

double
CpuSeconds()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

} // namespace ns3::mpaodv::scenario
