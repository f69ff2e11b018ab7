// SPDX-License-Identifier: GPL-2.0-only

// AODV-LS under real load.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include <algorithm>

namespace ns3::mpaodv::test
{
namespace
{

constexpr uint8_t WEIGHT = 93;

Setup
WithShortQueues(const Check& check, const Positions& positions, unsigned run)
{
    return {check.protocol, positions, run, {}, {{"ns3::WifiMacQueue::MaxSize", "50p"}}};
}

/// Has a node send a neighbour more than the channel can carry.
void
Overload(TestNetwork& net, unsigned node, unsigned sink, double start, unsigned seconds)
{
    net.Send({node, net.AddressOf(sink), start, 250 * seconds, 250, 1000});
}

/// The weight in a node's latest hello.
double
WeightOf(const TestNetwork& net, unsigned node)
{
    double weight = -1;
    for (const auto& [time, sender, message] : net.sent)
    {
        if (auto at = message.Extension(WEIGHT); at && sender == node && message.kind == "HELLO")
        {
            weight = (message.bytes.at(*at) << 8 | message.bytes.at(*at + 1)) / 100.0;
        }
    }
    return weight;
}

unsigned
DeliveredSince(const Flow& flow, double time)
{
    return std::count_if(flow.arrivals.begin(), flow.arrivals.end(), [&](auto& arrival) {
        return flow.start + arrival.first / flow.perSecond >= time;
    });
}

void
WeighsAirtimeAndQueue(Check& check)
{
    auto setup = WithShortQueues(check, Chain(5), 1);
    setup.defaults["ns3::WifiRemoteStationManager::RtsCtsThreshold"] = "100";
    TestNetwork net(setup);
    net.Send({1, net.AddressOf(2), 2, 400, 100});
    net.RunUntil(5.9);
    // In microseconds: RTS 352, CTS 304, data 2496 and ACK 248, with 10 between them. Node 3 hears
    // only CTS and ACK, and knows of the rest by the NAV. A frame in the queue of node 1 costs it
    // 0.2 more.
    for (unsigned node = 0; node < 4; ++node)
    {
        const double busy = 100 * (node == 3 ? 3068e-6 : 3430e-6);
        check.AtMost("weight", WeightOf(net, node), 30 - 10 * busy + 0.1);
        check.AtLeast("weight", WeightOf(net, node), 30 - 10 * busy - (node == 1 ? 0.3 : 0.1));
    }
    check.AtLeast("weight out of earshot", WeightOf(net, 4), 29.9);

    Overload(net, 1, 2, 6, 4);
    net.RunUntil(9.9);
    check.AtMost("weight with a full queue", WeightOf(net, 1), 12);
    check.AtLeast("weight next to it", WeightOf(net, 0), 20);
    check.AtMost("weight next to it", WeightOf(net, 0), 22);
}

/// Of the two routes, the first relay in use gets other traffic, for node 6 or 7. Nodes 8 to 10
/// trail behind the source, and only a flood would make the last of them send a request.
bool
LeavesOverloadedRelay(Check& check, unsigned run)
{
    auto positions = TwoRoutes();
    positions.insert(positions.end(), {{180, 350}, {180, -350}, {-200, 0}, {-400, 0}, {-600, 0}});
    TestNetwork net(WithShortQueues(check, positions, run));
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 56, 4});
    net.RunUntil(5);
    const unsigned loaded = net.LastToForward({2, 4});
    Overload(net, loaded, 5 + loaded / 2, 5, 11);
    net.RunUntil(17);

    const bool flooded = std::any_of(net.sent.begin(), net.sent.end(), [](auto& sent) {
        return sent.time > 5 && sent.node == 10 && sent.what.kind == "RREQ";
    });
    const bool stayedOff = std::none_of(net.forwards.begin(), net.forwards.end(), [&](auto& f) {
        return f.time > 12 && f.node == loaded;
    });
    return !flooded && stayedOff && net.figures["detours_succeeded"] == 1 &&
           DeliveredSince(flow, 12) == 16;
}

/// The source hears the other traffic and the way round does not, so replies to it often collide.
void
MovesToIdleRoute(Check& check)
{
    const auto moves = [&](unsigned run) { return LeavesOverloadedRelay(check, run); };
    check.AtLeast("runs", check.CountRuns(10, moves), 8);
}

void
KeepsOnlyPath(Check& check)
{
    for (unsigned run = 1; run <= 3; ++run)
    {
        const Positions positions{{0, 0}, {200, 0}, {400, 0}, {200, 200}, {200, -200}};
        TestNetwork net(WithShortQueues(check, positions, run));
        const auto& old = net.Send({0, net.AddressOf(2), 2, 72, 4});
        Overload(net, 1, 3, 4, 16);
        const auto& late = net.Send({4, net.AddressOf(2), 7, 52, 4});
        net.RunUntil(20);
        check.AtLeast("LRRERRs", net.CountSent("LRRERR"), 10);
        check.AtLeast("refused requests", net.figures["requests_refused"], 1);
        check.AtLeast("delivered of 72", old.Delivered(), 65);
        check.AtLeast("delivered of 52 that began under overload", late.Delivered(), 40);
    }
}

/// With this threshold the flow overloads whichever relay it uses, and the other recovers.
unsigned
MovesUnderOwnLoad(Check& check, const std::string& holdDown, unsigned run)
{
    auto setup = WithShortQueues(check, {{0, 0}, {400, 0}, {200, 140}, {200, -140}}, run);
    setup.attributes = {{"OverloadWeight", "26.5"},
                        {"OverloadHysteresis", "0.5"},
                        {"HoldDown", holdDown}};
    TestNetwork net(setup);
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 80 * 35, 80});
    net.RunUntil(38);
    check.AtLeast("LRRERRs", net.CountSent("LRRERR"), 20);
    check.AtMost("lost", flow.Lost(), 5);
    return net.figures["detours_succeeded"];
}

void
DoesNotFlap(Check& check)
{
    for (unsigned run = 1; run <= 3; ++run)
    {
        check.Equal("moves", MovesUnderOwnLoad(check, "10s", run), 1);
    }
    check.AtLeast("moves without the hold-down", MovesUnderOwnLoad(check, "1ms", 1), 5);
}

Suite g_suite("mpaodv-aodv-ls", [](Suite& suite) {
    suite.For({"aodv-ls"}, "weighs airtime, the NAV and the queue", WeighsAirtimeAndQueue);
    suite.For({"aodv-ls"}, "moves to an idle route without a flood", MovesToIdleRoute);
    suite.For({"aodv-ls"}, "keeps the only path", KeepsOnlyPath);
    suite.For({"aodv-ls"}, "does not flap", DoesNotFlap);
});

} // namespace
} // namespace ns3::mpaodv::test
