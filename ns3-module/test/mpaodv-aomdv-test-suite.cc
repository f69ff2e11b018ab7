// SPDX-License-Identifier: GPL-2.0-only

// The disjoint paths of AOMDV and AODVM, over a real radio.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3::mpaodv::test
{
namespace
{

unsigned
RunsThatSurvive(Check& check, double breakAt, const std::map<std::string, std::string>& attributes)
{
    return check.CountRuns(20, [&](unsigned run) {
        return LossAtBreakOfTwoRoutes({check.protocol, {}, run, attributes}, breakAt) <= 3;
    });
}

/// The source has one path, to node 6, from where there are two.
void
RelayFailsOver(Check& check)
{
    const auto unseen = check.CountRuns(20, [&](unsigned run) {
        auto positions = TwoRoutes();
        positions.push_back(positions[0]);
        positions[0] = {-200, 0};
        TestNetwork net({check.protocol, positions, run});
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 24, 4});
        net.At(4.1, [&] {
            net.Vanish(net.LastToForward({2, 4}));
            net.LoseRequests();
        });
        net.RunUntil(9);
        return flow.Lost() == 0 && net.switches.size() == 1 && net.switches[0].node == 6;
    });
    check.AtLeast("runs", unseen, 16);
}

/// Node 2 is a cut vertex. The second reply ends at a node that has overheard it pass the first.
void
OverhearingKeepsSecondReplyAway(Check& check)
{
    const auto spared = check.CountRuns(20, [&](unsigned run) {
        TestNetwork net(
            {check.protocol,
             {{0, 0}, {720, 0}, {200, 0}, {380, 150}, {560, 150}, {380, -150}, {560, -150}},
             run});
        // Node 6's copy is recalled, so its reply comes well after the first.
        bool recalled = false;
        net.LoseControl([&](unsigned node, auto& message) {
            recalled |= message[0] == 100;
            const bool through6 = !net.sent.empty() && net.sent.back().node == 6;
            return node == 1 && message[0] == 1 && through6 && !recalled;
        });
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 4, 1});
        net.RunUntil(7);
        check.Equal("lost", flow.Lost(), 0);
        check.Equal("paths", net.figures["paths_confirmed"], net.figures["discoveries_answered"]);
        std::set<unsigned> refusers;
        for (const auto& [time, node, message] : net.sent)
        {
            if (message.kind == "RDER")
            {
                refusers.insert(node);
            }
        }
        return refusers == std::set<unsigned>{5, 6};
    });
    check.AtLeast("runs", spared, 16);
}

Suite g_suite("mpaodv-aomdv", [](Suite& suite) {
    const std::vector<std::string> both{"aomdv", "aodvm"};
    suite.For(both, "has a helper", [](Check& check) {
        const bool aomdv = check.protocol == "aomdv";
        auto node = CreateObject<Node>();
        auto routing = aomdv ? AomdvHelper().Create(node) : AodvmHelper().Create(node);
        check.True("its type",
                   routing->GetInstanceTypeId().GetName() ==
                       (aomdv ? "ns3::mpaodv::Aomdv" : "ns3::mpaodv::Aodvm"));
        Simulator::Destroy();
    });
    suite.For(both, "survives a break at 4 s without RREQs", [](Check& check) {
        check.AtLeast("runs", RunsThatSurvive(check, 4, {}), 16);
    });
    suite.For(both, "survives it less often without RecallCopies", [](Check& check) {
        check.AtMost("runs", RunsThatSurvive(check, 4, {{"RecallCopies", "false"}}), 19);
    });
    suite.For({"aomdv"}, "survives it with node-disjoint paths", [](Check& check) {
        check.AtLeast("runs", RunsThatSurvive(check, 4, {{"Disjointness", "node"}}), 16);
    });
    suite.For(both, "survives a break at 40 s with keep-alives", [](Check& check) {
        check.AtLeast("runs", RunsThatSurvive(check, 40, {{"KeepAliveInterval", "2s"}}), 16);
    });
    suite.For({"aomdv"}, "fails over at a relay", RelayFailsOver);
    suite.For({"aodvm"}, "overhears which nodes are taken", OverhearingKeepsSecondReplyAway);
});

} // namespace
} // namespace ns3::mpaodv::test
