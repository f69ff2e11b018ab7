// SPDX-License-Identifier: GPL-2.0-only

// MpAodvWifiPhyHelper beside YansWifiPhyHelper, in networks that are otherwise the same.

#include "mpaodv-check.h"

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/mpaodv-wifi-phy-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/yans-wifi-channel.h"

#include <cmath>
#include <tuple>

namespace ns3::mpaodv::test
{
namespace
{

constexpr unsigned NODES = 36;
constexpr double SECONDS = 6;
const std::string FIELD = "ns3::UniformRandomVariable[Max=1500]";
const std::string FAST = "ns3::UniformRandomVariable[Min=50|Max=200]";

using Loss = Ptr<PropagationLossModel>;

template <typename Model, typename... Attributes>
Loss
Make(Attributes... attributes)
{
    return CreateObjectWithAttributes<Model>(attributes...);
}

Loss
Then(Loss first, Loss second)
{
    first->SetNext(second);
    return first;
}

/// A frame is noticed up to some 500 m.
Loss
LogDistance()
{
    return Make<LogDistancePropagationLossModel>("ReferenceLoss", DoubleValue(36));
}

/// One kind of movement for each node in turn, of those that announce their turns and others.
void
Move(const NodeContainer& nodes)
{
    auto places = CreateObject<RandomRectanglePositionAllocator>();
    places->SetAttribute("X", StringValue(FIELD));
    places->SetAttribute("Y", StringValue(FIELD));
    places->AssignStreams(0);
    const RectangleValue bounds({0, 1500, 0, 1500});
    MobilityHelper helper;
    helper.SetPositionAllocator(places);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto as = [&](const std::string& name, auto... attributes) {
            helper.SetMobilityModel("ns3::" + name + "MobilityModel", attributes...);
            helper.Install(nodes.Get(i));
            return nodes.Get(i)->GetObject<MobilityModel>();
        };
        const StringValue fast(FAST);
        switch (i % 8)
        {
        case 0:
            as("ConstantPosition");
            break;
        case 1:
            as("RandomWaypoint",
               "Speed",
               fast,
               "Pause",
               StringValue("ns3::ConstantRandomVariable[Constant=0.5]"),
               "PositionAllocator",
               PointerValue(places));
            break;
        case 2:
            as("RandomWalk2d", "Speed", fast, "Bounds", bounds, "Distance", DoubleValue(300));
            break;
        case 3:
            as("RandomDirection2d", "Speed", fast, "Bounds", bounds);
            break;
        case 4:
            as("GaussMarkov", "MeanVelocity", fast, "Bounds", BoxValue({0, 1500, 0, 1500, 0, 3}));
            break;
        case 5:
            Simulator::Schedule(Seconds(2),
                                &ConstantVelocityMobilityModel::SetVelocity,
                                DynamicCast<ConstantVelocityMobilityModel>(as("ConstantVelocity")),
                                Vector(-300, 200, 0));
            break;
        case 6:
            DynamicCast<ConstantAccelerationMobilityModel>(as("ConstantAcceleration"))
                ->SetVelocityAndAcceleration({}, {40, -30, 0});
            break;
        default:
            auto lazy = CreateObject<WaypointMobilityModel>();
            lazy->SetAttribute("LazyNotify", BooleanValue(true));
            for (double time : {0.0, 2.0, 2.001, SECONDS})
            {
                lazy->AddWaypoint({Seconds(time), places->GetNext()});
            }
            nodes.Get(i)->AggregateObject(lazy);
        }
    }
    helper.AssignStreams(nodes, 10);
    for (uint32_t i : {0, 1, 2, 3, 4, 5, 8, 9, 16})
    {
        Simulator::Schedule(Seconds(0.5 + 0.3 * i),
                            &MobilityModel::SetPosition,
                            nodes.Get(i)->GetObject<MobilityModel>(),
                            places->GetNext());
    }
}

/// What a radio made of a frame: when, the node, what happened, and a figure of it.
using Reception = std::tuple<int64_t, uint32_t, std::string, int64_t>;

struct Outcome
{
    std::vector<Reception> receptions;
    uint64_t events = 0;

    double Count(const std::string& what) const
    {
        return std::count_if(receptions.begin(), receptions.end(), [&](const auto& one) {
            return std::get<2>(one) == what;
        });
    }
};

void
Record(Ptr<WifiPhy> phy, uint32_t node, Outcome& outcome)
{
    const auto note = [node, &outcome](const std::string& what, int64_t figure) {
        outcome.receptions.emplace_back(Simulator::Now().GetNanoSeconds(), node, what, figure);
    };
    using Frame = Ptr<const Packet>;
    const Callback<void, Frame, WifiPhyRxfailureReason> dropped(
        [note](Frame, WifiPhyRxfailureReason reason) { note("dropped", reason); });
    const Callback<void, Frame, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t> decoded(
        [note](Frame, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm level, uint16_t) {
            note("decoded", std::llround((level.signal - level.noise) * 1e4));
        });
    NS_ABORT_UNLESS(phy->TraceConnectWithoutContext("PhyRxDrop", dropped));
    NS_ABORT_UNLESS(phy->TraceConnectWithoutContext("MonitorSnifferRx", decoded));
}

struct Trial
{
    std::function<Loss()> loss = LogDistance;
    WifiStandard standard = WIFI_STANDARD_80211b;
    std::string delay = "ns3::ConstantSpeedPropagationDelayModel";
    /// Is called half way through the simulation.
    std::function<void(const NetDeviceContainer&, Loss)> change = [](auto, auto) {};
    std::function<void(const NodeContainer&)> place = Move;
    double framesPerSecond = 10;

    /// Every node broadcasts at random times.
    Outcome Run(YansWifiPhyHelper&& phy) const
    {
        NodeContainer nodes(NODES);
        place(nodes);
        auto channel = CreateObject<YansWifiChannel>();
        const auto model = loss();
        const auto lag = ObjectFactory(delay).Create<PropagationDelayModel>();
        model->AssignStreams(1000);
        lag->AssignStreams(1100);
        channel->SetPropagationLossModel(model);
        channel->SetPropagationDelayModel(lag);
        phy.SetChannel(channel);
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        WifiHelper wifi;
        wifi.SetStandard(standard);
        const auto devices = wifi.Install(phy, mac, nodes);
        wifi.AssignStreams(devices, 2000);

        Outcome outcome;
        auto when = CreateObject<UniformRandomVariable>();
        when->SetStream(1200);
        for (uint32_t i = 0; i < NODES; ++i)
        {
            const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
            Record(device->GetPhy(), i, outcome);
            for (unsigned frame = 0; frame < framesPerSecond * SECONDS; ++frame)
            {
                Simulator::ScheduleWithContext(i, Seconds(when->GetValue(0.1, SECONDS)), [device] {
                    device->Send(Create<Packet>(100), device->GetBroadcast(), 1);
                });
            }
        }
        Simulator::Schedule(Seconds(SECONDS / 2), [&] { change(devices, model); });
        Simulator::Stop(Seconds(SECONDS));
        Simulator::Run();
        outcome.events = Simulator::GetEventCount();
        Simulator::Destroy();
        return outcome;
    }
};

enum class Index
{
    SAVES_EVENTS,
    STANDS_ASIDE
};

void
Compare(Check& check, const Trial& trial, Index expected = Index::SAVES_EVENTS)
{
    const auto stock = trial.Run(YansWifiPhyHelper());
    const auto ours = trial.Run(MpAodvWifiPhyHelper());
    check.AtLeast("frames decoded", stock.Count("decoded"), 200);
    check.Equal("receptions", ours.receptions.size(), stock.receptions.size());
    check.True("each reception is the same", ours.receptions == stock.receptions);
    if (expected == Index::SAVES_EVENTS)
    {
        check.AtMost("events", ours.events, 0.9 * stock.events);
    }
    else
    {
        check.Equal("events", ours.events, stock.events);
    }
}

/// A subclass of a known model, under which far nodes hear best.
class InsideOut : public LogDistancePropagationLossModel
{
    double DoCalcRxPower(double, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        return a->GetDistanceFrom(b) > 1000 ? -60 : -200;
    }
};

Ptr<WifiPhy>
PhyOf(const NetDeviceContainer& devices, uint32_t node)
{
    return DynamicCast<WifiNetDevice>(devices.Get(node))->GetPhy();
}

/// Half the nodes stand 700 m from the others, where the mean power is 4 dB too weak to notice.
/// Four of those are moved far beyond the reach of any fade.
void
TwoGroups(const NodeContainer& nodes)
{
    MobilityHelper().Install(nodes);
    for (uint32_t i = 0; i < NODES; ++i)
    {
        const double x = i < 4 ? 1e4 * (i + 1) : i % 2 * 700.0;
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition({x, 1.0 * i, 0});
    }
}

void
FadingKeepsItsDistribution(Check& check)
{
    Trial trial;
    trial.place = TwoGroups;
    trial.framesPerSecond = 5;
    trial.loss = [] {
        const DoubleValue one(1);
        return Then(LogDistance(),
                    Make<NakagamiPropagationLossModel>("m0", one, "m1", one, "m2", one));
    };
    // Within a group every frame is decoded, so the drops are the weak frames of the other.
    const auto stock = trial.Run(YansWifiPhyHelper());
    const auto ours = trial.Run(MpAodvWifiPhyHelper());
    const double weak = stock.Count("dropped");
    check.AtLeast("frames that a fade lifted", weak, 500);
    check.AtMost("the difference in those",
                 std::abs(ours.Count("dropped") - weak),
                 4 * std::sqrt(2 * weak));
    check.True("the far nodes drew nothing", ours.receptions != stock.receptions);
}

Suite g_suite("mpaodv-channel", [](Suite& suite) {
    // No routing is involved.
    const auto add = [&suite](const std::string& name, Check::Body body) {
        suite.For({"aodv"}, name, body);
    };
    const auto same = [&add](const std::string& name, Trial trial, Index index = {}) {
        add("is the same with " + name, [=](Check& check) { Compare(check, trial, index); });
    };

    for (const auto& [name, standard] : {std::pair{"b", WIFI_STANDARD_80211b},
                                         {"a", WIFI_STANDARD_80211a},
                                         {"p", WIFI_STANDARD_80211p},
                                         {"n", WIFI_STANDARD_80211n},
                                         {"ax", WIFI_STANDARD_80211ax}})
    {
        same(std::string("802.11") + name, {LogDistance, standard});
    }

    using Friis = FriisPropagationLossModel;
    using Range = RangePropagationLossModel;
    same("Friis", {[] { return Make<Friis>("SystemLoss", DoubleValue(40)); }});
    same("Friis and a range", {[] { return Then(Make<Friis>(), Make<Range>()); }});
    same("three exponents", {[] { return Make<ThreeLogDistancePropagationLossModel>(); }});
    same("two rays, at several heights",
         {[] { return Make<TwoRayGroundPropagationLossModel>("HeightAboveZ", DoubleValue(0.3)); }});

    const auto changing = [&same](const std::string& name, decltype(Trial::change) change) {
        Trial trial;
        trial.change = change;
        same("a change of " + name, trial);
    };
    changing("sensitivity", [](auto devices, auto) { PhyOf(devices, 8)->SetRxSensitivity(-125); });
    changing("gain", [](auto devices, auto) { PhyOf(devices, 8)->SetRxGain(25); });
    changing("power", [](auto devices, auto) { PhyOf(devices, 8)->SetTxGain(25); });
    changing("loss", [](auto, Loss loss) { loss->SetAttribute("Exponent", DoubleValue(2.8)); });
    changing("mobility model", [](auto devices, auto) {
        PhyOf(devices, 8)->SetMobility(CreateObject<ConstantPositionMobilityModel>());
    });

    const auto aside = Index::STANDS_ASIDE;
    same("a user's loss model", {[] { return Loss(CreateObject<InsideOut>()); }}, aside);
    same("a random loss",
         {[] { return Then(LogDistance(), Make<RandomPropagationLossModel>()); }},
         aside);
    same("a random delay",
         {LogDistance, WIFI_STANDARD_80211b, "ns3::RandomPropagationDelayModel"},
         aside);

    add("keeps the distribution of fading", FadingKeepsItsDistribution);
});

} // namespace
} // namespace ns3::mpaodv::test
