// SPDX-License-Identifier: GPL-2.0-only

#include "scenario.h"

#include "classic/routing-first.h"
#include "measure/probe.h"
#include "mpaodv/rust/bridge/scenario.rs.h"
#include "oracle.h"
#include "radio.h"
#include "traffic.h"

#include "ns3/aodv-helper.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#if __has_include("ns3/dsr-main-helper.h")
#include "ns3/dsr-main-helper.h"
#endif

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
            mobility->AddWaypoint({NanoSeconds(point.time_ns), {point.x, point.y, point.z}});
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

/// Returns the next free random stream. Routing takes its own last, so that the other layers' are
/// the same for every protocol.
int64_t
InstallIp(const Ipv4RoutingHelper& helper, const NodeContainer& nodes, int64_t stream)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(helper);
    stack.Install(nodes);
    return stream + stack.AssignStreams(nodes, stream);
}

template <typename Helper>
void
InstallStack(Helper helper, const Routing& routing, const NodeContainer& nodes, int64_t stream)
{
    for (const auto& attribute : routing.attributes)
    {
        helper.Set(std::string(attribute.name), StringValue(std::string(attribute.value)));
    }
    helper.AssignStreams(nodes, InstallIp(helper, nodes, stream));
}

/// DSR is no routing protocol to ns-3, but a layer between IP and UDP.
void
InstallDsr(const NodeContainer& nodes, int64_t stream)
{
#if __has_include("ns3/dsr-main-helper.h")
    DsrHelper helper;
    DsrMainHelper().Install(helper, nodes);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        stream += nodes.Get(i)->GetObject<dsr::DsrRouting>()->AssignStreams(stream);
    }
#else
    NS_FATAL_ERROR("this ns-3 was built without its module dsr");
#endif
}

/// If DSR is disposed of while a MAC is left, it aborts over a trace that no longer exists.
void
DisposeOfMacs(const NetDeviceContainer& devices)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        device->GetMac()->Dispose();
        device->SetMac(nullptr);
    }
}

void
InstallRouting(const Routing& routing,
               const OracleHelper& oracle,
               const NodeContainer& nodes,
               int64_t stream)
{
    if (routing.protocol == "oracle")
    {
        InstallIp(oracle, nodes, stream);
    }
    else if (routing.protocol == "ns3-aodv")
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
    else if (routing.protocol == "ns3-dsr")
    {
        InstallDsr(nodes, InstallIp(Ipv4StaticRoutingHelper(), nodes, stream));
    }
    else
    {
        InstallStack(MpAodvFamilyHelper(std::string(routing.protocol)), routing, nodes, stream);
    }
}

void
InstallBatteries(const Simulation& simulation, const NetDeviceContainer& devices)
{
    // That of a BasicEnergySource, since ns-3 takes currents.
    constexpr double VOLTS = 3;
    for (const auto& draw : simulation.power_draws)
    {
        Config::SetDefault("ns3::WifiRadioEnergyModel::" + std::string(draw.state) + "CurrentA",
                           DoubleValue(draw.watts / VOLTS));
    }
    for (const auto& battery : simulation.batteries)
    {
        MpAodvBatteryHelper().Install(devices.Get(battery.node), battery.joules);
    }
}

void
InstallFaults(const Faults& faults, const NodeContainer& nodes)
{
    for (const auto node : faults.switched_off)
    {
        const auto [from, until] = faults.outage_ns;
        MpAodvFaultHelper::SwitchOff(nodes.Get(node), NanoSeconds(from), NanoSeconds(until));
    }
    for (const auto node : faults.selfish)
    {
        MpAodvFaultHelper::MakeSelfish(nodes.Get(node), faults.selfish_share);
    }
    for (const auto node : faults.black_holes)
    {
        MpAodvFaultHelper::MakeBlackHole(nodes.Get(node));
    }
}

void
Finish(std::list<Probe>* probes)
{
    for (auto& probe : *probes)
    {
        probe.ReadBattery();
    }
    Simulator::Stop(Seconds(0));
}

} // namespace

void
Simulate(const Simulation& simulation,
         Timetable& timetable,
         Oracle& oracle,
         ffi::Observer& observer,
         rust::Slice<uint64_t> captured)
{
    RngSeedManager::SetRun(simulation.run);
    auto nodes = CreateNodes(simulation.tracks);
    auto devices = InstallRadios(nodes, simulation);
    if (!simulation.pcap_prefix.empty())
    {
        CountFrames(devices, captured);
    }
    InstallRouting(simulation.routing,
                   {oracle, observer},
                   nodes,
                   WifiHelper().AssignStreams(devices, 0));
    auto interfaces = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    if (simulation.radio.queue_packets > 0)
    {
        // Assign() has put a queue disc on top, which would hold what the MAC has no room for.
        TrafficControlHelper().Uninstall(devices);
    }
    if (simulation.radio.routing_first)
    {
        // All other UDP is data and has a trail. Later fragments have no ports to go by.
        ServeRoutingFirst(devices, [](Ptr<const Packet> payload, const Ipv4Header&) {
            return !Trail::Of(payload);
        });
    }
    InstallBatteries(simulation, devices);
    InstallFaults(simulation.faults, nodes);
    InstallTraffic(simulation, interfaces, timetable, observer);

    std::list<Probe> probes;
    std::vector<Ipv4Address> addresses;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        addresses.push_back(interfaces.GetAddress(i));
        auto& probe = probes.emplace_back(nodes.Get(i), observer);
        Simulator::Schedule(NanoSeconds(simulation.warmup_ns), &Probe::ReadBattery, &probe);
    }
    Simulator::Schedule(NanoSeconds(simulation.end_ns), &Finish, &probes);
    Simulator::Run();
    for (auto& probe : probes)
    {
        probe.Search(addresses);
    }
    if (simulation.routing.protocol == "ns3-dsr")
    {
        DisposeOfMacs(devices);
    }
    Simulator::Destroy();
}

double
CpuSeconds()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

} // namespace ns3::mpaodv::scenario
