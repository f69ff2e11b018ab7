// SPDX-License-Identifier: GPL-2.0-only

// ARP, queues and load, none of which may pass for a broken route.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/boolean.h"
#include "ns3/global-value.h"

namespace ns3::mpaodv::test
{
namespace
{

void
BurstBeforeRouteArrives(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 20, 1000});
    net.RunUntil(10);
    check.Equal("delivered", flow.Delivered(), 20);
}

void
HiddenSendersStartTogether(Check& check)
{
    for (unsigned run = 1; run <= 20; ++run)
    {
        for (double perSecond : {4, 1000})
        {
            TestNetwork net({check.protocol, Chain(3), run});
            const auto& left = net.Send({0, net.AddressOf(1), 2, 20, perSecond});
            const auto& right = net.Send({2, net.AddressOf(1), 2, 20, perSecond});
            net.RunUntil(15);
            check.AtLeast("delivered in run " + std::to_string(run),
                          left.Delivered() + right.Delivered(),
                          38);
        }
    }
}

void
ResumesWhenNeighbourReturns(Check& check)
{
    for (double start : {2.1, 5.1})
    {
        TestNetwork net({check.protocol, Chain(2)});
        const auto& flow = net.Send({0, net.AddressOf(1), start, 80, 4});
        net.At(5, [&] { net.Vanish(1); });
        net.At(12, [&] { net.Jump(1, {200, 0}); });
        net.RunUntil(17);
        check.True("delivery has resumed",
                   !flow.arrivals.empty() && flow.arrivals.rbegin()->second > 12);
        net.RunUntil(30);
        check.Equal("lost", flow.Lost(), 0);
    }
}

void
FullQueueIsNoBreak(Check& check)
{
    TestNetwork net({check.protocol, Chain(2)});
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 4000, 400, 1000});
    net.RunUntil(15);
    check.AtLeast("lost to overload", flow.Lost(), 1000);
    check.AtLeast("delivered", flow.Delivered(), 1500);
    check.Equal("searches", net.CountSearches("route"), net.HadRoute(0, 1, 2) ? 0 : 1);
    check.Equal("link breaks", net.breaks.size(), 0);
}

void
TcpCrossesChain(Check& check)
{
    for (bool checksums : {false, true})
    {
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(checksums));
        TestNetwork net({check.protocol, Chain(8)});
        const auto& received = net.SendTcp(0, 7, 2, 100000);
        net.RunUntil(60);
        check.Equal("bytes", received, 100000);
        check.AtMost("RERRs", net.CountSent("RERR"), 3);
    }
}

void
ErrorsAreRateLimited(Check& check)
{
    TestNetwork net({check.protocol, Chain(4)});
    net.Send({0, net.AddressOf(3), 2, 1600, 200, 64});
    net.At(5, [&] {
        net.Vanish(3);
        net.LoseControl([](unsigned node, auto& message) { return node == 1 && message[0] == 3; });
    });
    net.RunUntil(10);
    std::map<unsigned, std::vector<double>> errors;
    for (const auto& [time, node, message] : net.sent)
    {
        if (message.kind == "RERR")
        {
            auto& times = errors[node];
            times.push_back(time);
            check.True("at most 10 a second",
                       times.size() <= 10 || time - times[times.size() - 11] >= 1);
        }
    }
    if (check.protocol == "aodv" || check.protocol == "mp-aodv")
    {
        check.AtLeast("RERRs", errors[2].size(), 10);
    }
}

Suite g_suite("mpaodv-load", [](Suite& suite) {
    suite.ForAll("a burst waits for its route", BurstBeforeRouteArrives);
    suite.ForAll("hidden senders start together", HiddenSendersStartTogether);
    suite.ForAll("resumes when a neighbour returns", ResumesWhenNeighbourReturns);
    suite.ForAll("a full queue is no break", FullQueueIsNoBreak);
    suite.ForAll("TCP crosses a still chain", TcpCrossesChain);
    suite.ForAll("RERRs are rate limited", ErrorsAreRateLimited);
});

} // namespace
} // namespace ns3::mpaodv::test
