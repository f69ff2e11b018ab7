// SPDX-License-Identifier: GPL-2.0-only

// What the Wi-Fi MAC tells the router and the ledger: retry limits, Block Ack and access points.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/boolean.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mpaodv-monitor-helper.h"
#include "ns3/qos-txop.h"
#include "ns3/string.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-tx-timer.h"

#include <algorithm>

namespace ns3::mpaodv::test
{
namespace
{

const std::string RTS_THRESHOLD = "ns3::WifiRemoteStationManager::RtsCtsThreshold";

/// The first failure that the MAC reports is a break, and nothing else is.
const std::map<std::string, std::string> MAC_ALONE{{"EnableHello", "false"}, {"LinkRetries", "0"}};

Ptr<WifiMac>
MacOf(const TestNetwork& net, unsigned node)
{
    return DynamicCast<WifiNetDevice>(net.devices.Get(node))->GetMac();
}

/// ns-3.44 moved the retry limit from the station manager to the MAC.
bool
MacHasRetryLimit()
{
    TypeId::AttributeInformation unused;
    return WifiMac::GetTypeId().LookupAttributeByName("FrameRetryLimit", &unused);
}

/// What node 0's MAC did with a packet for a neighbour that had gone, until the link was lost.
struct Attempts
{
    explicit Attempts(TestNetwork& net)
    {
        const Callback<void, uint8_t, Ptr<const WifiMpdu>, const WifiTxVector&> timedOut(
            [&](uint8_t, Ptr<const WifiMpdu>, const WifiTxVector&) {
                count += net.breaks.empty();
            });
        const Callback<void, WifiMacDropReason, Ptr<const WifiMpdu>> dropped(
            [&](WifiMacDropReason reason, Ptr<const WifiMpdu>) {
                gaveUp |= net.breaks.empty() && reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT;
            });
        net.Send({0, net.AddressOf(1), 1, 41, 20});
        net.RunUntil(2.99);
        net.Vanish(1);
        MacOf(net, 0)->TraceConnectWithoutContext("MpduResponseTimeout", timedOut);
        MacOf(net, 0)->TraceConnectWithoutContext("DroppedMpdu", dropped);
        net.RunUntil(4);
    }

    unsigned count{0};
    bool gaveUp{false};
};

void
KeepsToRetryLimit(Check& check)
{
    const auto name = MacHasRetryLimit() ? "ns3::WifiMac::FrameRetryLimit"
                                         : "ns3::WifiRemoteStationManager::MaxSsrc";
    for (unsigned limit : {3, 7, 15})
    {
        for (const std::string threshold : {"65535", "0"})
        {
            TestNetwork net({check.protocol,
                             Chain(2),
                             1,
                             MAC_ALONE,
                             {{name, std::to_string(limit)}, {RTS_THRESHOLD, threshold}}});
            check.Equal("attempts with RTS from " + threshold, Attempts(net).count, limit);
        }
    }
    TestNetwork net({check.protocol, Chain(2), 1, MAC_ALONE});
    if (!MacOf(net, 0)->SetAttributeFailSafe("FrameRetryLimit", StringValue("15")))
    {
        MacOf(net, 0)->GetWifiRemoteStationManager()->SetAttribute("MaxSsrc", StringValue("15"));
    }
    check.Equal("attempts with a limit for one device", Attempts(net).count, 15);
}

void
KeepsToMinstrelsChain(Check& check)
{
    Setup setup{check.protocol, Chain(2), 1, MAC_ALONE};
    setup.standard = WIFI_STANDARD_80211a;
    setup.rate = Rate::MINSTREL;
    TestNetwork net(setup);
    const Attempts attempts(net);
    check.AtLeast("attempts", attempts.count, 8);
    check.True("the MAC gave up first", attempts.gaveUp);
    check.Equal("breaks", net.breaks.size(), 1);
}

/// Two nodes of 802.11n.
Setup
Aggregating(const std::string& protocol)
{
    Setup setup{protocol, Chain(2)};
    setup.standard = WIFI_STANDARD_80211n;
    setup.rate = Rate::CONSTANT;
    setup.qos = true;
    return setup;
}

/// What a network prints as it starts. A process gives each warning once.
std::string
WarningsOf(const Setup& setup, bool monitored = false)
{
    std::ostringstream text;
    auto* const usual = std::cerr.rdbuf(text.rdbuf());
    TestNetwork net(setup);
    if (monitored)
    {
        MpAodvMonitorHelper().InstallAll();
    }
    net.RunUntil(0.001);
    std::cerr.rdbuf(usual);
    return text.str();
}

void
WarnsOfFaultsOfNs3(Check& check)
{
    auto warns = [&](const std::string& text, const std::string& words) {
        check.True("\"" + words + "\" in \"" + text + "\"", text.find(words) != std::string::npos);
    };
    auto setup = Aggregating(check.protocol);
    setup.defaults = {{"ns3::WifiMac::BE_MaxAmpduSize", "0"},
                      {"ns3::WifiMac::VI_MaxAmpduSize", "0"}};
    check.True("silence without A-MPDU", WarningsOf(setup, true).empty());
    check.True("silence on 802.11b", WarningsOf({"aodv-br", Chain(2)}, true).empty());

    setup.defaults = {{"ns3::WifiMac::BE_MaxAmpduSize", "0"},
                      {"ns3::WifiMac::VI_MaxAmpduSize", "77"}};
    warns(WarningsOf(setup), "to avoid it, set ns3::WifiMac::VI_MaxAmpduSize=0\n");
    setup.protocol = STOCK_AODV;
    setup.defaults = {{"ns3::WifiMac::VI_MaxAmpduSize", "0"}};
    warns(WarningsOf(setup, true), "to avoid it, set ns3::WifiMac::BE_MaxAmpduSize=0\n");

    if (MacHasRetryLimit())
    {
        setup = Aggregating(check.protocol);
        setup.defaults = {{RTS_THRESHOLD, "0"}};
        warns(WarningsOf(setup), "RtsCtsThreshold=30");
    }

    setup = {check.protocol, Chain(2)};
    setup.standard = WIFI_STANDARD_80211g;
    setup.rate = Rate::MINSTREL;
    setup.spectrum = true;
    warns(WarningsOf(setup), "use YansWifiPhy or a constant rate");
}

/// The sender misses the answer to its request for an agreement, and goes on without one. Of its
/// next frames, the first is lost and the second is not. That leaves a gap in the receiver's
/// window.
void
NamesWhatBlockAckHoldsBack(Check& check)
{
    for (const std::string ampdu : {"65535", "0"})
    {
        auto setup = Aggregating(check.protocol);
        setup.defaults["ns3::WifiMac::BE_MaxAmpduSize"] = ampdu;
        TestNetwork net(setup);
        MpAodvMonitorHelper monitor;
        monitor.InstallAll();
        const auto to = net.AddressOf(1);
        const std::vector flows{&net.Send({0, to, 1, 1, 1}),
                                &net.Send({0, to, 2, 3, 1e7}),
                                &net.Send({0, to, 2.5, 10, 10})};
        net.RunUntil(1.9);
        // The answer is kept in the receiver's queue until the second frame has come.
        auto slow = MacOf(net, 1)->GetQosTxop(AC_BE);
        const auto aifsn = slow->GetAifsn(0);
        slow->SetAifsn(255);
        std::optional<uint16_t> doomed;
        net.LoseFrames([&](unsigned receiver, const WifiMacHeader& frame, bool) {
            if (receiver == 0)
            {
                return frame.IsAction() && slow->GetAifsn(0) != aifsn;
            }
            if (frame.IsQosData())
            {
                doomed = doomed.value_or(frame.GetSequenceNumber());
                if (frame.GetSequenceNumber() != doomed)
                {
                    slow->SetAifsn(aifsn);
                }
            }
            return frame.IsQosData() && frame.GetSequenceNumber() == doomed;
        });
        net.RunUntil(5);
        auto metrics = monitor.GetMetrics();
        const double held = metrics["dropped_mac_reorder_buffer"];
        check.Equal("unaccounted", metrics.at("unaccounted_packets"), 0);
        check.Equal("held back", held, flows[0]->Lost() + flows[1]->Lost() + flows[2]->Lost());
        check.Equal("whether any is held back with A-MPDUs of " + ampdu, held > 0, ampdu != "0");
    }
}

/// Packets cross a link under an agreement, and then vanish above the MAC.
void
BlamesBlockAckForNothingElse(Check& check)
{
    for (const std::string amsdu : {"0", "3839"})
    {
        auto setup = Aggregating(check.protocol);
        setup.defaults["ns3::WifiMac::BE_MaxAmsduSize"] = amsdu;
        TestNetwork net(setup);
        MpAodvMonitorHelper monitor;
        monitor.InstallAll();
        const auto& first = net.Send({0, net.AddressOf(1), 1, 20, 1e5});
        net.Send({0, net.AddressOf(1), 2, 20, 1e5});
        net.RunUntil(1.9);
        net.devices.Get(1)->SetReceiveCallback(
            NetDevice::ReceiveCallback([](auto, auto, auto, auto&) { return true; }));
        net.RunUntil(3);
        check.Equal("lost at first", first.Lost(), 0);
        check.Equal("unaccounted", monitor.GetMetrics().at("unaccounted_packets"), 20);
    }
}

/// Node 1 overhears node 0's first frame for node 2, and then misses the first try of its own.
void
NamesFalseDuplicates(Check& check)
{
    for (bool qos : {true, false})
    {
        Setup setup{check.protocol, {{0, 0}, {200, 0}, {0, 200}}, 1, {{"EnableHello", "false"}}};
        setup.standard = WIFI_STANDARD_80211a;
        setup.qos = qos;
        TestNetwork net(setup);
        MpAodvMonitorHelper monitor;
        monitor.InstallAll();
        net.Send({0, net.AddressOf(2), 1, 1, 1});
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 1, 1});
        net.LoseFrames([](unsigned receiver, const WifiMacHeader& frame, bool) {
            return receiver == 1 && frame.IsData() && !frame.IsRetry();
        });
        net.RunUntil(3);
        auto metrics = monitor.GetMetrics();
        check.Equal("lost", flow.Lost(), qos);
        check.Equal("taken for a duplicate", metrics["dropped_mac_false_duplicate"], qos);
    }
}

void
FindsFramesThatAwaitAgreement(Check& check)
{
    TestNetwork net(Aggregating(check.protocol));
    MpAodvMonitorHelper monitor;
    monitor.InstallAll();
    net.Send({0, net.AddressOf(1), 1, 1, 1});
    net.Send({0, net.AddressOf(1), 2, 10, 1e6});
    net.LoseFrames([](unsigned, const WifiMacHeader& frame, bool) { return frame.IsAction(); });
    net.RunUntil(2.0005);
    check.Equal("in flight", monitor.GetMetrics().at("in_flight_packets"), 10);
}

/// The link breaks under a burst that the MAC has aggregated, in one way or the other.
void
TakesBackAggregates(Check& check)
{
    for (bool ampdu : {true, false})
    {
        auto setup = Aggregating(check.protocol);
        setup.positions = {{0, 0}, {200, 0}, {100, 100}};
        setup.defaults["ns3::WifiMac::BE_MaxAmpduSize"] = ampdu ? "65535" : "0";
        setup.defaults["ns3::WifiMac::BE_MaxAmsduSize"] = ampdu ? "0" : "3839";
        TestNetwork net(setup);
        net.Send({0, net.AddressOf(1), 1, 5, 1e7});
        const auto& burst = net.Send({0, net.AddressOf(1), 2, 5, 1e7});
        net.At(1.99, [&] { net.Jump(1, {300, 100}); });
        net.RunUntil(5);
        check.Equal(ampdu ? "lost of an A-MPDU" : "lost of an A-MSDU", burst.Lost(), 0);
        check.Equal("duplicates", burst.duplicates, 0);
    }
}

constexpr unsigned ACCESS_POINT = 2;

/// Stations 0 and 1, and their access point.
struct Bss : TestNetwork
{
    explicit Bss(Setup setup, bool multiUser = false)
        : TestNetwork(WithoutRadios(setup, multiUser))
    {
        WifiHelper wifi;
        wifi.SetStandard(multiUser ? WIFI_STANDARD_80211ax : WIFI_STANDARD_80211a);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue(multiUser ? "HeMcs3" : "OfdmRate6Mbps"));
        WifiMacHelper mac;
        mac.SetType("ns3::StaWifiMac");
        devices = wifi.Install(*MakePhy(), mac, {nodes.Get(0), nodes.Get(1)});
        mac.SetType("ns3::ApWifiMac");
        if (multiUser)
        {
            mac.SetMultiUserScheduler("ns3::RrMultiUserScheduler",
                                      "EnableUlOfdma",
                                      BooleanValue(false));
        }
        devices.Add(wifi.Install(*MakePhy(), mac, nodes.Get(ACCESS_POINT)));
        wifi.AssignStreams(devices, 0);
        Ipv4AddressHelper("10.1.0.0", "/16").Assign(devices);
    }

    static Setup WithoutRadios(Setup setup, bool spectrum)
    {
        setup.positions = {{0, 0}, {10, 0}, {5, 5}};
        setup.standard = WIFI_STANDARD_UNSPECIFIED;
        setup.spectrum = spectrum;
        return setup;
    }

    bool Lost(unsigned node, unsigned neighbour) const
    {
        return std::any_of(breaks.begin(), breaks.end(), [&](const auto& report) {
            return report.node == node && report.what == AddressOf(neighbour);
        });
    }
};

/// Node 0 misses every hello, as in time it would miss a few, so it has to ask after its peer.
void
StationKeepsItsPeer(Check& check)
{
    Bss net({check.protocol, {}});
    const auto& flow = net.Send({0, net.AddressOf(1), 1, 40, 2});
    net.LoseControl([](unsigned receiver, const auto& bytes) {
        const Message message{"", bytes};
        return receiver == 0 && bytes[0] == 2 && message.Field(4) == message.Field(12);
    });
    net.RunUntil(21);
    check.Equal("lost", flow.Lost(), 0);
    check.Equal("breaks", net.breaks.size(), 0);
}

/// The access point goes on acknowledging frames for a station that has gone.
void
StationLosesPeerThatLeft(Check& check)
{
    Bss net({check.protocol, {}});
    MpAodvMonitorHelper monitor;
    monitor.InstallAll();
    net.Send({0, net.AddressOf(1), 1, 40, 4});
    net.At(3.1, [&] { net.Vanish(1); });
    net.RunUntil(12);
    check.True("the station loses its peer", net.Lost(0, 1));
    check.True("and keeps the access point", !net.Lost(0, ACCESS_POINT));
    check.Equal("unaccounted", monitor.GetMetrics().at("unaccounted_packets"), 0);
    check.True("the access point's router takes no frame that its MAC only relays",
               std::none_of(net.drops.begin(), net.drops.end(), [](const auto& report) {
                   return report.node == ACCESS_POINT && report.time < 4;
               }));
}

/// Once a second, the access point misses all seven attempts of one of the station's frames.
void
StationResendsToItsPeer(Check& check)
{
    Bss net({check.protocol, {}});
    MpAodvMonitorHelper monitor;
    monitor.InstallAll();
    const auto& flow = net.Send({0, net.AddressOf(1), 1, 100, 4});
    net.RunUntil(1.99);
    std::map<int, unsigned> missed;
    net.LoseFrames([&](unsigned receiver, const WifiMacHeader& frame, bool) {
        return receiver == ACCESS_POINT && frame.IsData() &&
               frame.GetAddr3() == MacOf(net, 1)->GetAddress() && missed[Now().GetSeconds()]++ < 7;
    });
    net.RunUntil(27);
    check.Equal("lost", flow.Lost(), 0);
    check.Equal("breaks", net.breaks.size(), 0);
    check.Equal("hops", monitor.GetMetrics().at("hops_mean"), 1);
}

/// A station that misses its beacons leaves the cell, while it still has a route.
void
NamesDropsWithoutAssociation(Check& check)
{
    Bss net({check.protocol, {}, 1, {{"EnableHello", "false"}}});
    MpAodvMonitorHelper monitor;
    monitor.InstallAll();
    net.Send({0, net.AddressOf(1), 1, 2, 2});
    net.Send({0, net.AddressOf(1), 3.5, 3, 100});
    net.At(2, [&] { net.Vanish(0); });
    net.RunUntil(4);
    auto metrics = monitor.GetMetrics();
    check.Equal("unaccounted", metrics.at("unaccounted_packets"), 0);
    check.Equal("not associated", metrics["dropped_mac_not_associated"], 3);
}

/// The access point sends to both stations at once, and both acknowledge at once.
void
NoticesBreakInMultiUserFrames(Check& check)
{
    for (const std::string explicitRequest : {"true", "false"})
    {
        Setup setup{check.protocol, {}, 1, MAC_ALONE};
        setup.defaults = {{"ns3::WifiDefaultAckManager::DlMuAckSequenceType", "DL_MU_AGGREGATE_TF"},
                          {"ns3::QosTxop::UseExplicitBarAfterMissedBlockAck", explicitRequest}};
        Bss net(setup, true);
        net.Send({ACCESS_POINT, net.AddressOf(0), 1, 21, 20});
        net.Send({ACCESS_POINT, net.AddressOf(1), 1, 21, 20});
        net.RunUntil(1.99);
        net.Vanish(1);
        unsigned multiUser = 0;
        unsigned attempts = 0;
        auto mac = MacOf(net, ACCESS_POINT);
        mac->TraceConnectWithoutContext(
            "PsduMapResponseTimeout",
            Callback<void, uint8_t, WifiPsduMap*, const std::set<Mac48Address>*, std::size_t>(
                [&](auto...) { multiUser += net.breaks.empty(); }));
        mac->TraceConnectWithoutContext(
            "PsduResponseTimeout",
            Callback<void, uint8_t, Ptr<const WifiPsdu>, const WifiTxVector&>(
                [&](auto...) { attempts += net.breaks.empty(); }));
        net.RunUntil(2.4);
        const auto what = " with explicit requests " + explicitRequest;
        check.AtLeast("unanswered multi-user frames" + what, multiUser, 1);
        check.AtMost("attempts" + what, multiUser + attempts, 7);
        check.True("the station that left is lost" + what, net.Lost(ACCESS_POINT, 1));
        check.True("the other is not" + what, !net.Lost(ACCESS_POINT, 0));
    }
}

Suite g_suite("mpaodv-mac", [](Suite& suite) {
    // These concern the shim and the probes, which are the same under every protocol.
    suite.For({"aodv"}, "warns of the faults of ns-3", WarnsOfFaultsOfNs3);
    suite.For({"aodv"}, "keeps to the MAC's retry limit", KeepsToRetryLimit);
    suite.For({"aodv"}, "keeps to Minstrel's retry chain", KeepsToMinstrelsChain);
    suite.For({"aodv"}, "names what Block Ack holds back", NamesWhatBlockAckHoldsBack);
    suite.For({"aodv"}, "blames Block Ack for nothing else", BlamesBlockAckForNothingElse);
    suite.For({"aodv-br"}, "names false duplicates", NamesFalseDuplicates);
    suite.For({"aodv"}, "finds frames that await an agreement", FindsFramesThatAwaitAgreement);
    suite.For({"aodv"}, "takes back aggregates", TakesBackAggregates);
    suite.For({"aodv"}, "names drops without association", NamesDropsWithoutAssociation);
    suite.For({"aodv"}, "notices a break in multi-user frames", NoticesBreakInMultiUserFrames);
    suite.For({"aodv"}, "a station resends to its peer", StationResendsToItsPeer);
    suite.ForAll("a station keeps its peer", StationKeepsItsPeer);
    suite.ForAll("a station loses a peer that left", StationLosesPeerThatLeft);
});

} // namespace
} // namespace ns3::mpaodv::test
