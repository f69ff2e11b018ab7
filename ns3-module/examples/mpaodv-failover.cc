// SPDX-License-Identifier: GPL-2.0-only

// Two routes lead from node 0 to node 1. A relay of the one in use leaves, and MP-AODV switches.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/mpaodv-module.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

namespace
{

Ptr<Node> g_lastRelay;

void
Forwarded(Ptr<Node> relay, const Ipv4Header&, Ptr<const Packet>, uint32_t)
{
    g_lastRelay = relay;
}

void
RelayLeaves()
{
    std::cout << Now().As(Time::S) << " node " << g_lastRelay->GetId() << " leaves\n";
    g_lastRelay->GetObject<MobilityModel>()->SetPosition({0, 5000, 0});
}

void
SwitchedOver(Ipv4Address, Ipv4Address, Ipv4Address from, Ipv4Address to)
{
    std::cout << Now().As(Time::S) << " the source switches from " << from << " to " << to << "\n";
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    NodeContainer nodes(6);
    auto positions = CreateObject<ListPositionAllocator>();
    for (auto [x, y] :
         {std::pair{0.0, 0.0}, {580, 0}, {180, 150}, {400, 150}, {180, -150}, {400, -150}})
    {
        positions->Add(Vector(x, y, 0));
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(positions);
    mobility.Install(nodes);

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    auto devices = wifi.Install(phy, mac, nodes);

    MpAodvHelper routing;
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    auto addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    const InetSocketAddress destination(addresses.GetAddress(1), 9);
    OnOffHelper source("ns3::UdpSocketFactory", destination);
    source.SetConstantRate(DataRate(4 * 512 * 8), 512);
    source.SetAttribute("MaxBytes", UintegerValue(60 * 512));
    source.Install(nodes.Get(0)).Start(Seconds(2));
    auto sink = PacketSinkHelper("ns3::UdpSocketFactory", destination).Install(nodes.Get(1)).Get(0);

    for (uint32_t relay = 2; relay < nodes.GetN(); ++relay)
    {
        nodes.Get(relay)->GetObject<Ipv4>()->TraceConnectWithoutContext(
            "UnicastForward",
            MakeBoundCallback(&Forwarded, nodes.Get(relay)));
    }
    Config::ConnectWithoutContext("/NodeList/0/$ns3::mpaodv::RoutingProtocol/SwitchOver",
                                  MakeCallback(&SwitchedOver));
    Ipv4RoutingHelper::PrintRoutingTableAt(Seconds(9),
                                           nodes.Get(0),
                                           Create<OutputStreamWrapper>(&std::cout));
    Simulator::Schedule(Seconds(10), &RelayLeaves);

    Simulator::Stop(Seconds(20));
    Simulator::Run();
    const auto delivered = DynamicCast<PacketSink>(sink)->GetTotalRx() / 512;
    std::cout << delivered << " of 60 packets arrived\n";
    g_lastRelay = nullptr;
    Simulator::Destroy();
    return delivered >= 57 ? 0 : 1;
}
