// SPDX-License-Identifier: GPL-2.0-only

// What a protocol reads of signals, attempts and motion, against what the test has arranged.

#include "mpaodv-check.h"
#include "mpaodv-witness.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace ns3::mpaodv::test
{
namespace
{

/// ns-3's default.
constexpr double TX_DBM = 16.0206;
constexpr double EXACT = 1e-9;
/// Packets a second that make a burst leave in one instant.
constexpr double AT_ONCE = 1e15;

struct Radio
{
    std::string name;
    WifiStandard standard;
    bool rts{false};
    bool spectrum{false};
    std::map<std::string, std::string> defaults{};
};

const Radio B{"802.11b", WIFI_STANDARD_80211b};
const Radio B_RTS{"802.11b with RTS", WIFI_STANDARD_80211b, true};
const Radio B_FRAGMENTS{"802.11b with fragments",
                        WIFI_STANDARD_80211b,
                        false,
                        false,
                        {{"ns3::WifiRemoteStationManager::FragmentationThreshold", "256"}}};
const Radio N{"802.11n", WIFI_STANDARD_80211n};
const Radio N_AMSDU{"802.11n with A-MSDU",
                    WIFI_STANDARD_80211n,
                    false,
                    false,
                    {{"ns3::WifiMac::BE_MaxAmsduSize", "1200"}}};
const Radio AC_RTS{"802.11ac with RTS", WIFI_STANDARD_80211ac, true};
const Radio AX_SPECTRUM{"802.11ax on Spectrum", WIFI_STANDARD_80211ax, false, true};

double
LossDb(double metres)
{
    return 30 + 20 * std::log10(metres);
}

/// Three nodes in a chain whose links differ in length.
Setup
On(const Radio& radio)
{
    Setup setup{"aodv", {{0, 0}, {100, 0}, {300, 0}}};
    setup.standard = radio.standard;
    setup.rate = Rate::CONSTANT;
    setup.spectrum = radio.spectrum;
    setup.defaults = radio.defaults;
    if (radio.rts)
    {
        setup.defaults["ns3::WifiRemoteStationManager::RtsCtsThreshold"] = "100";
    }
    setup.loss = [] {
        auto loss = CreateObject<LogDistancePropagationLossModel>();
        loss->SetPathLossExponent(2);
        loss->SetReference(1, LossDb(1));
        return loss;
    };
    return setup;
}

void
Near(Check& check, const std::string& what, double actual, double expected, double within = EXACT)
{
    check.AtLeast(what, actual, expected - within);
    check.AtMost(what, actual, expected + within);
}

void
OnSending(TestNetwork& net, unsigned node, std::function<void(const WifiPsdu&)> note)
{
    DynamicCast<WifiNetDevice>(net.devices.Get(node))
        ->GetPhy()
        ->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            Callback<void, WifiConstPsduMap, WifiTxVector, double>(
                [note](auto psdus, auto, auto) { note(*psdus.begin()->second); }));
}

void
SignalFollowsLossModel(Check& check, const Radio& radio, const std::string& kind)
{
    const auto setup = On(radio);
    Witnesses net(setup, kind);
    const auto& flow = net.Send({0, net.AddressOf(2), 1, 12, 4});
    net.RunUntil(4);
    check.Equal("lost", flow.Lost(), 0);

    const Seen* before = nullptr;
    for (const auto& seen : net.seen)
    {
        const bool isFrame = seen.neighbour != Ipv4Address::GetAny() && seen.event != "Transmitted";
        check.Equal("a signal in " + seen.event, seen.Has("dbm"), isFrame);
        if (!seen.Has("dbm"))
        {
            continue;
        }
        const auto sender = setup.positions.at(seen.neighbour.Get() - net.AddressOf(0).Get());
        const double dbm = TX_DBM - LossDb(CalculateDistance(sender, setup.positions[seen.node]));
        // Spectrum puts a little of the power outside the channel.
        Near(check, "signal in " + seen.event, seen["dbm"], dbm, radio.spectrum ? 0.1 : EXACT);
        if (radio.standard == WIFI_STANDARD_80211n && seen.node != 1)
        {
            // Thermal noise in 20 MHz, and a noise figure of 7 dB. Node 1 has interference too.
            Near(check, "noise", seen["noise_dbm"], -174 + 10 * std::log10(20e6) + 7, 0.05);
        }
        if (seen.event == "Heard")
        {
            before = &seen;
        }
        check.True("a frame is heard before it is handled",
                   before && before->time == seen.time && before->node == seen.node);
    }
    check.Equal("packets that arrived", net.Events(2, "Arrived").size(), 12);
    check.Equal("overheard", net.Events(0, "Overheard").empty(), kind == "Witness");
}

/// For each packet, the source hears an ACK and the relay passing it on. The relay hears the
/// packet and an ACK. The destination hears the packet, and an ACK that names no sender.
void
EachFrameIsHeardOnce(Check& check, const Radio& radio)
{
    Witnesses net(On(radio));
    net.Send({0, net.AddressOf(2), 1, 28, 4});
    net.RunUntil(8);
    const auto heard = [&](unsigned node) {
        const auto hellos = net.Events(node, "Control", 3);
        return net.Events(node, "Heard", 3).size() - hellos.size();
    };
    const unsigned each = radio.rts ? 40 : 20;
    check.Equal("by the source", heard(0), 2 * each);
    check.Equal("by the relay", heard(1), 2 * each);
    check.Equal("by the destination", heard(2), each);
}

/// Gives each frame a power of its own, by the time at which it is sent.
class Flicker : public PropagationLossModel
{
  public:
    static double DbmNow()
    {
        return -45 - Now().GetMicroSeconds() % 997 / 100.0;
    }

  private:
    double DoCalcRxPower(double, Ptr<MobilityModel>, Ptr<MobilityModel>) const override
    {
        return DbmNow();
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }
};

/// The number that TestNetwork::Send gave a packet, which follows LLC, IP and UDP.
uint32_t
NumberOf(const Packet& msdu)
{
    Message bytes{"", std::vector<uint8_t>(40)};
    msdu.CopyData(bytes.bytes.data(), bytes.bytes.size());
    return bytes.Field(36);
}

/// Each burst loses one frame, whose retry then sets free those behind it.
void
WaitingPacketsGetNoOtherSignal(Check& check, const Radio& radio)
{
    auto setup = On(radio);
    setup.positions.pop_back();
    setup.loss = [] { return CreateObject<Flicker>(); };
    Witnesses net(setup);
    std::map<uint32_t, double> lastSentWith;
    unsigned aggregates = 0;
    OnSending(net, 0, [&](const WifiPsdu& psdu) {
        aggregates += psdu.GetNMpdus() > 1;
        for (const auto& mpdu : psdu)
        {
            for (const auto& [msdu, header] : *mpdu)
            {
                lastSentWith[NumberOf(*msdu)] = Flicker::DbmNow();
            }
            if (mpdu->begin() == mpdu->end() && mpdu->GetPacketSize() > 500)
            {
                lastSentWith[NumberOf(*mpdu->GetPacket())] = Flicker::DbmNow();
            }
        }
    });
    bool hasLost = false;
    net.LoseFrames([&](unsigned, const WifiMacHeader&, bool inAmpdu) {
        return inAmpdu && !std::exchange(hasLost, true);
    });
    net.Send({0, net.AddressOf(1), 1, 4, 4});
    unsigned withSignal = 0;
    for (double start : {2.1, 2.6, 3.1})
    {
        hasLost = false;
        const auto& burst = net.Send({0, net.AddressOf(1), start, 8, AT_ONCE});
        net.RunUntil(start + 0.4);
        const auto arrived = net.Events(1, "Arrived", start);
        check.Equal("lost", burst.Lost(), 0);
        bool oneWaited = false;
        // Block Ack passes them up in order.
        for (uint32_t number = 0; number < arrived.size(); ++number)
        {
            const auto& packet = arrived[number];
            if (packet.Has("dbm"))
            {
                ++withSignal;
                Near(check, "signal", packet["dbm"], lastSentWith.at(number));
            }
            else if (number > 0 && arrived[number - 1].time == packet.time)
            {
                oneWaited = oneWaited || arrived[number - 1].Has("dbm");
            }
        }
        check.True("a packet went up behind another's frame", oneWaited);
    }
    check.AtLeast("A-MPDUs", aggregates, 3);
    check.AtLeast("packets with a signal", withSignal, 3);
    std::set<Time> instants;
    for (const auto& heard : net.Events(1, "Heard"))
    {
        check.True("an A-MPDU is heard once", instants.insert(heard.time).second);
    }
}

/// A frame is lost as often as its sequence number says, and so is every third RTS.
void
AttemptsFollowErrorModel(Check& check, const Radio& radio)
{
    auto setup = On(radio);
    setup.positions.pop_back();
    Witnesses net(setup);
    net.Send({0, net.AddressOf(1), 1, 4, 4});
    net.RunUntil(2);
    std::map<uint16_t, unsigned> losses;
    unsigned rtss = 0;
    net.LoseFrames([&](unsigned receiver, const WifiMacHeader& frame, bool) {
        if (receiver == 0 || !frame.HasData())
        {
            return frame.IsRts() && ++rtss % 3 == 0;
        }
        auto& lost = losses[frame.GetSequenceControl()];
        return lost < frame.GetSequenceNumber() % 3U && ++lost > 0;
    });
    const auto& steady = net.Send({0, net.AddressOf(1), 2.01, 9, 10});
    const auto& burst = net.Send({0, net.AddressOf(1), 3.01, 9, AT_ONCE});
    net.RunUntil(4);
    check.Equal("lost", steady.Lost() + burst.Lost(), 0);

    std::multiset<double> expected;
    std::multiset<double> read;
    for (const auto& [frame, lost] : losses)
    {
        expected.insert(lost + 1);
    }
    for (const auto& sent : net.Events(0, "Transmitted", 2))
    {
        check.True("acknowledged by node 1",
                   sent["acknowledged"] == 1 && sent.neighbour == net.AddressOf(1));
        read.insert(sent["attempts"]);
    }
    const auto sum = [](auto& all) { return std::accumulate(all.begin(), all.end(), 0.0); };
    check.Equal("frames with three attempts", expected.count(3) > 0, true);
    check.Equal("RTSs were lost", rtss >= 3, radio.rts);
    check.Equal("frames", read.size(), expected.size());
    check.Equal("attempts", sum(read), sum(expected) + rtss / 3);
    check.True("each frame's attempts", radio.rts || read == expected);
}

void
FailedFramesAreReported(Check& check, const Radio& radio)
{
    auto setup = On(radio);
    setup.positions.pop_back();
    Witnesses net(setup);
    net.Send({0, net.AddressOf(1), 1, 4, 4});
    net.RunUntil(2);
    net.Vanish(1);
    unsigned onAir = 0;
    OnSending(net, 0, [&](const WifiPsdu& psdu) {
        const auto& header = psdu.GetHeader(0);
        onAir += header.IsRts() || (header.HasData() && !header.GetAddr1().IsGroup());
    });
    // The second waits behind the first, and is taken back untried.
    net.Send({0, net.AddressOf(1), 2.01, 2, AT_ONCE});
    net.RunUntil(5);
    const auto failed = net.Events(0, "Transmitted", 2);
    double attempts = 0;
    for (const auto& frame : failed)
    {
        check.Equal("acknowledged", frame["acknowledged"], 0);
        check.AtLeast("attempts", frame["attempts"], 1);
        attempts += frame["attempts"];
    }
    check.AtLeast("frames", failed.size(), 1);
    check.Equal("attempts in all", attempts, onAir);
    if (radio.standard == WIFI_STANDARD_80211b && !failed.empty())
    {
        check.Equal("the retry limit", failed.front()["attempts"], 7);
    }
}

/// Node 1 has the network's radio towards node 0, another towards 2, and a wire to 3.
void
EachDeviceHasItsOwnReadings(Check& check)
{
    auto setup = On(B);
    setup.positions = {{0, 0}, {100, 0}, {1000, 0}, {2000, 0}};
    Witnesses net(setup);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetPropagationLossModel(
        CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(-61.5)));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    const auto radios = wifi.Install(phy, WifiMacHelper(), {net.nodes.Get(1), net.nodes.Get(2)});
    wifi.AssignStreams(radios, 5000);
    const auto far = Ipv4AddressHelper("10.2.0.0", "/24").Assign(radios).GetAddress(1);
    const auto wire = PointToPointHelper().Install(net.nodes.Get(1), net.nodes.Get(3));
    const auto wired = Ipv4AddressHelper("10.3.0.0", "/24").Assign(wire).GetAddress(1);
    const auto& there = net.Send({0, far, 1, 8, 4});
    const auto& back = net.Send({3, net.AddressOf(0), 1.1, 8, 4, 64});
    const auto& down = net.Send({0, wired, 1.2, 8, 4, 64});
    net.RunUntil(4);
    check.Equal("lost", there.Lost() + back.Lost() + down.Lost(), 0);

    const std::map<Ipv4Address, double> dbm{{net.AddressOf(0), TX_DBM - LossDb(100)}, {far, -61.5}};
    std::set<Ipv4Address> heard;
    for (const auto& seen : net.seen)
    {
        if (seen.node == 3 || seen.neighbour == wired)
        {
            check.True("no reading on a wire", !seen.Has("dbm") && !seen.Has("attempts"));
        }
        else if (seen.node == 1 && seen.Has("dbm"))
        {
            heard.insert(seen.neighbour);
            Near(check, "signal", seen["dbm"], dbm.at(seen.neighbour));
        }
    }
    check.Equal("neighbours heard", heard.size(), 2);
    check.Equal("packets by wire", net.Events(3, "Arrived").size(), 8);
}

/// What one station sends another comes with the access point's signal, which is not the sender's.
void
RelayedFramesHaveNoSignal(Check& check)
{
    auto setup = On({"", WIFI_STANDARD_UNSPECIFIED});
    setup.positions = {{0, 0}, {30, 0}, {10, 0}};
    Witnesses net(setup);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    WifiMacHelper mac;
    mac.SetType("ns3::StaWifiMac");
    auto radios = wifi.Install(*net.MakePhy(), mac, {net.nodes.Get(0), net.nodes.Get(1)});
    mac.SetType("ns3::ApWifiMac");
    radios.Add(wifi.Install(*net.MakePhy(), mac, net.nodes.Get(2)));
    wifi.AssignStreams(radios, 0);
    Ipv4AddressHelper("10.1.0.0", "/16").Assign(radios);
    net.Send({0, net.AddressOf(1), 1, 8, 4});
    net.RunUntil(3);
    check.Equal("arrived", net.Events(1, "Arrived").size(), 8);
    for (const auto& packet : net.Events(1, "Arrived"))
    {
        check.True("no signal", packet.neighbour == net.AddressOf(0) && !packet.Has("dbm"));
    }
    check.AtLeast("frames heard", net.Events(1, "Heard").size(), 8);
    for (const auto& frame : net.Events(1, "Heard"))
    {
        const double metres = frame.neighbour == net.AddressOf(2) ? 20 : 30;
        Near(check, "signal", frame["dbm"], TX_DBM - LossDb(metres));
    }
}

/// Node 1 moves, and node 2 has no mobility model.
void
MotionFollowsMobilityModel(Check& check)
{
    auto setup = On({"", WIFI_STANDARD_UNSPECIFIED});
    setup.positions = {{0, 0}};
    Witnesses net(setup);
    const NodeContainer pair(2);
    auto mobility = CreateObject<ConstantVelocityMobilityModel>();
    pair.Get(0)->AggregateObject(mobility);
    mobility->SetPosition({10, 20, 30});
    mobility->SetVelocity({1, -2, 3});
    net.At(2, [&] { mobility->SetVelocity({0, 5, 0}); });
    net.nodes.Add(pair);
    net.Install(pair);
    net.Question(1);
    net.Question(2);
    const auto wire = PointToPointHelper().Install(pair);
    net.Send({1, Ipv4AddressHelper("10.3.0.0", "/24").Assign(wire).GetAddress(1), 1.1, 8, 4, 64});
    net.RunUntil(4);
    check.Equal("arrived", net.Events(2, "Arrived").size(), 8);
    std::set<double> speeds;
    for (const auto& seen : net.seen)
    {
        check.Equal("a position", seen.Has("x") && seen.Has("vx"), seen.node != 2);
        const double early = std::min(seen.time.GetSeconds(), 2.0);
        const double late = seen.time.GetSeconds() - early;
        if (seen.node == 1 && seen.time != Seconds(2))
        {
            const Vector position(10 + early, 20 - 2 * early + 5 * late, 30 + 3 * early);
            const auto velocity = late > 0 ? Vector(0, 5, 0) : Vector(1, -2, 3);
            Near(check,
                 "position",
                 CalculateDistance(Vector(seen["x"], seen["y"], seen["z"]), position),
                 0);
            check.True("velocity", Vector(seen["vx"], seen["vy"], seen["vz"]) == velocity);
            speeds.insert(seen["vy"]);
        }
    }
    check.Equal("velocities", speeds.size(), 2);
}

void
ReadingChangesNothing(Check& check, const Radio& radio)
{
    auto run = [&](const std::string& kind) {
        auto setup = On(radio);
        setup.positions = TwoRoutes();
        setup.fading = true;
        Witnesses net(setup, kind);
        const auto& flow = net.Send({0, net.AddressOf(1), 1, 80, 20});
        net.At(3, [&] { net.Vanish(net.LastToForward({3, 5})); });
        net.RunUntil(6);
        const auto read = std::count_if(net.seen.begin(), net.seen.end(), [](const Seen& seen) {
            return !seen.readings.empty();
        });
        check.Equal("readings of a " + kind, read > 0, kind == "Witness");
        check.AtLeast("delivered", flow.Delivered(), 20);
        return std::pair(flow.arrivals, net.sent.size());
    };
    check.True("the same arrivals and messages", run("Witness") == run("BlindWitness"));
}

Suite g_suite("mpaodv-readings", [](Suite& suite) {
    const auto on = [&](const std::vector<Radio>& radios, const std::string& name, auto body) {
        for (const auto& radio : radios)
        {
            suite.For({"aodv"}, name + " on " + radio.name, [=](Check& check) {
                body(check, radio);
            });
        }
    };
    on({B, B_RTS, B_FRAGMENTS, N, AC_RTS, AX_SPECTRUM},
       "the signal is the loss model's",
       [](Check& check, const Radio& radio) { SignalFollowsLossModel(check, radio, "Witness"); });
    on({B, N}, "so is an overheard signal", [](Check& check, const Radio& radio) {
        SignalFollowsLossModel(check, radio, "OverhearingWitness");
    });
    on({B, B_RTS, N, AC_RTS, AX_SPECTRUM}, "each frame is heard once", EachFrameIsHeardOnce);
    on({N, N_AMSDU}, "a packet that waited gets no other's signal", WaitingPacketsGetNoOtherSignal);
    on({B, B_RTS, B_FRAGMENTS, N, N_AMSDU, AC_RTS, AX_SPECTRUM},
       "the attempts are the error model's",
       AttemptsFollowErrorModel);
    on({B, B_RTS, N, AC_RTS}, "failed frames are reported", FailedFramesAreReported);
    on({B, N}, "reading changes nothing", ReadingChangesNothing);
    suite.For({"aodv"}, "each device has its own readings", EachDeviceHasItsOwnReadings);
    suite.For({"aodv"}, "what an access point relays has no signal", RelayedFramesHaveNoSignal);
    suite.For({"aodv"}, "motion is the mobility model's", MotionFollowsMobilityModel);
});

} // namespace
} // namespace ns3::mpaodv::test
