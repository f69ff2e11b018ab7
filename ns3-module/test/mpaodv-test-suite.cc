// SPDX-License-Identifier: GPL-2.0-only

// The module as a part of ns-3: helpers, attributes, tables, lists and FlowMonitor.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv4.h"
#include "ns3/nstime.h"
#include "ns3/output-stream-wrapper.h"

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
PrintsWhatItHasTraced(Check& check)
{
    TestNetwork net({check.protocol, TwoRoutes()});
    net.Send({0, net.AddressOf(1), 2, 32, 4});
    std::stringstream tables;
    Ipv4RoutingHelper::PrintRoutingTableAllAt(Seconds(8), Create<OutputStreamWrapper>(&tables));
    net.RunUntil(8);

    using Key = std::tuple<unsigned, Ipv4Address, Ipv4Address, Ipv4Address>;
    std::map<Key, std::string> printed;
    std::multiset<std::string> atSource;
    unsigned headings = 0;
    for (std::string line; std::getline(tables, line);)
    {
        headings += line.rfind("Node: " + std::to_string(headings) + "; Time: +8s", 0) == 0;
        std::string destination, source, gateway, interface, state;
        std::istringstream(line) >> destination >> source >> gateway >> interface >> state;
        if (line.rfind("10.", 0) == 0 && state != "invalid")
        {
            const Ipv4Address from(source == "any" ? "0.0.0.0" : source.c_str());
            printed[{headings - 1, from, destination.c_str(), gateway.c_str()}] = state;
            if (headings == 1 && destination == "10.1.0.2")
            {
                atSource.insert(state);
            }
        }
    }
    std::map<Key, std::string> traced;
    for (const auto& [time, node, route] : net.routes)
    {
        const Key key{node, route.source, route.destination, route.nextHop};
        traced[key] = route.state;
        if (route.state == "invalid")
        {
            traced.erase(key);
        }
    }
    check.Equal("headings", headings, 6);
    check.True("the traced routes are those in\n" + tables.str(), printed == traced);
    check.Equal("active routes at the source", atSource.count("active"), 1);
    const std::set<std::string>
        multipath{"mp-aodv", "ndmr", "snndmr", "mnh", "mraodv", "aomdv", "aodvm"};
    check.AtLeast("spare routes at the source",
                  atSource.count("spare"),
                  multipath.count(check.protocol));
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
LeavesMulticastToOthers(Check& check)
{
    for (int16_t priority : {10, -10})
    {
        TestNetwork net({check.protocol, Chain(3), 1, {}, {}, priority});
        const Ipv4Address group("225.1.2.3");
        Ipv4StaticRoutingHelper table;
        table.SetDefaultMulticastRoute(net.nodes.Get(0), net.devices.Get(0));
        table.AddMulticastRoute(net.nodes.Get(1),
                                net.AddressOf(0),
                                group,
                                net.devices.Get(1),
                                net.devices.Get(1));
        const auto& flow = net.Send({0, group, 2, 1, 1});
        net.RunUntil(4);
        check.Equal("receivers: the relay, and both that hear it",
                    flow.Delivered() + flow.duplicates,
                    3);
        check.Equal("searches and drops", net.searches.size() + net.drops.size(), 0);
    }
}

/// The search for nobody outlasts MaxPerHopDelay, after which FlowMonitor counts a loss by itself.
void
FlowMonitorCountsEachPacketOnce(Check& check)
{
    for (const auto* patience : {"10s", "60s"})
    {
        TestNetwork net(
            {check.protocol, Chain(4), 1, {}, {{"ns3::FlowMonitor::MaxPerHopDelay", patience}}});
        FlowMonitorHelper helper;
        auto monitor = helper.InstallAll();
        unsigned ipDrops = 0;
        net.IpOf(0)->TraceConnectWithoutContext("Drop",
                                                Callback<void,
                                                         const Ipv4Header&,
                                                         Ptr<const Packet>,
                                                         Ipv4L3Protocol::DropReason,
                                                         Ptr<Ipv4>,
                                                         uint32_t>([&](auto&&...) { ++ipDrops; }));
        net.Send({0, net.AddressOf(3), 2, 10, 4});
        net.Send({0, net.AddressOf(99), 5, 1, 1});
        net.RunUntil(35);
        monitor->CheckForLostPackets();
        auto flows = monitor->GetFlowStats();
        check.Equal("flows", flows.size(), 2);
        check.Equal("sent", flows[1].txPackets, 10);
        check.Equal("received", flows[1].rxPackets, 10);
        check.Equal("lost", flows[1].lostPackets, 0);
        check.Equal("times forwarded", flows[1].timesForwarded, 20);
        check.Equal("sent to nobody", flows[2].txPackets, 1);
        check.Equal("lost to nobody", flows[2].lostPackets, 1);
        check.Equal("IP's drops", ipDrops, 1);
    }
}

/// NetAnim, for one, asks each node for a route without sending anything.
void
AskingForRoutesChangesNothing(Check& check)
{
    std::set<Ipv4Address> gateways;
    auto messages = [&](bool asks) {
        TestNetwork net({check.protocol, Chain(4)});
        net.Send({0, net.AddressOf(3), 2, 20, 4});
        for (unsigned step = 0; asks && step < 4 * 40; ++step)
        {
            net.At(0.1 + step / 4, [&net, &gateways, node = step % 4] {
                Ipv4Header header;
                header.SetDestination(net.AddressOf(3));
                header.SetProtocol(17);
                Socket::SocketErrno error;
                auto route =
                    ProtocolOf(net, node)->RouteOutput(Create<Packet>(), header, nullptr, error);
                gateways.insert(route->GetGateway());
            });
        }
        net.RunUntil(40);
        std::vector<std::pair<double, std::vector<uint8_t>>> sent;
        for (const auto& report : net.sent)
        {
            sent.emplace_back(report.time, report.what.bytes);
        }
        return sent;
    };
    check.True("the same messages at the same times", messages(true) == messages(false));
    check.Equal("the source's next hop was shown", gateways.count(TestNetwork::AddressOf(1)), 1);
}

void
NamesForwardingOffAsTheReason(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 12, 4});
    net.At(3.9, [&] { net.IpOf(1)->SetForwarding(1, false); });
    net.RunUntil(6);
    check.Equal("delivered", flow.Delivered(), 8);
    check.Equal("dropped", net.CountDrops("forwarding-off"), 4);
}

Suite g_suite("mpaodv", [](Suite& suite) {
    suite.ForAll("has every attribute of AodvHelper", HasEveryAttributeOfAodvHelper);
    suite.ForAll("attributes take effect", AttributesTakeEffect);
    suite.ForAll("prints its routes", PrintsItsRoutes);
    suite.ForAll("prints spare routes, as it has traced them", PrintsWhatItHasTraced);
    suite.ForAll("the same streams give the same run", SameStreamsGiveSameRun);
    suite.ForAll("works in a list", WorksInList);
    suite.ForAll("warns when shadowed in a list", WarnsWhenShadowedInList);
    suite.ForAll("leaves multicast to others", LeavesMulticastToOthers);
    suite.ForAll("FlowMonitor counts each packet once", FlowMonitorCountsEachPacketOnce);
    suite.ForAll("asking for routes changes nothing", AskingForRoutesChangesNothing);
    suite.ForAll("names forwarding off as the reason", NamesForwardingOffAsTheReason);
});

} // namespace
} // namespace ns3::mpaodv::test
