// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup mpaodv
/// Measures one flow through a field of moving nodes, under one of our protocols or of ns-3's.

#include "ns3/aodv-helper.h"
#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/rectangle.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string protocol = "mp-aodv";
    std::string json;
    CommandLine arguments(__FILE__);
    arguments.AddValue("protocol", "One of ours, ns3-aodv or ns3-olsr", protocol);
    arguments.AddValue("json", "A file for the figures", json);
    arguments.Parse(argc, argv);

    const double range = 250;
    NodeContainer nodes(12);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator",
                                  "MinX",
                                  DoubleValue(50),
                                  "MinY",
                                  DoubleValue(50),
                                  "DeltaX",
                                  DoubleValue(150),
                                  "DeltaY",
                                  DoubleValue(150),
                                  "GridWidth",
                                  UintegerValue(4));
    mobility.SetMobilityModel("ns3::RandomDirection2dMobilityModel",
                              "Bounds",
                              RectangleValue({0, 550, 0, 400}),
                              "Speed",
                              StringValue("ns3::UniformRandomVariable[Min=5|Max=15]"));
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, 0);

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(range));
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

    InternetStackHelper stack;
    if (protocol == "ns3-aodv")
    {
        stack.SetRoutingHelper(AodvHelper());
    }
    else if (protocol == "ns3-olsr")
    {
        stack.SetRoutingHelper(OlsrHelper());
    }
    else
    {
        stack.SetRoutingHelper(MpAodvFamilyHelper(protocol));
    }
    stack.Install(nodes);
    auto addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    const InetSocketAddress destination(addresses.GetAddress(11), 9);
    OnOffHelper source("ns3::UdpSocketFactory", destination);
    source.SetConstantRate(DataRate(4 * 512 * 8), 512);
    auto sender = source.Install(nodes.Get(0));
    sender.Start(Seconds(2));
    sender.Stop(Seconds(35));
    PacketSinkHelper("ns3::UdpSocketFactory", destination).Install(nodes.Get(11));

    MpAodvMonitorHelper monitor;
    monitor.SetRange(range);
    monitor.InstallAll();

    Simulator::Stop(Seconds(40));
    Simulator::Run();
    monitor.Print(std::cout);
    if (!json.empty())
    {
        monitor.WriteJson(json);
    }
    const bool delivered = monitor.GetMetrics().at("delivered_packets") > 0;
    Simulator::Destroy();
    return delivered ? 0 : 1;
}
