// SPDX-License-Identifier: GPL-2.0-only

// The module as a part of ns-3: helpers, attributes, lists, interfaces and other kinds of traffic.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4.h"
#include "ns3/nstime.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simple-net-device-helper.h"

namespace ns3::mpaodv::test
{
namespace
{

Ptr<RoutingProtocol>
ProtocolOf(const TestNetwork& net, unsigned node)
{
    return net.nodes.Get(node)->GetObject<RoutingProtocol>();
}

void
HasEveryAttributeOfAodvHelper(Check& check)
{
    TestNetwork net({check.protocol, Chain(1)});
    // The helper is named so that the linker keeps ns-3's own AODV.
    AodvHelper unused;
    const auto theirs = TypeId::LookupByName("ns3::aodv::RoutingProtocol");
    check.AtLeast("attributes", theirs.GetAttributeN(), 25);
    for (std::size_t i = 0; i < theirs.GetAttributeN(); ++i)
    {
        const auto attribute = theirs.GetAttribute(i);
        check.True(
            attribute.name,
            ProtocolOf(net, 0)->SetAttributeFailSafe(attribute.name, *attribute.initialValue));
    }
    net.RunUntil(1);
}

void
AttributesTakeEffect(Check& check)
{
    const auto type = [&] {
        TestNetwork net({check.protocol, Chain(1)});
        return ProtocolOf(net, 0)->GetInstanceTypeId().GetName();
    }();
    for (unsigned nodes : {7, 8})
    {
        TestNetwork net({check.protocol,
                         Chain(nodes),
                         1,
                         {{"TtlStart", "40"}, {"EnableHello", "false"}},
                         {{type + "::NetDiameter", "6"}}});
        BooleanValue hello(true);
        ProtocolOf(net, 0)->GetAttribute("EnableHello", hello);
        check.True("EnableHello reads back", !hello.Get());
        const auto& flow = net.Send({0, net.AddressOf(nodes - 1), 2, 1, 1});
        // Three requests, with waits derived from NetDiameter: 0.48 s, doubled twice.
        net.RunUntil(5.5);
        check.Equal("delivered", flow.Delivered(), nodes == 7);
        check.Equal("given up", net.CountDrops("discovery-failed"), nodes == 8);
        check.Equal("hellos", net.CountSent("HELLO"), 0);
    }
}

void
PrintsItsRoutes(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    net.Send({0, net.AddressOf(2), 2, 8, 4});
    net.RunUntil(4);
    std::ostringstream table;
    ProtocolOf(net, 0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table), Time::MS);
    const auto start = table.str().find("\n10.1.0.3 ");
    const auto line =
        start == std::string::npos
            ? ""
            : table.str().substr(start + 1, table.str().find('\n', start + 1) - start);
    for (const auto* word : {" 10.1.0.2 ", " active ", "ms\n"})
    {
        check.True(word + (" in " + table.str()), line.find(word) != std::string::npos);
    }
}

void
SameStreamsGiveSameRun(Check& check)
{
    auto arrivals = [&](unsigned run) {
        TestNetwork net({check.protocol, TwoRoutes(), run});
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 20, 4});
        net.RunUntil(10);
        return flow.arrivals;
    };
    const auto first = arrivals(1);
    check.True("another run differs", arrivals(2) != first);
    check.True("the same run repeats", arrivals(1) == first);
}

void
WorksInList(Check& check)
{
    TestNetwork net({check.protocol, Chain(4), 1, {}, {}, 10});
    const auto& flow = net.Send({0, net.AddressOf(3), 2, 80, 4});
    net.Send({0, Ipv4Address("225.1.2.3"), 2, 1, 1});
    net.RunUntil(25);
    check.Equal("lost", flow.Lost(), 0);
    check.Equal("duplicates", flow.duplicates, 0);
    check.Equal("searches", net.CountSearches("route"), 1);
}

void
WarnsWhenShadowedInList(Check& check)
{
    for (int16_t priority : {10, -10})
    {
        std::ostringstream warnings;
        auto* console = std::cerr.rdbuf(warnings.rdbuf());
        TestNetwork net({check.protocol, Chain(2), 1, {}, {}, priority});
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 4, 4});
        net.RunUntil(5);
        std::cerr.rdbuf(console);
        check.Equal("lost or doubled", flow.Lost() + flow.duplicates, 0);
        check.Equal("warned",
                    warnings.str().find("higher priority") != std::string::npos,
                    priority < 0);
    }
}

void
CarriesAnyDatagram(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    const auto& fragmented = net.Send({0, net.AddressOf(2), 2, 10, 2, 6000});
    const auto& own = net.Send({1, net.AddressOf(1), 2, 5, 4});
    const auto& loopback = net.Send({1, Ipv4Address::GetLoopback(), 2, 5, 4});
    net.RunUntil(10);
    check.Equal("fragmented datagrams lost", fragmented.Lost() + fragmented.duplicates, 0);
    check.Equal("lost to oneself", own.Lost() + loopback.Lost(), 0);
}

void
FloodsSubnetBroadcastsOnly(Check& check)
{
    for (bool flood : {true, false})
    {
        TestNetwork net(
            {check.protocol, Chain(4), 1, {{"EnableBroadcast", flood ? "true" : "false"}}});
        const auto& subnet = net.Send({0, Ipv4Address("10.1.255.255"), 2, 1, 1});
        const auto& limited = net.Send({0, Ipv4Address::GetBroadcast(), 3, 1, 1});
        net.RunUntil(5);
        check.Equal("receivers in the subnet",
                    subnet.Delivered() + subnet.duplicates,
                    flood ? 3 : 1);
        check.Equal("receivers of 255.255.255.255", limited.Delivered() + limited.duplicates, 1);
    }
}

void
InterfaceGoesDownAndUp(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 120, 4});
    auto relay = net.nodes.Get(1)->GetObject<Ipv4>();
    net.At(10, [&] { relay->SetDown(1); });
    net.At(15, [&] { relay->SetUp(1); });
    net.RunUntil(15);
    net.sent.clear();
    net.RunUntil(35);
    check.Equal("the last packet arrives", flow.arrivals.count(119), 1);
    auto hello = [](auto& report) { return report.node == 1 && report.what.kind == "HELLO"; };
    check.True("the relay sends hellos again",
               std::any_of(net.sent.begin(), net.sent.end(), hello));
}

void
CrossesWiredLink(Check& check)
{
    auto positions = Chain(3);
    positions.emplace_back(0, 5000);
    TestNetwork net({check.protocol, positions});
    auto wire = SimpleNetDeviceHelper().Install({net.nodes.Get(2), net.nodes.Get(3)});
    auto addresses = Ipv4AddressHelper("10.2.0.0", "255.255.255.0").Assign(wire);
    const auto& gateway = net.Send({0, addresses.GetAddress(0), 2, 20, 4});
    const auto& beyond = net.Send({0, addresses.GetAddress(1), 2.1, 60, 4});
    const auto& back = net.Send({3, net.AddressOf(0), 2.2, 20, 4});
    net.At(10, [&] { net.nodes.Get(3)->GetObject<Ipv4>()->SetDown(2); });
    net.RunUntil(15);
    check.Equal("lost", gateway.Lost() + back.Lost(), 0);
    check.Equal("delivered until the wire failed", beyond.Delivered(), 32);
    auto atGateway = [](auto& report) { return report.node == 2; };
    check.True("silence shows the break",
               std::any_of(net.breaks.begin(), net.breaks.end(), atGateway));
}

Suite g_suite("mpaodv", [](Suite& suite) {
    suite.ForAll("has every attribute of AodvHelper", HasEveryAttributeOfAodvHelper);
    suite.ForAll("attributes take effect", AttributesTakeEffect);
    suite.ForAll("prints its routes", PrintsItsRoutes);
    suite.ForAll("the same streams give the same run", SameStreamsGiveSameRun);
    suite.ForAll("works in a list", WorksInList);
    suite.ForAll("warns when shadowed in a list", WarnsWhenShadowedInList);
    suite.ForAll("carries any datagram", CarriesAnyDatagram);
    suite.ForAll("floods subnet broadcasts only", FloodsSubnetBroadcastsOnly);
    suite.ForAll("an interface goes down and up", InterfaceGoesDownAndUp);
    suite.ForAll("crosses a wired link", CrossesWiredLink);
});

} // namespace
} // namespace ns3::mpaodv::test
