// SPDX-License-Identifier: GPL-2.0-only

// Batteries that run out.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/mpaodv-battery-helper.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model-helper.h"

#include <cmath>
#include <set>

namespace ns3::mpaodv::test
{
namespace
{

/// Gives a node a battery, and notes when it goes flat and when it last began to send.
struct Mortal
{
    Mortal(Ptr<NetDevice> device, double joules)
    {
        MpAodvBatteryHelper battery;
        battery.SetDepletionCallback(
            Callback<void, Ptr<Node>>([this](auto) { deaths.push_back(Now().GetSeconds()); }));
        battery.Install(device, joules);
        DynamicCast<WifiNetDevice>(device)->GetPhy()->TraceConnectWithoutContext(
            "PhyTxBegin",
            Callback<void, Ptr<const Packet>, double>(
                [this](auto, auto) { lastSent = Now().GetSeconds(); }));
    }

    std::vector<double> deaths;
    double lastSent{0};
};

void
FlatRelayIsSilent(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    Mortal relay(net.devices.Get(1), 10);
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 150, 4});
    net.RunUntil(45);
    check.Equal("deaths", relay.deaths.size(), 1);
    // An idle radio draws 0.819 W, and so lasts 12.21 s.
    check.AtLeast("time of death", relay.deaths.at(0), 12);
    check.AtMost("time of death", relay.deaths.at(0), 12.21);
    check.AtMost("last frame", relay.lastSent, relay.deaths.at(0));
    check.AtLeast("delivered", flow.Delivered(), 39);
    check.AtMost("delivered", flow.Delivered(), 41);
    check.Equal("joules left", MpAodvBatteryHelper::GetRemainingJoules(net.nodes.Get(1)), 0);
    check.True("no battery, no limit",
               std::isinf(MpAodvBatteryHelper::GetRemainingJoules(net.nodes.Get(0))));
}

/// At their default thresholds, ns-3's own classes stop draining before the radio is switched off.
void
DiesOnStockBattery(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(10));
    battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0.3));
    battery.Set("BasicEnergyHighBatteryThreshold", DoubleValue(0.9));
    // ns-3 aborts if it first notices the flat battery as a frame arrives.
    battery.Set("PeriodicEnergyUpdateInterval", TimeValue(MilliSeconds(10)));
    WifiRadioEnergyModelHelper().Install(net.devices.Get(1),
                                         battery.Install(net.nodes.Get(1)).Get(0));
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 150, 4});
    net.RunUntil(45);
    check.AtLeast("delivered", flow.Delivered(), 25);
    check.AtMost("delivered", flow.Delivered(), 41);
}

void
DrainsAsTheRadioEnergyModel(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    MpAodvBatteryHelper().Install(net.devices, 100);
    BasicEnergySourceHelper second;
    second.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(100));
    auto stock = second.Install(net.nodes.Get(1)).Get(0);
    WifiRadioEnergyModelHelper().Install(net.devices.Get(1), stock);
    net.Send({0, net.AddressOf(2), 2, 300, 100});
    net.RunUntil(6);
    const double expected = stock->GetRemainingEnergy();
    const double left = MpAodvBatteryHelper::GetRemainingJoules(net.nodes.Get(1)) - expected;
    check.AtMost("difference in joules", std::abs(left - expected), 1e-5);
    check.AtMost("traffic costs energy", left, 100 - 6 * 0.819 - 0.2);
}

/// The steps of 37 microjoules take the death through every phase of a frame exchange.
void
DiesAtAnyMomentAndLosesNoFrame(Check& check)
{
    for (unsigned step = 0; step < 120; ++step)
    {
        TestNetwork net({check.protocol, Chain(2)});
        Mortal mortal(net.devices.Get(step % 2), 0.5 + 37e-6 * step);
        auto mac = DynamicCast<WifiNetDevice>(net.devices.Get(0))->GetMac();
        std::set<uint64_t> open;
        mac->TraceConnectWithoutContext("MacTx",
                                        Callback<void, Ptr<const Packet>>([&](auto packet) {
                                            if (packet->GetSize() > 256)
                                            {
                                                open.insert(packet->GetUid());
                                            }
                                        }));
        auto close = [&](Ptr<const WifiMpdu> mpdu) { open.erase(mpdu->GetPacket()->GetUid()); };
        mac->TraceConnectWithoutContext("AckedMpdu", Callback<void, Ptr<const WifiMpdu>>(close));
        mac->TraceConnectWithoutContext("DroppedMpdu",
                                        Callback<void, WifiMacDropReason, Ptr<const WifiMpdu>>(
                                            [&](auto, auto mpdu) { close(mpdu); }));
        const auto& flow = net.Send({0, net.AddressOf(1), 0.5, 100, 700, 256});
        net.RunUntil(2);
        mac->GetTxopQueue(AC_BE_NQOS)->WipeAllExpiredMpdus();
        net.RunUntil(2.1);
        check.Equal("deaths", mortal.deaths.size(), 1);
        check.AtLeast("delivered", flow.Delivered(), 20);
        check.AtLeast("lost", flow.Lost(), 20);
        if (step % 2 == 0)
        {
            check.Equal("frames that the flat sender left unreported", open.size(), 0);
        }
    }
}

Suite g_suite("mpaodv-battery", [](Suite& suite) {
    suite.ForAll("a flat relay is silent", FlatRelayIsSilent);
    suite.For({STOCK_AODV}, "a flat relay is silent", FlatRelayIsSilent);
    suite.ForAll("a relay dies on ns-3's own battery", DiesOnStockBattery);
    suite.For({"aodv"}, "drains as ns-3's radio energy model", DrainsAsTheRadioEnergyModel);
    suite.For({"aodv"}, "dies at any moment and loses no frame", DiesAtAnyMomentAndLosesNoFrame);
});

} // namespace
} // namespace ns3::mpaodv::test
