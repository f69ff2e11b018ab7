// SPDX-License-Identifier: GPL-2.0-only

// Other links than 802.11b: later standards, access points, wires, and nodes with several.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/csma-helper.h"
#include "ns3/error-model.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>

namespace ns3::mpaodv::test
{
namespace
{

Setup
WithoutRadios(const std::string& protocol, unsigned nodes)
{
    Setup setup{protocol, Chain(nodes)};
    setup.standard = WIFI_STANDARD_UNSPECIFIED;
    return setup;
}

/// A link with a subnet of its own.
struct Link
{
    Link(NetDeviceContainer ends, unsigned subnet)
        : ends(ends),
          addresses(Ipv4AddressHelper(Ipv4Address(0x0a020000 + 256 * subnet), "/24").Assign(ends))
    {
    }

    Ipv4Address operator[](unsigned end) const
    {
        return addresses.GetAddress(end);
    }

    /// From now on, that end receives nothing and is told nothing.
    void Deafen(unsigned end) const
    {
        auto loss = CreateObject<RateErrorModel>();
        loss->SetRate(1);
        ends.Get(end)->SetAttribute("ReceiveErrorModel", PointerValue(loss));
    }

    void Cut() const
    {
        Deafen(0);
        Deafen(1);
    }

    NetDeviceContainer ends;
    Ipv4InterfaceContainer addresses;
};

template <typename Helper = PointToPointHelper>
Link
Wire(TestNetwork& net, unsigned a, unsigned b, const std::string& delay = "2ms")
{
    Helper helper;
    helper.SetChannelAttribute("Delay", StringValue(delay));
    if constexpr (std::is_same_v<Helper, PointToPointHelper>)
    {
        helper.SetDeviceAttribute("DataRate", StringValue("2Mbps"));
    }
    return {helper.Install(NodeContainer(net.nodes.Get(a), net.nodes.Get(b))), 16 * a + b};
}

/// It does not acknowledge a plain hello, and must not be taken for deaf.
void
KeepsWireToStockAodv(Check& check)
{
    auto setup = WithoutRadios(check.protocol, 2);
    setup.stock = {1};
    TestNetwork net(setup);
    const auto& flow = net.Send({0, Wire(net, 0, 1)[1], 2, 80, 4});
    net.RunUntil(23);
    check.Equal("lost", flow.Lost(), 0);
    check.Equal("breaks", net.breaks.size(), 0);
}

/// The neighbour's own traffic goes on arriving.
void
LeavesWireThatWorksOneWay(Check& check)
{
    TestNetwork net(WithoutRadios(check.protocol, 3));
    const auto direct = Wire(net, 0, 1);
    Wire(net, 0, 2);
    Wire(net, 2, 1);
    const auto& flow = net.Send({0, direct[1], 2, 200, 4});
    net.Send({1, direct[0], 2, 200, 4});
    net.At(5, [&] { direct.Deafen(1); });
    net.RunUntil(55);
    check.Equal("lost of the last", flow.LostSince(40), 0);
}

/// Flows in three access categories, with bursts that 802.11n aggregates, across a break.
void
RunsOverAnyStandard(Check& check)
{
    struct Radio
    {
        std::string name;
        WifiStandard standard;
        bool qos{false};
        std::string amsdu{"0"};
    };

    for (const auto& radio : {Radio{"a", WIFI_STANDARD_80211a},
                              {"g", WIFI_STANDARD_80211g},
                              {"p", WIFI_STANDARD_80211p},
                              {"a with QoS", WIFI_STANDARD_80211a, true},
                              {"n", WIFI_STANDARD_80211n, true},
                              {"n with A-MSDU", WIFI_STANDARD_80211n, true, "3839"},
                              {"ac", WIFI_STANDARD_80211ac, true}})
    {
        Setup setup{check.protocol, {{0, 0}, {200, 0}, {400, 0}, {0, 5000}}};
        setup.standard = radio.standard;
        setup.qos = radio.qos;
        setup.defaults["ns3::WifiMac::BE_MaxAmsduSize"] = radio.amsdu;
        // This test allows no loss, and a late agreement makes ns-3 hold frames back. The longer
        // wait is safe only where no acknowledgement is lost: see docs/radios.md.
        setup.defaults["ns3::QosTxop::AddBaResponseTimeout"] = "100ms";
        TestNetwork net(setup);
        const auto to = net.AddressOf(2);
        const auto& burst = net.Send({0, to, 1.9, 20, 1e5});
        net.Send({0, to, 3.099, 20, 1e5});
        const auto& voice = net.Send({0, to, 1, 28, 4, 160, 0xc0});
        const auto& video = net.Send({2, net.AddressOf(0), 1.1, 28, 4, 1000, 0xa0});
        const auto& later = net.Send({0, to, 7.9, 20, 1e5});
        net.At(3.1, [&] {
            net.Vanish(1);
            net.Jump(3, {200, 0});
        });
        net.RunUntil(10);
        const auto what = " over 802.11" + radio.name;
        check.Equal("lost of the bursts" + what, burst.Lost() + later.Lost(), 0);
        check.Equal("lost after the break" + what, voice.LostSince(4) + video.LostSince(4), 0);
        check.True("the break, and no other" + what,
                   !net.breaks.empty() && net.breaks[0].time > 3.1);
    }
}

/// Stations send every frame to their access point, whoever the next hop is.
void
CrossesAccessPoint(Check& check)
{
    auto setup = WithoutRadios(check.protocol, 4);
    setup.positions = {{0, 0}, {10, 0}, {5, 5}, {0, 5000}};
    TestNetwork net(setup);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    WifiMacHelper mac;
    mac.SetType("ns3::StaWifiMac");
    auto radios = wifi.Install(phy, mac, {net.nodes.Get(0), net.nodes.Get(1)});
    mac.SetType("ns3::ApWifiMac");
    radios.Add(wifi.Install(phy, mac, net.nodes.Get(2)));
    wifi.AssignStreams(radios, 0);
    const Link cell(radios, 0);
    const auto wire = Wire(net, 2, 3);
    const auto& station = net.Send({0, cell[1], 1, 40, 4});
    const auto& beyond = net.Send({3, cell[0], 1.1, 40, 4});
    net.RunUntil(12);
    check.Equal("lost", station.Lost() + beyond.Lost(), 0);
    check.Equal("breaks", net.breaks.size(), 0);
}

/// Source 0 reaches 2 through 1, or the long way through 3 and 4. A wire fails without a word.
template <typename Helper>
void
GoesRoundCutWire(Check& check)
{
    TestNetwork net(WithoutRadios(check.protocol, 5));
    const auto first = Wire<Helper>(net, 0, 1);
    const auto second = Wire<Helper>(net, 1, 2);
    Wire<Helper>(net, 0, 3);
    Wire<Helper>(net, 3, 4);
    Wire<Helper>(net, 4, 2);
    // Ethernet pads these, and both kinds of wire cut those into fragments.
    const auto& there = net.Send({0, second[1], 1, 60, 4, 4});
    const auto& back = net.Send({2, first[0], 1.1, 60, 4, 4000});
    net.RunUntil(4.95);
    check.Equal("delivered at first", there.Delivered() + back.Delivered(), 32);
    check.Equal("breaks at first", net.breaks.size(), 0);
    second.Cut();
    net.RunUntil(20);
    check.Equal("lost after the cut", there.LostSince(9) + back.LostSince(9), 0);
    check.Equal("duplicates", there.duplicates + back.duplicates, 0);
}

void
CrossesSharedWires(Check& check)
{
    TestNetwork net(WithoutRadios(check.protocol, 5));
    auto lan = [&](unsigned a) {
        const NodeContainer three(net.nodes.Get(a), net.nodes.Get(a + 1), net.nodes.Get(a + 2));
        return Link(CsmaHelper().Install(three), a);
    };
    const auto near = lan(0);
    const auto far = lan(2);
    const auto& across = net.Send({0, far[2], 1, 20, 4});
    const auto& within = net.Send({1, near[0], 1.1, 20, 4});
    net.RunUntil(8);
    check.Equal("lost", across.Lost() + within.Lost(), 0);
    check.Equal("duplicates", across.duplicates + within.duplicates, 0);
}

/// No link layer reports here, so only a missing RREP-ACK shows that the reply went nowhere.
void
AvoidsOneWayWire(Check& check)
{
    TestNetwork net(WithoutRadios(check.protocol, 3));
    const auto direct = Wire(net, 0, 1);
    Wire(net, 0, 2);
    Wire(net, 2, 1);
    direct.Deafen(0);
    const auto& flow = net.Send({0, direct[1], 1, 60, 4});
    net.RunUntil(20);
    check.Equal("lost", flow.Lost(), 0);
    check.AtLeast("RREP-ACKs", net.CountSent("RREP-ACK"), 1);
}

/// A RREP-ACK takes far longer than NextHopWait: behind a full queue, or over a long wire.
void
SlowWireIsNoBreak(Check& check)
{
    for (bool loaded : {true, false})
    {
        TestNetwork net(WithoutRadios(check.protocol, 3));
        const auto near = Wire(net, 0, 1);
        const auto far = Wire(net, 1, 2, loaded ? "2ms" : "150ms");
        net.Send({2, far[0], 1, loaded ? 2700U : 0, 300, 1000});
        const auto& flow = net.Send({0, far[1], 4, 24, 4});
        net.Send({1, far[1], 3, 24, 4});
        net.RunUntil(12);
        const std::string what = loaded ? " under load" : " over a long wire";
        check.Equal("lost" + what, flow.Lost(), 0);
        check.Equal("breaks" + what, net.breaks.size(), 0);
    }
}

void
UsesWireAddedLater(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {200, 0}, {0, 5000}}});
    net.RunUntil(2);
    const auto wire = Wire(net, 1, 2);
    const auto& flow = net.Send({0, wire[1], 2.5, 8, 4});
    net.RunUntil(6);
    check.Equal("lost", flow.Lost(), 0);
}

void
JoinsRadioAndWire(Check& check)
{
    auto positions = Chain(3);
    positions.emplace_back(0, 5000);
    TestNetwork net({check.protocol, positions});
    const auto wire = Wire(net, 2, 3);
    const auto& gateway = net.Send({0, wire[0], 2, 20, 4});
    const auto& beyond = net.Send({0, wire[1], 2.1, 60, 4});
    const auto& back = net.Send({3, net.AddressOf(0), 2.2, 20, 4});
    net.At(10, [&] { net.IpOf(3)->SetDown(2); });
    net.RunUntil(15);
    check.Equal("lost", gateway.Lost() + back.Lost(), 0);
    check.Equal("delivered until the wire failed", beyond.Delivered(), 32);
    auto atGateway = [](auto& report) { return report.node == 2; };
    check.True("silence shows the break",
               std::any_of(net.breaks.begin(), net.breaks.end(), atGateway));
}

/// Node 1 relays to node 2 for two sources on the air and one on a wire.
void
SendsOneErrorOnEachInterface(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {200, 0}, {400, 0}, {0, 100}, {0, 5000}}});
    const auto wire = Wire(net, 1, 4);
    for (unsigned source : {0, 3, 4})
    {
        net.Send({source, net.AddressOf(2), 1 + 0.1 * source, source == 0 ? 5U : 4, 1});
    }
    net.At(4.9, [&] { net.Vanish(2); });
    // A relay of braid first searches the whole network itself.
    net.RunUntil(check.protocol == "braid" ? 10 : 6);
    std::multiset<Ipv4Address> receivers;
    for (const auto& [time, node, message] : net.sent)
    {
        if (node == 1 && message.kind == "RERR")
        {
            receivers.insert(message.to);
        }
    }
    if (check.protocol == "mraodv")
    {
        // It tells each flow's sender with a message of its own.
        check.AtLeast("RINVALIDs", net.CountSent("RINVALID"), 3);
        return check.AtMost("RERRs", receivers.size(), 1);
    }
    check.Equal("RERRs", receivers.size(), 2);
    check.Equal("broadcasts on the air", receivers.count("10.1.255.255"), 1);
    check.Equal("unicasts on the wire", receivers.count(wire[1]), 1);
}

/// The radio's link breaks with packets in its queue, and the only other way is a wire.
void
BoundSocketKeepsItsDevice(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {200, 0}, {0, 5000}}});
    const auto wire = Wire(net, 0, 2);
    Wire(net, 2, 1);
    const auto& bound = net.Send({0, net.AddressOf(1), 2, 60, 10, 512, 0, net.devices.Get(0)});
    const auto& free = net.Send({0, net.AddressOf(1), 2.05, 60, 10});
    net.At(3.99, [&] { net.Vanish(1); });
    net.RunUntil(12);
    check.Equal("delivered by the radio", bound.Delivered(), 20);
    check.AtLeast("dropped", net.drops.size(), bound.Lost() + free.Lost());
    check.AtLeast("dropped for the device", net.CountDrops("wrong-device"), 38);
    check.Equal("lost of the other flow after the break", free.LostSince(4.5), 0);
}

Suite g_suite("mpaodv-devices", [](Suite& suite) {
    suite.For({"aodv", "aomdv"}, "keeps a wire to ns-3's AODV", KeepsWireToStockAodv);
    suite.ForAll("leaves a wire that works one way", LeavesWireThatWorksOneWay);
    suite.ForAll("runs over any standard", RunsOverAnyStandard);
    suite.ForAll("crosses an access point", CrossesAccessPoint);
    suite.ForAll("goes round a cut point-to-point link", GoesRoundCutWire<PointToPointHelper>);
    suite.ForAll("goes round a cut CSMA link", GoesRoundCutWire<CsmaHelper>);
    suite.ForAll("crosses shared wires", CrossesSharedWires);
    suite.ForAll("avoids a one-way wire", AvoidsOneWayWire);
    suite.ForAll("a slow wire is no break", SlowWireIsNoBreak);
    suite.ForAll("uses a wire that is added later", UsesWireAddedLater);
    suite.ForAll("joins a radio and a wire", JoinsRadioAndWire);
    suite.ForAll("sends one RERR on each interface", SendsOneErrorOnEachInterface);
    suite.ForAll("a bound socket keeps its device", BoundSocketKeepsItsDevice);
});

} // namespace
} // namespace ns3::mpaodv::test
