// SPDX-License-Identifier: GPL-2.0-only

// An ns-3 script for the tests beside it, which need a process of their own.

#include "../../ns3-module/test/mpaodv-test-network.h"

#include "ns3/arp-l3-protocol.h"
#include "ns3/basic-energy-source.h"
#include "ns3/command-line.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mpaodv-monitor-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/yans-wifi-helper.h"

// The header may be that of another, older ns-3. The versions that need C++20 have no wave module.
#if __cplusplus < 202002L && __has_include("ns3/wifi-80211p-helper.h")
#define HAS_WAVE
#include "ns3/wave-mac-helper.h"
#include "ns3/wifi-80211p-helper.h"
#endif

#include <iomanip>
#include <iostream>
#include <malloc.h>
#include <sstream>

using namespace ns3;
using namespace ns3::mpaodv::test;

namespace
{

/// Four columns and three rows, in which each node hears the eight around it.
Positions
Grid()
{
    Positions positions;
    for (unsigned node = 0; node < 12; ++node)
    {
        positions.emplace_back(160.0 * (node % 4), 160.0 * (node / 4));
    }
    return positions;
}

bool g_mains = false;

/// One source that nothing drains, so that a protocol that ranks by energy has no cause to warn.
void
Power(const TestNetwork& net)
{
    if (!g_mains)
    {
        auto source = CreateObject<mpaodv::compat::energy::BasicEnergySource>();
        source->SetInitialEnergy(1e6);
        net.nodes.Get(0)->AggregateObject(source);
    }
}

void
PrintMessages(const TestNetwork& net)
{
    for (const auto& [time, node, message] : net.sent)
    {
        std::cout << std::fixed << std::setprecision(9) << time << " " << node << " "
                  << message.kind << " " << std::hex << std::setfill('0');
        for (unsigned byte : message.bytes)
        {
            std::cout << std::setw(2) << byte;
        }
        std::cout << std::dec << "\n";
    }
}

/// Three flows across the grid, one of them on to a wire, while the relays in use vanish one by
/// one.
void
Tour(Setup setup, const std::string& pcap, const std::string& ascii, bool hollow)
{
    setup.positions = Grid();
    setup.positions.emplace_back(0, 5000);
    TestNetwork net(setup);
    Power(net);
    if (hollow)
    {
        net.Vanish(5);
        net.Vanish(6);
    }
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("2Mbps"));
    const auto ends = wire.Install(net.nodes.Get(3), net.nodes.Get(12));
    const auto wired = Ipv4AddressHelper("10.2.0.0", "/24").Assign(ends);
    if (!pcap.empty())
    {
        YansWifiPhyHelper phy;
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(pcap, net.devices);
        wire.EnablePcap(pcap, ends.Get(0));
    }
    if (!ascii.empty())
    {
        YansWifiPhyHelper().EnableAscii(AsciiTraceHelper().CreateFileStream(ascii), net.devices);
    }
    net.Send({4, net.AddressOf(7), 1, 28, 2, 64});
    net.Send({8, wired.GetAddress(1), 2.3, 3, 1, 64});
    net.Send({0, net.AddressOf(3), 3.6, 1, 1, 64});
    for (double time : {5.2, 8.2, 11.2})
    {
        net.At(time, [&] { net.Vanish(net.LastToForward({2, 6, 10})); });
    }
    net.RunUntil(14);
    PrintMessages(net);
}

/// A chain of three whose addresses have that mask.
void
Short(Setup setup, const std::string& mask)
{
    setup.positions = Chain(3);
    TestNetwork net(setup);
    Power(net);
    for (unsigned node = 0; node < 3; ++node)
    {
        net.Renumber(node, {net.AddressOf(node), mask.c_str()});
    }
    net.Send({0, net.AddressOf(2), 1, 12, 4});
    net.RunUntil(4);
    PrintMessages(net);
}

/// Monitors a chain of three, and prints how many packets were sent and delivered.
void
Monitored(Setup setup, MpAodvMonitorHelper& monitor, unsigned packets, bool install)
{
    if (install)
    {
        monitor.SetRange(250);
        monitor.InstallAll();
    }
    setup.positions = Chain(3);
    TestNetwork net(setup);
    net.Send({0, net.AddressOf(2), 0, packets, 4});
    net.RunUntil(4);
    const auto metrics = monitor.GetMetrics();
    std::cout << metrics.at("sent_packets") << " " << metrics.at("delivered_packets") << std::endl;
}

/// A relay is replaced, over the 802.11p of the wave module, which later versions of ns-3 lack.
/// Prints the packets lost.
void
Vehicles([[maybe_unused]] Setup setup)
{
#ifdef HAS_WAVE
    setup.positions = {{0, 0}, {200, 0}, {400, 0}, {0, 5000}};
    setup.standard = WIFI_STANDARD_UNSPECIFIED;
    TestNetwork net(setup);
    Power(net);
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel");
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    const auto radios =
        Wifi80211pHelper::Default().Install(phy, NqosWaveMacHelper::Default(), net.nodes);
    Ipv4AddressHelper("10.1.0.0", "/16").Assign(radios);
    const auto& flow = net.Send({0, net.AddressOf(2), 1, 24, 4});
    net.RunUntil(3.1);
    net.Vanish(1);
    net.Jump(3, {200, 0});
    net.RunUntil(9);
    std::cout << flow.Lost() << "\n";
#endif
}

/// Rust allocates with malloc too.
size_t
HeapInUse()
{
#if __GLIBC_PREREQ(2, 33)
    const auto heap = mallinfo2();
#else
    const auto heap = mallinfo();
#endif
    return heap.uordblks + heap.hblkhd;
}

/// Flows that come and go on the grid, some for nobody, while nodes trade places and interfaces go
/// down. Prints the most bytes in use in each sixth of the time, and the packets delivered in it.
void
Churn(Setup setup, unsigned seconds)
{
    setup.positions = Grid();
    setup.reports = false;
    setup.listPriority = 10;
    TestNetwork net(setup);
    Power(net);
    // FqCoDel keeps a queue for each pair of addresses that it has ever seen, up to 1024.
    TrafficControlHelper().Uninstall(net.devices);
    unsigned delivered = 0;
    std::vector<Ptr<Socket>> sockets;
    for (unsigned node = 0; node < 12; ++node)
    {
        sockets.push_back(net.nodes.Get(node)->GetObject<UdpL4Protocol>()->CreateSocket());
        sockets[node]->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
        sockets[node]->SetAllowBroadcast(true);
        sockets[node]->SetRecvCallback(
            Callback<void, Ptr<Socket>>([&](auto socket) { delivered += !!socket->Recv(); }));
    }
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(300000);
    auto any = [&] { return random->GetInteger(0, 11); };
    size_t most = 0;
    for (unsigned round = 0; 5 * round < seconds; ++round)
    {
        const double now = 5 * round;
        // Each address for nobody is new, so that whatever is kept of it adds up.
        const auto to = round % 6 == 1   ? net.AddressOf(100 + round)
                        : round % 6 == 4 ? Ipv4Address("10.1.255.255")
                                         : net.AddressOf(any());
        const auto source = sockets[any()];
        for (unsigned packet = 0; packet < 12; ++packet)
        {
            net.At(now + packet + 0.01 * any(), [source, to] {
                source->SendTo(Create<Packet>(512), 0, InetSocketAddress(to, 9));
            });
        }
        const auto a = any();
        const auto b = any();
        std::swap(setup.positions[a], setup.positions[b]);
        net.Jump(a, setup.positions[a]);
        net.Jump(b, setup.positions[b]);
        const auto ip = net.IpOf(any());
        net.At(now + 1.5, [ip] { ip->SetDown(1); });
        net.At(now + 3.5, [ip] { ip->SetUp(1); });
        net.RunUntil(now + 5);
        most = std::max(most, HeapInUse());
        if (5 * (round + 1) % (seconds / 6) == 0)
        {
            std::cout << std::exchange(most, 0) << " " << std::exchange(delivered, 0) << "\n";
        }
    }
}

/// Once armed, it owns to an address only the first time that it is asked. The shim then lists an
/// interface without one, which breaks an invariant of the router.
struct FaultyIp : public Ipv4L3Protocol
{
    uint32_t GetNAddresses(uint32_t interface) const override
    {
        return armed && interface == 1 && asked++ > 0 ? 0
                                                      : Ipv4L3Protocol::GetNAddresses(interface);
    }

    bool armed{false};
    mutable unsigned asked{0};
};

void
Panic(const std::string& protocol)
{
    NodeContainer nodes;
    nodes.Create(8);
    auto node = nodes.Get(7);
    auto ip = CreateObject<FaultyIp>();
    node->AggregateObject(CreateObject<ArpL3Protocol>());
    node->AggregateObject(ip);
    node->AggregateObject(CreateObject<TrafficControlLayer>());
    node->AggregateObject(CreateObject<UdpL4Protocol>());
    ip->SetRoutingProtocol(MpAodvFamilyHelper(protocol).Create(node));
    Ipv4AddressHelper("10.1.0.0", "/16").Assign(SimpleNetDeviceHelper().Install(node));
    // The event has no context, so the node cannot be taken from there.
    Simulator::Schedule(Seconds(12.05), [ip] {
        ip->armed = true;
        ip->SetUp(1);
    });
    Simulator::Stop(Seconds(20));
    Simulator::Run();
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string scenario = "short";
    std::string pcap;
    std::string ascii;
    bool mixed = false;
    bool list = false;
    std::string mask = "/16";
    bool hollow = false;
    unsigned seconds = 30;
    Setup setup{"aodv", {}};
    CommandLine options;
    options.AddValue("scenario",
                     "list, short, tour, monitor, remonitor, forget, vehicles, churn or panic, or "
                     "several with commas",
                     scenario);
    options.AddValue("protocol", "The protocol", setup.protocol);
    options.AddValue("run", "The run number", setup.run);
    options.AddValue("pcap", "How the names of the tour's captures begin", pcap);
    options.AddValue("hollow", "Whether the tour's grid is only its rim", hollow);
    options.AddValue("mask", "The short scenario's mask", mask);
    options.AddValue("seconds", "How long to churn: a multiple of 30", seconds);
    options.AddValue("ascii", "The name of the tour's ASCII trace, which turns checking on", ascii);
    options.AddValue("mixed", "Whether every second node runs ns-3's AODV", mixed);
    options.AddValue("list", "Whether the protocol is in a list", list);
    options.AddValue("mains", "Whether no node has an energy source", g_mains);
    options.Parse(argc, argv);
    if (!ascii.empty())
    {
        Packet::EnablePrinting();
        Packet::EnableChecking();
    }
    if (mixed)
    {
        setup.stock = {1, 3, 5, 7, 9, 11};
    }
    if (list)
    {
        setup.listPriority = 10;
    }
    MpAodvMonitorHelper monitor;

    const std::map<std::string, std::function<void()>> scenarios{
        {"list",
         [] {
             for (const auto& name : MpAodvFamilyHelper::GetProtocols())
             {
                 const auto protocol = MpAodvFamilyHelper(name).Create(CreateObject<Node>());
                 std::cout << name << " " << protocol->GetInstanceTypeId().GetName() << "\n";
             }
             Simulator::Destroy();
         }},
        {"short", [&] { Short(setup, mask); }},
        {"tour", [&] { Tour(setup, pcap, ascii, hollow); }},
        {"monitor", [&] { Monitored(setup, monitor, 4, true); }},
        {"remonitor", [&] { Monitored(setup, monitor, 6, true); }},
        {"forget", [&] { Monitored(setup, monitor, 6, false); }},
        {"vehicles", [&] { Vehicles(setup); }},
        {"churn", [&] { Churn(setup, seconds); }},
        {"panic", [&] { Panic(setup.protocol); }}};
    std::istringstream names(scenario);
    for (std::string name; std::getline(names, name, ',');)
    {
        scenarios.at(name)();
    }
}
