// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// @ingroup mpaodv
/// A network like that of ns-3's manet-routing-compare, for `mpaodv study` to run. The lines that
/// name `study` are all that it needs for that. examples/studies/program.toml is such a study.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

namespace
{

StringValue
UpTo(double most)
{
    return {"ns3::UniformRandomVariable[Max=" + std::to_string(most) + "]"};
}

NetDeviceContainer
InstallRadios(const NodeContainer& nodes, double txPowerDbm)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::FriisPropagationLossModel");
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    phy.Set("TxPowerStart", DoubleValue(txPowerDbm));
    phy.Set("TxPowerEnd", DoubleValue(txPowerDbm));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    const StringValue rate("DsssRate11Mbps");
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 rate,
                                 "ControlMode",
                                 rate,
                                 "NonUnicastMode",
                                 rate);
    return wifi.Install(phy, mac, nodes);
}

void
InstallMovement(const NodeContainer& nodes, double length, double speed)
{
    auto places = CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                               UpTo(300),
                                                                               "Y",
                                                                               UpTo(length));
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              UpTo(speed),
                              "Pause",
                              UpTo(0),
                              "PositionAllocator",
                              PointerValue(places));
    mobility.Install(nodes);
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t nWifis = 50;
    uint32_t nSinks = 10;
    double nodeSpeed = 20;
    double txp = 7.5;
    double length = 1500;
    double start = 20;
    double stop = 60;
    std::string protocol = "aodv";
    CommandLine arguments(__FILE__);
    arguments.AddValue("nWifis", "Nodes", nWifis);
    arguments.AddValue("nSinks", "Flows", nSinks);
    arguments.AddValue("nodeSpeed", "The greatest speed, in m/s", nodeSpeed);
    arguments.AddValue("txp", "The transmit power, in dBm", txp);
    arguments.AddValue("length", "Of the field, in metres; it is 300 wide", length);
    arguments.AddValue("start", "When the flows start, in seconds", start);
    arguments.AddValue("stop", "When they stop", stop);
    arguments.AddValue("protocol", "The protocol of a run by hand", protocol);
    arguments.Parse(argc, argv);
    NS_ABORT_MSG_IF(2 * nSinks > nWifis, "each flow needs two nodes");

    MpAodvStudyHelper study(protocol);

    NodeContainer nodes(nWifis);
    const auto devices = InstallRadios(nodes, txp);
    InternetStackHelper stack;
    stack.SetRoutingHelper(study.GetRoutingHelper());
    stack.Install(nodes);
    const auto addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    InstallMovement(nodes, length, nodeSpeed);

    auto delay = CreateObject<UniformRandomVariable>();
    for (uint32_t i = 0; i < nSinks; ++i)
    {
        const InetSocketAddress sink(addresses.GetAddress(i), 9);
        PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(nodes.Get(i));
        OnOffHelper source("ns3::UdpSocketFactory", sink);
        source.SetConstantRate(DataRate(2048), 64);
        auto sender = source.Install(nodes.Get(i + nSinks));
        sender.Start(Seconds(start + delay->GetValue()));
        sender.Stop(Seconds(stop));
    }

    study.InstallAll();
    Simulator::Stop(Seconds(stop + 5));
    Simulator::Run();
    study.Report();
    Simulator::Destroy();
    return 0;
}
