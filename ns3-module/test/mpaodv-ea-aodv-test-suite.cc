// SPDX-License-Identifier: GPL-2.0-only

// EA-AODV with real batteries.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/basic-energy-source.h"
#include "ns3/mpaodv-battery-helper.h"
#include "ns3/wifi-radio-energy-model-helper.h"

#if __has_include("ns3/generic-battery-model-helper.h")
#define HAS_GENERIC_BATTERY
#include "ns3/generic-battery-model-helper.h"
#endif

#include <algorithm>
#include <set>

namespace ns3::mpaodv::test
{
namespace
{

constexpr uint8_t VALUE = 90;
constexpr uint8_t NODES = 92;

using Relays = std::set<unsigned>;

/// Of the two routes, that through `first` and the next node has 100 J a relay. All else has 1000.
void
WeakenRoute(TestNetwork& net, unsigned first)
{
    for (unsigned node = 0; node < net.nodes.GetN(); ++node)
    {
        const bool weak = node == first || node == first + 1;
        MpAodvBatteryHelper().Install(net.devices.Get(node), weak ? 100 : 1000);
    }
}

Relays
RelaysSince(const TestNetwork& net, double time)
{
    Relays relays;
    for (const auto& forward : net.forwards)
    {
        if (forward.time > time)
        {
            relays.insert(forward.node);
        }
    }
    return relays;
}

double
JoulesIn(const Message& reply)
{
    return reply.Field(reply.Extension(VALUE).value() + 4) / 1e3;
}

/// The fewer of the runs, of 20 for each side, in which data keeps to the strong route.
unsigned
RunsOnStrongRoute(Check& check)
{
    unsigned fewest = 20;
    for (unsigned weak : {2, 4})
    {
        const auto runs = check.CountRuns(20, [&](unsigned run) {
            TestNetwork net({check.protocol, TwoRoutes(), run});
            WeakenRoute(net, weak);
            const auto& flow = net.Send({0, net.AddressOf(1), 2, 70, 4});
            net.RunUntil(20);
            check.Equal("lost", flow.Lost(), 0);
            return RelaysSince(net, 7) == Relays{6 - weak, 7 - weak};
        });
        fewest = std::min(fewest, runs);
    }
    return fewest;
}

void
SettlesOnStrongRoute(Check& check)
{
    check.AtLeast("runs", RunsOnStrongRoute(check), 16);
}

void
IgnoresEnergy(Check& check)
{
    check.AtMost("runs", RunsOnStrongRoute(check), 15);
}

/// Node 6 sends through node 0, where the two routes merge.
void
TakesWinnerThroughCommonRelay(Check& check)
{
    auto positions = TwoRoutes();
    positions.emplace_back(-200, 0);
    const auto moved = check.CountRuns(20, [&](unsigned run) {
        TestNetwork net({check.protocol, positions, run});
        WeakenRoute(net, run % 2 == 0 ? 2 : 4);
        net.Send({6, net.AddressOf(1), 2, 30, 4});
        net.RunUntil(10);
        double most = 0;
        Relays winner;
        for (const auto& [time, node, message] : net.sent)
        {
            if (node == 0 && message.kind == "RREP" && message.Extension(NODES) &&
                JoulesIn(message) > most)
            {
                most = JoulesIn(message);
                const unsigned last =
                    message.Field(*message.Extension(NODES) + 4) - net.AddressOf(0).Get();
                winner = {0, last - 1, last};
            }
        }
        check.True("data takes the winner in run " + std::to_string(run),
                   RelaysSince(net, 7) == winner);
        return net.figures["path_moves"] > 0;
    });
    check.AtLeast("runs in which the winner came second", moved, 5);
}

void
SumsRealEnergy(Check& check)
{
    TestNetwork net({check.protocol, Chain(4), 1, {{"MainsEnergy", "7"}, {"TtlStart", "3"}}});
    MpAodvBatteryHelper().Install(net.devices.Get(1), 100);
    MpAodvBatteryHelper().Install(net.devices.Get(3), 500);
    net.Send({0, net.AddressOf(3), 10, 1, 4});
    net.RunUntil(11);
    unsigned replies = 0;
    for (const auto& [time, node, message] : net.sent)
    {
        if (node == 1 && message.kind == "RREP")
        {
            // Two batteries have idled at 0.819 W for 10 s.
            check.AtMost("error", std::abs(JoulesIn(message) - (100 + 7 + 500 - 16.38)), 0.1);
            ++replies;
        }
    }
    check.Equal("replies", replies, 1);
}

/// The energy that node 1 of a chain of three reports, once `attach` has given it a source.
void
ReadsSource(Check& check,
            const std::function<Ptr<compat::energy::EnergySource>(Ptr<NetDevice>)>& attach)
{
    TestNetwork net({check.protocol, Chain(3), 1, {{"MainsEnergy", "0"}, {"TtlStart", "3"}}});
    const auto source = attach(net.devices.Get(1));
    net.Send({0, net.AddressOf(2), 1, 1, 4});
    net.RunUntil(1.1);
    const double left = source->GetRemainingEnergy();
    check.AtLeast("joules left", left, 90);
    unsigned replies = 0;
    for (const auto& [time, node, message] : net.sent)
    {
        if (node == 1 && message.kind == "RREP")
        {
            check.AtMost("error", std::abs(JoulesIn(message) - left), 0.01 * left);
            ++replies;
        }
    }
    check.Equal("replies", replies, 1);
}

void
ReadsSourcesHoweverAttached(Check& check)
{
    enum Way
    {
        NODE = 1,
        DEVICE = 2,
        RADIO = 4
    };

    for (int ways : {+NODE, +DEVICE, +RADIO, NODE | RADIO})
    {
        ReadsSource(check, [ways](Ptr<NetDevice> device) {
            auto source = CreateObject<compat::energy::BasicEnergySource>();
            source->SetInitialEnergy(100);
            source->SetNode(device->GetNode());
            if (ways & NODE)
            {
                device->GetNode()->AggregateObject(source);
            }
            if (ways & DEVICE)
            {
                device->AggregateObject(source);
            }
            if (ways & RADIO)
            {
                WifiRadioEnergyModelHelper().Install(device, source);
            }
            return source;
        });
    }
#ifdef HAS_GENERIC_BATTERY
    ReadsSource(check, [](Ptr<NetDevice> device) {
        using namespace compat::energy;
        auto source =
            GenericBatteryModelHelper().Install(device->GetNode(), PANASONIC_CGR18650DA_LION);
        WifiRadioEnergyModelHelper().Install(device, source);
        return source;
    });
#endif
}

Suite g_suite("mpaodv-ea-aodv", [](Suite& suite) {
    suite.For({"ea-aodv"}, "settles on the strong route", SettlesOnStrongRoute);
    suite.For({"aodv"}, "does not", IgnoresEnergy);
    suite.For({"ea-aodv"},
              "takes the winner through a common relay",
              TakesWinnerThroughCommonRelay);
    suite.For({"ea-aodv"}, "sums what the batteries hold", SumsRealEnergy);
    suite.For({"ea-aodv"}, "reads a source however it is attached", ReadsSourcesHoweverAttached);
});

} // namespace
} // namespace ns3::mpaodv::test
