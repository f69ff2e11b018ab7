// SPDX-License-Identifier: GPL-2.0-only

// Small networks in which AODV implementations are known to lose or miss a route.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/udp-socket-factory.h"

namespace ns3::mpaodv::test
{
namespace
{

void
DeadEntryDoesNotBlockRequest(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {220, 0}, {440, 0}, {0, 220}}});
    const auto& before = net.Send({1, net.AddressOf(3), 2, 28, 4});
    net.At(10.5, [&] { net.Vanish(3); });
    net.At(16, [&] { net.Jump(3, {440, 220}); });
    const auto& after = net.Send({0, net.AddressOf(3), 18, 4, 4});
    net.RunUntil(25);
    check.Equal("lost before the move", before.Lost(), 0);
    check.Equal("delivered after it", after.Delivered(), 4);
    check.Equal("last relay", net.LastToForward({0, 1, 2}), 2);
}

void
SearchesAgainWithoutHellos(Check& check)
{
    TestNetwork net(
        {check.protocol, {{0, 0}, {200, 0}, {100, 100}}, 1, {{"EnableHello", "false"}}});
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 160, 4});
    net.At(10, [&] { net.Jump(1, {300, 100}); });
    net.RunUntil(45);
    check.AtLeast("delivered", flow.Delivered(), 155);
    check.AtLeast("relayed", net.forwards.size(), 120);
}

void
BreakRaisesSequenceNumber(Check& check)
{
    TestNetwork net({check.protocol, Chain(4)});
    const auto destination = net.AddressOf(3);
    net.Send({0, destination, 2, 48, 4});
    net.At(8, [&] { net.Vanish(3); });
    net.RunUntil(15);

    std::map<std::tuple<unsigned, Ipv4Address, Ipv4Address>, uint32_t> stored;
    uint32_t before = 0;
    double sourceKnows = 0;
    for (const auto& [time, node, route] : net.routes)
    {
        auto& seq = stored[{node, route.source, route.destination}];
        check.AtLeast("a stored number", route.seq, seq);
        check.True("no route to oneself", route.destination != net.AddressOf(node));
        seq = route.seq;
        sourceKnows = node == 0 && route.destination == destination ? time : sourceKnows;
        before = time < 8 && route.destination == destination ? std::max(before, seq) : before;
    }
    check.AtLeast("routes seen", stored.size(), 3);

    // A protocol with an error message of its own shows the raised number in its next request.
    // In braid only the destination raises it, so that the nodes beyond a break can still answer.
    const unsigned rise = check.protocol != "braid";
    unsigned raised = 0;
    for (const auto& [time, node, message] : net.sent)
    {
        const bool error = message.kind == "RERR" && message.Field(4) == destination.Get();
        const bool request = message.kind == "RREQ" && time > sourceKnows;
        if (error || request)
        {
            const auto number = message.Field(error ? 8 : 12);
            check.AtLeast(message.kind + "'s number", number, before + rise);
            check.True("no rise in braid", rise > 0 || number == before);
            raised += node == 0;
        }
    }
    check.AtLeast("requests of the source", raised, 1);
    if (check.protocol == "aodv" || check.protocol == "aodv-lr" || check.protocol == "mp-aodv")
    {
        check.AtLeast("RERRs", net.CountSent("RERR"), 2);
    }
}

void
IgnoresErrorFromOtherThanNextHop(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {100, 150}, {200, 0}}});
    const auto destination = net.AddressOf(2);
    const auto& bystander = net.Send({0, destination, 2, 60, 4});
    auto socket = Socket::CreateSocket(net.nodes.Get(1), UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    net.At(8.1, [&] {
        // Node 1 reports node 2 unreachable, with the extension that names source 0.
        const uint8_t rerr[] = {3, 0, 0, 1, 10, 1, 0, 3, 0, 0, 0, 99, 64, 4, 10, 1, 0, 1};
        socket->SendTo(rerr,
                       sizeof(rerr),
                       0,
                       InetSocketAddress(Ipv4Address::GetBroadcast(), RoutingProtocol::PORT));
    });
    unsigned heard = 0;
    net.LoseControl([&](unsigned node, auto& message) {
        heard += node == 0 && message[0] == 3;
        return false;
    });
    net.RunUntil(20);
    check.Equal("RERRs heard", heard, 1);
    check.Equal("lost", bystander.Lost(), 0);
    check.Equal("searches", net.CountSearches("route"), net.HadRoute(0, 2, 2) ? 0 : 1);
}

void
BreakOfOneSideSparesTheOther(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {100, 150}, {200, 0}}});
    const auto& bystander = net.Send({0, net.AddressOf(2), 2, 60, 4});
    const auto& victim = net.Send({1, net.AddressOf(2), 2.1, 60, 4});
    net.At(8, [&] {
        net.Cut(1, 2);
        net.Cut(2, 1);
    });
    net.RunUntil(20);
    check.Equal("lost by the bystander", bystander.Lost(), 0);
    check.Equal("lost by the other, once it goes round", victim.LostSince(9), 0);
    check.AtLeast("relayed", net.forwards.size(), 30);
}

/// Either direction of the short way's first or last link is dead, and the long way is sound.
void
AvoidsOneWayLink(Check& check)
{
    for (auto [from, to] : {std::pair{0, 1}, {1, 0}, {1, 2}, {2, 1}})
    {
        TestNetwork net({check.protocol, {{0, 0}, {200, 0}, {400, 0}, {90, 200}, {310, 200}}});
        net.Cut(from, to);
        const auto& flow = net.Send({0, net.AddressOf(2), 2, 80, 4});
        net.RunUntil(25);
        const auto what = " with " + std::to_string(from) + " unheard by " + std::to_string(to);
        // A relay that only hears the destination's hellos finds out with the first packet.
        check.AtMost("lost" + what, flow.Lost(), 1);
        check.Equal("lost without a reason" + what, flow.Lost() > net.drops.size(), false);
    }
}

void
SearchForNobodyBacksOff(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    net.Send({0, net.AddressOf(99), 2, 100, 10});
    net.RunUntil(60);
    int running = 0;
    for (const auto& search : net.searches)
    {
        running += search.what == "route started" ? 1 : -1;
        check.AtMost("searches at a time", running, 1);
    }
    check.AtMost("RREQs", net.CountSent("RREQ"), 3 * 8);
    check.Equal("dropped", net.drops.size(), 100);
    check.AtLeast("dropped as unreachable", net.CountDrops("discovery-failed"), 1);
}

/// The destination walks up the chain to the source, in range of one relay after another.
void
FollowsApproachingDestination(Check& check)
{
    TestNetwork net({check.protocol, Chain(5)});
    const auto& flow = net.Send({0, net.AddressOf(4), 2, 80, 4});
    for (unsigned step = 1; step <= 16; ++step)
    {
        net.At(3.1 + step, [&net, step] { net.Jump(4, {800.0 - 50 * step, 50}); });
    }
    net.RunUntil(25);
    check.AtMost("lost, at three breaks", flow.Lost(), 3);
    check.Equal("duplicates", flow.duplicates, 0);
    check.Equal("lost at the end", flow.LostSince(19), 0);
}

/// More than RreqRateLimit allows in a second, from one node.
void
ManySearchesAtOnce(Check& check)
{
    Positions grid;
    for (unsigned node = 0; node < 16; ++node)
    {
        grid.emplace_back(160.0 * (node % 4), 160.0 * (node / 4));
    }
    TestNetwork net({check.protocol, grid});
    std::vector<const Flow*> flows;
    for (unsigned node = 1; node < 16; ++node)
    {
        flows.push_back(&net.Send({0, net.AddressOf(node), 2, 2, 0.1}));
    }
    net.RunUntil(25);
    for (const auto* flow : flows)
    {
        check.AtLeast("delivered", flow->Delivered(), 1);
    }
}

void
ReachesNetDiameter(Check& check)
{
    for (unsigned nodes : {20, 36, 38})
    {
        TestNetwork net({check.protocol, Chain(nodes)});
        const auto& flow = net.Send({0, net.AddressOf(nodes - 1), 2, 20, 1});
        net.RunUntil(60);
        const auto what = " on a chain of " + std::to_string(nodes);
        check.Equal("delivered" + what, flow.Delivered(), nodes <= 36 ? 20 : 0);
        check.Equal("unreachable" + what,
                    net.CountDrops("discovery-failed") + net.CountDrops("buffer-timeout"),
                    flow.Lost());
    }
}

void
NoticesBreakWithRtsCts(Check& check)
{
    TestNetwork net({check.protocol,
                     Chain(3),
                     1,
                     {{"EnableHello", "false"}},
                     {{"ns3::WifiRemoteStationManager::RtsCtsThreshold", "0"}}});
    net.Send({0, net.AddressOf(2), 2, 40, 4});
    net.At(5.1, [&] { net.Vanish(2); });
    net.RunUntil(6.5);
    check.True("the relay loses the destination", !net.breaks.empty() && net.breaks[0].node == 1);
}

/// With Block Ack, or behind a long queue, frames for a lost neighbour expire without a word.
void
NoticesBreakThatMacDoesNotReport(Check& check)
{
    for (auto [standard, perSecond] : {std::pair{WIFI_STANDARD_80211b, 400},
                                       {WIFI_STANDARD_80211n, 400},
                                       {WIFI_STANDARD_80211ax, 4},
                                       {WIFI_STANDARD_80211ax, 400}})
    {
        Setup setup{check.protocol, {{0, 0}, {200, 0}, {100, 100}}};
        setup.standard = standard;
        TestNetwork net(setup);
        const auto& flow =
            net.Send({0, net.AddressOf(1), 2, 5U * perSecond, 1.0 * perSecond, 1000});
        net.At(4, [&] { net.Jump(1, {300, 100}); });
        net.RunUntil(7);
        const auto what =
            " with standard " + std::to_string(standard) + " at " + std::to_string(perSecond);
        check.True("no break before the move" + what, net.breaks.empty() || net.breaks[0].time > 4);
        check.True("delivery resumes" + what,
                   !flow.arrivals.empty() && flow.arrivals.rbegin()->second > 6);
    }
}

Suite g_suite("mpaodv-routes", [](Suite& suite) {
    suite.ForAll("a dead entry does not block a request", DeadEntryDoesNotBlockRequest);
    suite.ForAll("searches again without hellos", SearchesAgainWithoutHellos);
    suite.ForAll("a break raises the sequence number", BreakRaisesSequenceNumber);
    suite.ForAll("a break next door costs nothing", IgnoresErrorFromOtherThanNextHop);
    suite.ForAll("a break of one side spares the other", BreakOfOneSideSparesTheOther);
    suite.ForAll("avoids a one-way link", AvoidsOneWayLink);
    suite.ForAll("follows a destination that comes closer", FollowsApproachingDestination);
    suite.ForAll("many searches run at once", ManySearchesAtOnce);
    suite.ForAll("a search for nobody backs off", SearchForNobodyBacksOff);
    suite.ForAll("reaches NetDiameter and no farther", ReachesNetDiameter);
    suite.ForAll("notices a break with RTS and CTS", NoticesBreakWithRtsCts);
    suite.ForAll("notices a break that the MAC does not report", NoticesBreakThatMacDoesNotReport);
});

} // namespace
} // namespace ns3::mpaodv::test
