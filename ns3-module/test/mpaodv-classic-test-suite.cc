// SPDX-License-Identifier: GPL-2.0-only

// The classic base in a script: the attribute Base, its ARP, and the radio.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mpaodv-classic-radio-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-helper.h"

#include <map>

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

/// A frame from a sender of its own, which senses no other sender.
struct Frame
{
    double lossDb;
    int64_t startUs;
    /// At 1 Mb/s, a broadcast lasts 480 µs and 8 µs for each of these.
    unsigned bytes;
    bool isUnicast = false;
    /// Whether the loss is that to the sender of the first frame, and not to the receiver.
    bool isNearSender = false;
    /// How often it is sent, at intervals of `REPEAT_US`.
    unsigned times = 1;
    /// How many copies are queued each time.
    unsigned burst = 1;
};

constexpr int64_t REPEAT_US = 4000;

struct Radio
{
    bool isClassic = true;
    WifiStandard standard = WIFI_STANDARD_80211b;
    /// The receiver's, which the script has given it.
    Ptr<ErrorModel> errors = nullptr;
    /// The senders' first contention window. With 0, a frame begins a DIFS after its time.
    uint32_t minCw = 0;
};

struct Outcome
{
    unsigned bytesReceived = 0;
    unsigned unansweredRts = 0;
    /// How often the senders began to transmit at each time, modulo `REPEAT_US`.
    std::map<int64_t, unsigned> startsUs;
};

/// Sends the frames to one more node.
Outcome
Send(const std::vector<Frame>& frames, const Radio& radio = {})
{
    const auto receiver = static_cast<uint32_t>(frames.size());
    NodeContainer nodes(receiver + 1);
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        (*node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    }
    auto loss = CreateObject<MatrixPropagationLossModel>();
    for (uint32_t i = 0; i < receiver; ++i)
    {
        loss->SetLoss(nodes.Get(i)->GetObject<MobilityModel>(),
                      nodes.Get(frames[i].isNearSender ? 0 : receiver)->GetObject<MobilityModel>(),
                      frames[i].lossDb,
                      !frames[i].isNearSender);
    }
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
    wifi.SetStandard(radio.standard);
    const auto devices = wifi.Install(phy, mac, nodes);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.Install(nodes);
    Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    DynamicCast<WifiNetDevice>(devices.Get(receiver))
        ->GetPhy()
        ->SetPostReceptionErrorModel(radio.errors);
    if (radio.isClassic)
    {
        MpAodvClassicRadioHelper::Install(devices);
    }

    Outcome outcome;
    devices.Get(receiver)->SetReceiveCallback(NetDevice::ReceiveCallback(
        [&](Ptr<NetDevice>, Ptr<const Packet> packet, uint16_t, const Address&) {
            outcome.bytesReceived += packet->GetSize();
            return true;
        }));
    for (uint32_t i = 0; i < receiver; ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        device->GetRemoteStationManager()->TraceConnectWithoutContext(
            "MacTxRtsFailed",
            Callback<void, Mac48Address>([&](Mac48Address) { ++outcome.unansweredRts; }));
        device->GetPhy()->TraceConnectWithoutContext(
            "PhyTxBegin",
            Callback<void, Ptr<const Packet>, double>([&](Ptr<const Packet>, double) {
                ++outcome.startsUs[(Now() - Seconds(1)).GetMicroSeconds() % REPEAT_US];
            }));
        device->GetMac()->GetTxop()->SetMinCw(radio.minCw);
        const auto& frame = frames[i];
        const auto to =
            frame.isUnicast ? devices.Get(receiver)->GetAddress() : device->GetBroadcast();
        for (unsigned k = 0; k < frame.times * frame.burst; ++k)
        {
            Simulator::Schedule(
                Seconds(1) + MicroSeconds(frame.startUs + k / frame.burst * REPEAT_US),
                [device, frame, to] { device->Send(Create<Packet>(frame.bytes), to, 1); });
        }
    }
    Simulator::Stop(Seconds(6));
    Simulator::Run();
    Simulator::Destroy();
    return outcome;
}

/// A DIFS is 50 µs, and a slot 20 µs.
void
BacksOffOnAnIdleChannel(Check& check)
{
    const auto starts = [](bool classic, unsigned burst = 1) {
        const Frame frame{60, 0, 10, false, false, 1000, burst};
        return Send({frame}, {classic, WIFI_STANDARD_80211b, nullptr, 31}).startsUs;
    };
    const auto classic = starts(true);
    check.Equal("different waits", classic.size(), 32);
    check.Equal("the shortest", classic.begin()->first, 50);
    check.Equal("the longest", classic.rbegin()->first, 50 + 31 * 20);
    check.AtLeast("pairs that drew no slot, as one in 32 should", starts(true, 2)[50], 15);
    check.Equal("different waits on ns-3's radio", starts(false).size(), 1);
}

/// Nodes 1 and 2 both know node 3, so both answer node 0's request, after asking for its address.
void
RepliesToOneRequestDoNotCollideForEver(Check& check)
{
    const Positions diamond{{-900, 0}, {180, 150}, {180, -150}, {360, 0}};
    TestNetwork network({"aodv", diamond, 1, CLASSIC});
    MpAodvClassicRadioHelper::Install(network.devices);
    network.Send({1, TestNetwork::AddressOf(3), 1, 40, 4});
    network.Send({2, TestNetwork::AddressOf(3), 2.1, 36, 4});
    // Once each has its own route, node 0 arrives, and they come near enough to sense each other.
    network.At(3, [&] {
        network.Jump(0, {0, 0});
        network.Jump(2, {180, -50});
    });
    const auto& flow = network.Send({0, TestNetwork::AddressOf(3), 4.2, 20, 4});
    network.RunUntil(12);
    check.Equal("lost", flow.LostSince(0), 0);
}

void
CapturesAtTenDecibels(Check& check)
{
    const auto received = [](double firstLossDb, double laterLossDb, bool classic) {
        return Send({{firstLossDb, 0, 100}, {laterLossDb, 800, 200}}, {classic}).bytesReceived;
    };
    check.Equal("11 dB stronger than the later", received(60, 71, true), 100);
    check.Equal("9 dB stronger", received(60, 69, true), 0);
    check.Equal("9 dB stronger, on ns-3's radio", received(60, 69, false), 100);
    check.Equal("behind one that is only sensed", received(90, 60, true), 0);
    check.Equal("the same on ns-3's radio", received(90, 60, false), 200);
    check.Equal("behind one that is not sensed", received(105, 60, true), 200);
}

/// The first frame ends at 1280 µs, and the second at 2880 µs.
void
IsDeafUntilACollisionHasEnded(Check& check)
{
    const auto received = [](double firstLossDb, int64_t thirdUs) {
        return Send({{firstLossDb, 0, 100}, {95, 800, 200}, {60, thirdUs, 300}}).bytesReceived;
    };
    check.Equal("during the second", received(95, 1600), 0);
    check.Equal("after it", received(95, 3200), 300);
    check.Equal("during a second that was too weak to collide", received(82, 1600), 300);
}

void
AnswersNoRtsThatASensedFrameOverlaps(Check& check)
{
    const auto during = Send({{60, 0, 100, true}, {90, 150, 200}});
    check.AtLeast("it begins during the RTS", during.unansweredRts, 1);
    check.Equal("a later RTS is answered", during.bytesReceived, 100);
    const auto before = Send({{82, 0, 100}, {95, 800, 200}, {60, 1600, 300, true}});
    check.AtLeast("it began before the RTS", before.unansweredRts, 1);
    check.Equal("it is not sensed", Send({{60, 0, 100, true}, {100, 150, 200}}).unansweredRts, 0);
}

/// The CTS lasts from about 410 to 710 µs.
void
SendsNoDataAfterACtsThatASensedFrameOverlaps(Check& check)
{
    const auto repeats = [](double lossDb) {
        return Send({{60, 0, 100, true}, {lossDb, 500, 200, false, true}}).unansweredRts;
    };
    check.Equal("it is sensed", repeats(90), 1);
    check.Equal("it is not", repeats(100), 0);
}

void
KeepsTheScriptsErrorModel(Check& check)
{
    const auto received = [](double rate) {
        const auto errors = CreateObject<RateErrorModel>();
        errors->SetRate(rate);
        return Send({{60, 0, 100}}, {true, WIFI_STANDARD_80211b, errors}).bytesReceived;
    };
    check.Equal("without errors", received(0), 100);
    check.Equal("with nothing but errors", received(1), 0);
}

/// In the 10 MHz of 802.11p, ns-3 senses a frame up to a loss of 101 dB.
void
SensesAsFarAsANarrowChannelDoes(Check& check)
{
    const auto received = [](double firstLossDb) {
        return Send({{firstLossDb, 0, 400}, {60, 300, 200}}, {true, WIFI_STANDARD_80211p})
            .bytesReceived;
    };
    check.Equal("behind one that is only sensed", received(100), 0);
    check.Equal("behind one that is not", received(102), 200);
}

Suite g_suite("mpaodv-classic", [](Suite& suite) {
    suite.ForAll("delivers on the classic base", Delivers);
    suite.For({"aodv"},
              "Base gives way to an attribute that is set",
              GivesWayToAnAttributeThatIsSet);
    suite.For({"aodv"}, "ARP holds one packet", ArpHoldsOnePacketAndGivesUpAfterThreeRequests);
    suite.For({"aodv"}, "the radio gives up an RTS", UnansweredRtsHoldsNoOtherFrameBack);
    suite.For({"aodv"}, "two replies get through", RepliesToOneRequestDoNotCollideForEver);
    suite.For({"aodv"}, "the radio backs off on an idle channel", BacksOffOnAnIdleChannel);
    suite.For({"aodv"}, "the radio captures at 10 dB", CapturesAtTenDecibels);
    suite.For({"aodv"}, "the radio waits out a collision", IsDeafUntilACollisionHasEnded);
    suite.For({"aodv"},
              "the radio answers an RTS only if all is quiet",
              AnswersNoRtsThatASensedFrameOverlaps);
    suite.For({"aodv"},
              "the radio uses a CTS only if all is quiet",
              SendsNoDataAfterACtsThatASensedFrameOverlaps);
    suite.For({"aodv"}, "the radio keeps a script's error model", KeepsTheScriptsErrorModel);
    suite.For({"aodv"}, "the radio senses further in 10 MHz", SensesAsFarAsANarrowChannelDoes);
});

} // namespace
} // namespace ns3::mpaodv::test
