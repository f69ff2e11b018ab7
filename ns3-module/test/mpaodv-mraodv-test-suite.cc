// SPDX-License-Identifier: GPL-2.0-only

// Local switching in MRAODV and MNH, over a radio on which broadcasts collide.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

namespace ns3::mpaodv::test
{
namespace
{

/// S-A, then B or C, then E-D: no two routes are disjoint. The one of B and C in use vanishes.
unsigned
LossAtBreakOfDiamond(const std::string& protocol, unsigned run, double breakAt)
{
    const Positions positions{{0, 0}, {200, 0}, {380, 130}, {380, -130}, {560, 0}, {760, 0}};
    TestNetwork net({protocol, positions, run});
    const auto& flow =
        net.Send({0, net.AddressOf(5), 2, static_cast<unsigned>(4 * (breakAt + 8)), 4});
    net.At(breakAt, [&] {
        net.Vanish(net.LastToForward({2, 3}));
        net.LoseRequests();
    });
    net.RunUntil(breakAt + 12);
    return flow.Lost();
}

Suite g_suite("mpaodv-mraodv", [](Suite& suite) {
    for (int at : {4, 40})
    {
        const auto when = " a break at " + std::to_string(at) + " s without RREQs";
        suite.For({"mraodv", "mnh"}, "with two routes survives" + when, [at](Check& check) {
            auto survives = [&](unsigned run) {
                return LossAtBreakOfTwoRoutes({check.protocol, {}, run}, at) <= 3;
            };
            check.AtLeast("runs", check.CountRuns(20, survives), 16);
        });
        suite.For({"mraodv", "mnh"}, "in a diamond survives" + when, [at](Check& check) {
            auto survives = [&](unsigned run) {
                return LossAtBreakOfDiamond(check.protocol, run, at) <= 3;
            };
            check.AtLeast("runs", check.CountRuns(20, survives), 16);
        });
    }
    suite.For({"aodv"}, "in a diamond does not survive a break without RREQs", [](Check& check) {
        check.AtLeast("lost", LossAtBreakOfDiamond(check.protocol, 1, 4), 30);
    });
});

} // namespace
} // namespace ns3::mpaodv::test
