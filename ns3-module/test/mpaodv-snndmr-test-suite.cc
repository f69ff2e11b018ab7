// SPDX-License-Identifier: GPL-2.0-only

// The spare paths of NDMR and SNNDMR, and SNNDMR's copies, over a real radio.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <set>

namespace ns3::mpaodv::test
{
namespace
{

constexpr unsigned KEY_NODE = 6;

/// TwoRoutes, and a node that hears all four relays.
Positions
TwoRoutesAndKeyNode()
{
    auto positions = TwoRoutes();
    positions.emplace_back(290, 0);
    return positions;
}

/// Runs a flow's discovery with the key node deaf to requests, so that it finds the outer paths.
void
KeepKeyNodeOffPaths(TestNetwork& net)
{
    net.LoseControl(
        [](unsigned node, auto& message) { return node == KEY_NODE && message[0] == 1; });
}

/// Whether the two outer paths were found, and they alone.
bool
FoundOuterPaths(const TestNetwork& net)
{
    std::set<unsigned> repliers;
    for (const auto& [time, node, message] : net.sent)
    {
        if (message.kind == "RREP")
        {
            repliers.insert(node);
        }
    }
    return repliers == std::set<unsigned>{1, 2, 3, 4, 5};
}

void
BothPathsBreakAtOnce(Check& check)
{
    unsigned passed = 0;
    const auto found = check.CountRuns(40, [&](unsigned run) {
        TestNetwork net({check.protocol, TwoRoutesAndKeyNode(), run});
        const auto& flow = net.Send({0, net.AddressOf(1), 5, 60, 4});
        net.RunUntil(10.1);
        if (!FoundOuterPaths(net))
        {
            return false;
        }
        net.Vanish(3);
        net.Vanish(4);
        net.LoseRequests();
        net.RunUntil(22);
        check.Equal("duplicates", flow.duplicates, 0);
        const bool cutOff = flow.arrivals.rbegin()->second < 10.1;
        passed += check.protocol == "snndmr" ? flow.Lost() <= 4 : cutOff;
        return true;
    });
    std::cout << "    as expected in " << passed << " of those\n";
    check.AtLeast("runs with both outer paths", found, 10);
    check.AtLeast("runs as expected", passed, 0.9 * found);
}

void
DenseRequestsFitOneFrame(Check& check)
{
    size_t longest = 0;
    const auto delivered = check.CountRuns(3, [&](unsigned run) {
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(300000 + run);
        Positions positions{{0, 0}, {500, 500}};
        while (positions.size() < 100)
        {
            const double x = random->GetValue(0, 500);
            positions.emplace_back(x, random->GetValue(0, 500));
        }
        TestNetwork net({check.protocol, positions, run});
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 1, 1});
        // The search's last request leaves at 10.4 s.
        for (double time = 3; time < 12 && flow.Lost() > 0; ++time)
        {
            net.RunUntil(time);
        }
        for (const auto& report : net.sent)
        {
            longest = std::max(longest, report.what.bytes.size());
        }
        return flow.Lost() == 0;
    });
    std::cout << "    the longest message has " << longest << " bytes\n";
    check.AtMost("bytes, with the headers of UDP and IP", longest + 8 + 20, 1500);
    check.Equal("discoveries that succeeded", delivered, 3);
}

/// What IP at a node passes up to one transport protocol, by identification.
void
CountDeliveries(Ptr<Node> node, uint8_t protocol, std::map<uint16_t, unsigned>& counts)
{
    node->GetObject<Ipv4>()->TraceConnectWithoutContext(
        "LocalDeliver",
        Callback<void, const Ipv4Header&, Ptr<const Packet>, uint32_t>(
            [&counts, protocol](const Ipv4Header& header, auto, auto) {
                if (header.GetProtocol() == protocol)
                {
                    ++counts[header.GetIdentification()];
                }
            }));
}

/// Three runs in which copies reach the destination. `start` sends from 0 to 1 and returns a check.
void
WithCopies(Check& check,
           std::optional<int16_t> listPriority,
           const std::function<std::function<void()>(TestNetwork&)>& start)
{
    const auto withCopies = check.CountRuns(3, [&](unsigned run) {
        TestNetwork net({check.protocol, TwoRoutesAndKeyNode(), run, {}, {}, listPriority});
        KeepKeyNodeOffPaths(net);
        const auto finish = start(net);
        net.RunUntil(30);
        finish();
        auto atDestination = [](auto& drop) { return drop.node == 1 && drop.what == "duplicate"; };
        return std::count_if(net.drops.begin(), net.drops.end(), atDestination) >= 10;
    });
    check.AtLeast("runs in which the destination got copies", withCopies, 1);
}

void
DatagramsArriveOnce(Check& check, std::optional<int16_t> listPriority, unsigned bytes)
{
    WithCopies(check, listPriority, [&](TestNetwork& net) {
        const auto& flow = net.Send({0, net.AddressOf(1), 5, 20, 1, bytes});
        return [&] {
            check.Equal("lost", flow.Lost(), 0);
            check.Equal("duplicates", flow.duplicates, 0);
            const auto routing = net.nodes.Get(1)->GetObject<Ipv4>()->GetRoutingProtocol();
            check.Equal("a script finds static routing in the list",
                        bool(Ipv4RoutingHelper::GetRouting<Ipv4StaticRouting>(routing)),
                        listPriority.has_value());
        };
    });
}

/// TCP would hide a duplicate from the application, and so the test looks below it.
void
SegmentsArriveOnce(Check& check)
{
    std::map<uint16_t, unsigned> segments;
    WithCopies(check, {}, [&](TestNetwork& net) {
        segments.clear();
        CountDeliveries(net.nodes.Get(1), 6, segments);
        const auto& received = net.SendTcp(0, 1, 5, 50000);
        return [&] {
            check.Equal("bytes", received, 50000);
            check.AtLeast("segments", segments.size(), 50000 / 536);
            auto once = [](auto& segment) { return segment.second == 1; };
            check.True("each arrives once", std::all_of(segments.begin(), segments.end(), once));
        };
    });
}

/// Radio would take minutes to carry so many packets. So IP numbers most of them and then discards
/// them, and every 4096th takes the air. The 17th of those has the identification of the first.
void
ArrivesOnceAfterWrap(Check& check)
{
    WithCopies(check, {}, [&](TestNetwork& net) {
        net.Send({0, net.AddressOf(1), 3, 1, 1});
        const auto& flow = net.Send({0, net.AddressOf(1), 5, 20, 10});
        for (unsigned gap = 0; gap < 19; ++gap)
        {
            net.At(5.05 + gap / 10.0, [&net] {
                auto ip = net.nodes.Get(0)->GetObject<Ipv4L3Protocol>();
                auto nowhere = Create<Ipv4Route>();
                nowhere->SetGateway(Ipv4Address::GetLoopback());
                nowhere->SetOutputDevice(ip->GetNetDevice(0));
                ip->GetInterface(0)->SetDown();
                for (unsigned skipped = 1; skipped < 4096; ++skipped)
                {
                    ip->Send(Create<Packet>(), net.AddressOf(0), net.AddressOf(1), 17, nowhere);
                }
                ip->GetInterface(0)->SetUp();
            });
        }
        auto numbers = std::make_shared<std::map<uint16_t, unsigned>>();
        CountDeliveries(net.nodes.Get(1), 17, *numbers);
        return [&, numbers] {
            check.Equal("lost", flow.Lost(), 0);
            check.Equal("duplicates", flow.duplicates, 0);
            check.AtLeast("packets with the identification 4097", (*numbers)[4097], 2);
        };
    });
}

void
FlowMonitorCountsNoCopyAsLost(Check& check)
{
    const auto withDrops = check.CountRuns(5, [&](unsigned run) {
        TestNetwork net({check.protocol, TwoRoutesAndKeyNode(), run});
        KeepKeyNodeOffPaths(net);
        FlowMonitorHelper helper;
        auto monitor = helper.InstallAll();
        const auto& flow = net.Send({0, net.AddressOf(1), 5, 40, 4});
        // The copies that reach this relay from now on die there, while the others arrive.
        net.At(8.1, [&] { net.Jump(3, {330, 200}); });
        net.RunUntil(30);
        monitor->CheckForLostPackets();
        const auto stats = monitor->GetFlowStats().at(1);
        check.Equal("received", stats.rxPackets, flow.Delivered());
        check.Equal("lost", stats.lostPackets, flow.Lost());
        return flow.Lost() == 0 && net.CountDrops("link-broken") > 0;
    });
    check.AtLeast("runs in which a copy of a delivered packet was dropped", withDrops, 1);
}

/// Node 7 hears the first relays, and is on no path.
void
BystanderIgnoresAMulticast(Check& check)
{
    auto positions = TwoRoutesAndKeyNode();
    positions.emplace_back(100, 0);
    unsigned errors = 0;
    const auto found = check.CountRuns(5, [&](unsigned run) {
        TestNetwork net({check.protocol, positions, run, {{"Multicast", "true"}}});
        net.LoseControl(
            [](unsigned node, auto& message) { return node >= KEY_NODE && message[0] == 1; });
        net.Send({0, net.AddressOf(1), 5, 20, 4});
        net.RunUntil(10);
        for (const auto& [time, node, message] : net.sent)
        {
            errors += node == 7 && message.kind == "RERR";
        }
        return FoundOuterPaths(net);
    });
    check.AtLeast("runs with a key node", found, 1);
    check.Equal("route errors of the bystander", errors, 0);
}

Suite g_suite("mpaodv-snndmr", [](Suite& suite) {
    const std::vector<std::string> both{"ndmr", "snndmr"};
    for (int at : {4, 40})
    {
        const auto name = "survives a break at " + std::to_string(at) + " s without RREQs";
        suite.For(both, name, [at](Check& check) {
            auto survives = [&](unsigned run) {
                return LossAtBreakOfTwoRoutes({check.protocol, {}, run}, at) <= 3;
            };
            check.AtLeast("runs", check.CountRuns(20, survives), 14);
        });
    }
    suite.For({"snndmr"}, "crosses over when both paths break", BothPathsBreakAtOnce);
    suite.For({"snndmr"}, "has a bystander ignore a multicast", BystanderIgnoresAMulticast);
    suite.For({"ndmr"}, "is cut off when both paths break", BothPathsBreakAtOnce);
    suite.For(both, "discovers among 100 nodes, a frame a request", DenseRequestsFitOneFrame);
    suite.For({"snndmr"}, "delivers once in a list", [](Check& check) {
        DatagramsArriveOnce(check, 10, 512);
    });
    suite.For({"snndmr"}, "delivers fragmented datagrams once", [](Check& check) {
        DatagramsArriveOnce(check, {}, 6000);
    });
    suite.For({"snndmr"}, "delivers TCP segments once", SegmentsArriveOnce);
    suite.For({"snndmr"}, "delivers once after the identification wraps", ArrivesOnceAfterWrap);
    suite.For({"snndmr"}, "shows FlowMonitor no copy as a loss", FlowMonitorCountsNoCopyAsLost);
});

} // namespace
} // namespace ns3::mpaodv::test
