// SPDX-License-Identifier: GPL-2.0-only

// The classic base in a script: the attribute Base, its ARP, and the radio.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mpaodv-classic-radio-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::mpaodv::test
{
namespace
{

using Attributes = std::map<std::string, std::string>;

const Attributes CLASSIC{{"Base", "classic"}};

void
Delivers(Check& check)
{
    TestNetwork network({check.protocol, Chain(4), 1, CLASSIC});
    MpAodvClassicRadioHelper::Install(network.devices);
    const auto& flow = network.Send({0, TestNetwork::AddressOf(3), 2, 40, 4});
    network.RunUntil(20);
    check.Equal("lost, once ARP has its answers", flow.LostSince(6), 0);
}

void
GivesWayToAnAttributeThatIsSet(Check& check)
{
    const auto hellos = [](Attributes attributes, Attributes defaults) {
        TestNetwork network({"aodv", Chain(2), 1, attributes, defaults});
        network.Send({0, TestNetwork::AddressOf(1), 1, 12, 4});
        network.RunUntil(5);
        return network.CountSent("HELLO");
    };
    const std::string type = "ns3::mpaodv::RfcAodv::";
    check.Equal("by the helper", hellos(CLASSIC, {}), 0);
    check.Equal("by a default", hellos({}, {{type + "Base", "classic"}}), 0);
    check.AtLeast("set in the helper",
                  hellos({{"Base", "classic"}, {"EnableHello", "true"}}, {}),
                  4);
    check.AtLeast("set as a default", hellos(CLASSIC, {{type + "EnableHello", "true"}}), 4);
}

/// Node 1 is known from its broadcasts alone, and is gone before anyone asks for its address.
void
ArpHoldsOnePacketAndGivesUpAfterThreeRequests(Check& check)
{
    TestNetwork network({"aodv", Chain(2), 1, CLASSIC});
    network.Send({1, Ipv4Address("10.9.9.9"), 1, 1, 1});
    network.At(1.1, [&] { network.Vanish(1); });
    network.Send({0, TestNetwork::AddressOf(1), 1.2, 4, 10});
    network.RunUntil(2);
    check.Equal("packets that the next replaced", network.CountDrops("arp-queue-full"), 2);
    check.Equal("packets that failed", network.CountDrops("link-broken"), 2);
    check.Equal("breaks", network.breaks.size(), 1);
}

/// With nobody to take frames back, the MAC itself must give up, or its whole queue would wait.
void
UnansweredRtsHoldsNoOtherFrameBack(Check& check)
{
    TestNetwork network(
        {"aodv", Chain(3), 1, {{"Base", "classic"}, {"LinkLayerFeedback", "false"}}});
    MpAodvClassicRadioHelper::Install(network.devices);
    network.Send({1, TestNetwork::AddressOf(0), 1, 20, 4});
    const auto& flow = network.Send({1, TestNetwork::AddressOf(2), 1.1, 20, 4});
    network.At(3, [&] { network.Vanish(0); });
    network.RunUntil(8);
    check.Equal("lost on the way to the neighbour that stayed", flow.LostSince(2), 0);
}

/// Two senders that do not sense each other broadcast at nearly the same time, with these losses on
/// the way to a third node. Returns the size of the frame that it gets, or 0. The first has 100
/// bytes.
unsigned
Received(double firstLossDb, double laterLossDb, bool classic)
{
    NodeContainer nodes(3);
    std::vector<Ptr<MobilityModel>> places;
    for (uint32_t i = 0; i < 3; ++i)
    {
        places.push_back(CreateObject<ConstantPositionMobilityModel>());
        nodes.Get(i)->AggregateObject(places.back());
    }
    auto loss = CreateObject<MatrixPropagationLossModel>();
    loss->SetLoss(places[0], places[2], firstLossDb);
    loss->SetLoss(places[1], places[2], laterLossDb);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    // At 16 dBm, a frame is decoded up to a loss of 80 dB, and sensed up to 98 dB.
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(-64));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    const auto devices = wifi.Install(phy, mac, nodes);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    if (classic)
    {
        MpAodvClassicRadioHelper::Install(devices);
    }

    unsigned bytes = 0;
    devices.Get(2)->SetReceiveCallback(NetDevice::ReceiveCallback(
        [&](Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
            bytes += packet->GetSize();
            return true;
        }));
    for (uint32_t i = 0; i < 2; ++i)
    {
        Simulator::Schedule(Seconds(1) + MicroSeconds(800 * i), [device = devices.Get(i), i] {
            device->Send(Create<Packet>(100 + 100 * i), device->GetBroadcast(), 1);
        });
    }
    Simulator::Stop(Seconds(2));
    Simulator::Run();
    Simulator::Destroy();
    return bytes;
}

void
CapturesAtTenDecibels(Check& check)
{
    check.Equal("11 dB stronger than the later", Received(60, 71, true), 100);
    check.Equal("9 dB stronger", Received(60, 69, true), 0);
    check.Equal("9 dB stronger, on ns-3's radio", Received(60, 69, false), 100);
    check.Equal("behind one that is only sensed", Received(90, 60, true), 0);
    check.Equal("the same on ns-3's radio", Received(90, 60, false), 200);
    check.Equal("behind one that is not sensed", Received(105, 60, true), 200);
}

Suite g_suite("mpaodv-classic", [](Suite& suite) {
    suite.ForAll("delivers on the classic base", Delivers);
    suite.For({"aodv"},
              "Base gives way to an attribute that is set",
              GivesWayToAnAttributeThatIsSet);
    suite.For({"aodv"}, "ARP holds one packet", ArpHoldsOnePacketAndGivesUpAfterThreeRequests);
    suite.For({"aodv"}, "the radio gives up an RTS", UnansweredRtsHoldsNoOtherFrameBack);
    suite.For({"aodv"}, "the radio captures at 10 dB", CapturesAtTenDecibels);
});

} // namespace
} // namespace ns3::mpaodv::test
