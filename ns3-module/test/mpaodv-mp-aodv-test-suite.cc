// SPDX-License-Identifier: GPL-2.0-only

// MP-AODV's backup route, and local repair, over a real radio.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/random-variable-stream.h"

#include <algorithm>
#include <set>

namespace ns3::mpaodv::test
{
namespace
{

unsigned
RunsThatSurvive(Check& check, double breakAt, const std::string& promote = "")
{
    return check.CountRuns(20, [&](unsigned run) {
        Setup setup{check.protocol, {}, run};
        if (!promote.empty())
        {
            setup.attributes["PromoteBackup"] = promote;
        }
        return LossAtBreakOfTwoRoutes(setup, breakAt) <= 3;
    });
}

double
TimeOf(const TestNetwork& net, const std::string& search)
{
    auto is = [&](auto& report) { return report.what == search; };
    auto found = std::find_if(net.searches.begin(), net.searches.end(), is);
    return found == net.searches.end() ? -1 : found->time;
}

void
DataFlowsBeforeBackupIsFound(Check& check)
{
    TestNetwork net({check.protocol, TwoRoutes()});
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 8, 4});
    net.RunUntil(5);
    check.Equal("lost", flow.Lost(), 0);
    check.True("the first packet precedes the backup",
               flow.arrivals.at(0) < TimeOf(net, "backup found"));
}

void
BrokenBackupIsReplaced(Check& check)
{
    auto positions = TwoRoutes();
    positions.emplace_back(0, 5000);
    TestNetwork net({check.protocol, positions});
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 112, 4});
    unsigned main = 0;
    net.At(10, [&] {
        main = net.LastToForward({3, 5});
        const unsigned idle = main == 3 ? 5 : 3;
        net.Vanish(idle);
        net.Jump(6, positions[idle]);
    });
    net.RunUntil(20);
    check.Equal("backup searches", net.CountSearches("backup"), 2);
    check.Equal("main searches", net.CountSearches("route"), 1);
    check.Equal("relay in use", net.LastToForward({3, 5, 6}), main);
    check.Equal("lost", 72 - flow.Delivered(), 0);

    net.Vanish(main);
    net.LoseRequests();
    net.RunUntil(31);
    check.Equal("relay in use after the main route broke", net.LastToForward({3, 5, 6}), 6);
    check.Equal("switch-overs", net.switches.size(), 1);
    check.Equal("main-route breaks", net.figures["main_route_breaks"], 1);
    check.Equal("backups ready", net.figures["backups_ready"], 1);
}

void
RoutesShareNoRelay(Check& check)
{
    const auto withBackup = check.CountRuns(20, [&](unsigned run) {
        auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(300000 + run);
        Positions positions{{0, 300}, {800, 300}};
        while (positions.size() < 30)
        {
            const double x = random->GetValue(0, 800);
            positions.emplace_back(x, random->GetValue(0, 600));
        }
        TestNetwork net({check.protocol, positions, run});
        net.Send({0, net.AddressOf(1), 2, 40, 4});
        net.RunUntil(11);

        std::map<Ipv4Address, Ipv4Address> nextHop;
        std::map<Ipv4Address, bool> firstHops;
        for (const auto& [time, node, route] : net.routes)
        {
            if (node == 0)
            {
                firstHops[route.nextHop] = route.state != "invalid";
            }
            nextHop[net.AddressOf(node)] = route.nextHop;
        }
        std::set<Ipv4Address> relays;
        unsigned routes = 0;
        for (auto [hop, valid] : firstHops)
        {
            routes += valid;
            for (auto at = hop; valid && at != net.AddressOf(1); at = nextHop.at(at))
            {
                valid = relays.insert(at).second;
                check.True("a relay is on one route only", valid);
            }
        }
        return routes == 2;
    });
    check.AtLeast("networks in which both routes stood", withBackup, 10);
}

void
RepairsUnseenBySource(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {200, 0}, {400, 0}, {600, 0}, {0, 5000}}});
    const auto& flow = net.Send({0, net.AddressOf(3), 2, 60, 4});
    net.At(8.1, [&] {
        net.Vanish(2);
        net.Jump(4, {400, 50});
    });
    net.RunUntil(20);
    check.Equal("lost", flow.Lost(), 0);
    check.Equal("searches by the source", net.CountSearches("route"), 1);
    check.Equal("repairs", net.figures["repairs_succeeded"], 1);
}

Suite g_suite("mpaodv-mp-aodv", [](Suite& suite) {
    for (int at : {4, 40})
    {
        const auto when = " a break at " + std::to_string(at) + " s without RREQs";
        suite.For({"mp-aodv"}, "survives" + when, [at](Check& check) {
            check.Equal("runs", RunsThatSurvive(check, at), 20);
        });
        suite.For({"aodv", "aodv-lr"}, "does not survive" + when, [at](Check& check) {
            check.Equal("runs", RunsThatSurvive(check, at), 0);
        });
    }
    suite.For({"mp-aodv"}, "survives with PromoteBackup", [](Check& check) {
        check.Equal("runs", RunsThatSurvive(check, 10, "true"), 20);
    });
    suite.For({"mp-aodv"}, "sends data before the backup is found", DataFlowsBeforeBackupIsFound);
    suite.For({"mp-aodv"}, "replaces a broken backup", BrokenBackupIsReplaced);
    suite.For({"mp-aodv"}, "keeps its routes apart in random networks", RoutesShareNoRelay);
    suite.For({"aodv-lr"}, "repairs a route unseen by the source", RepairsUnseenBySource);
});

} // namespace
} // namespace ns3::mpaodv::test
