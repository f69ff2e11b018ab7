// SPDX-License-Identifier: GPL-2.0-only

// Networks in which every second node runs ns-3's own AODV.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/random-variable-stream.h"

namespace ns3::mpaodv::test
{
namespace
{

Setup
Mixed(const std::string& protocol, const Positions& positions, unsigned firstStock)
{
    Setup setup{protocol, positions};
    for (unsigned node = firstStock; node < positions.size(); node += 2)
    {
        setup.stock.insert(node);
    }
    return setup;
}

/// Those that need nothing of a relay but RFC 3561.
const std::set<std::string> COMPATIBLE{"aodv", "aodv-lr", "aodv-br", "aomdv", "ea-aodv", "aodv-ls"};
/// Those that need extensions, which ns-3's relays strip.
const std::set<std::string> INCOMPATIBLE{"aodvm", "braid", "mnh", "mraodv", "ndmr", "snndmr"};

/// The four cases give either kind of source with either kind of destination. Each relay in turn
/// gives way to a node of its own kind.
void
CrossesChains(Check& check)
{
    unsigned before = 0;
    unsigned after = 0;
    for (auto [nodes, firstStock] : {std::pair{4U, 0U}, {4, 1}, {5, 0}, {5, 1}})
    {
        for (unsigned broken = 1; broken < nodes - 1; ++broken)
        {
            auto positions = Chain(nodes);
            positions.emplace_back(0, 5000);
            positions.emplace_back(0, 6000);
            TestNetwork net(Mixed(check.protocol, positions, firstStock));
            const auto& flow = net.Send({0, net.AddressOf(nodes - 1), 2, 44, 4});
            net.RunUntil(4.99);
            before += flow.Delivered() == 12;
            net.Vanish(broken);
            net.Jump(nodes + (nodes + broken) % 2, positions[broken]);
            net.RunUntil(16);
            after += flow.LostSince(8) == 0;
        }
    }
    std::cout << check.GetName() << ": " << before << " of 10 before the break, " << after
              << " after\n";
    if (COMPATIBLE.count(check.protocol) > 0)
    {
        check.Equal("chains that deliver before and after", before + after, 20);
    }
    else if (INCOMPATIBLE.count(check.protocol) > 0)
    {
        check.Equal("chains that deliver", before + after, 0);
    }
    else if (check.protocol == "mp-aodv")
    {
        check.Equal("chains that deliver before the break", before, 10);
    }
}

/// Fifteen nodes, of which two trade places every 2 s, with a flow between each pair of kinds.
void
SurvivesCrowd(Check& check)
{
    Positions grid;
    for (unsigned node = 0; node < 15; ++node)
    {
        grid.emplace_back(160.0 * (node % 5), 160.0 * (node / 5));
    }
    TestNetwork net(Mixed(check.protocol, grid, 1));
    auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(300000);
    for (double time = 4; time < 30; time += 2)
    {
        const auto a = random->GetInteger(0, 14);
        const auto b = random->GetInteger(0, 14);
        std::swap(grid[a], grid[b]);
        net.At(time, [&net, a, b, grid] {
            net.Jump(a, grid[a]);
            net.Jump(b, grid[b]);
        });
    }
    std::vector<const Flow*> flows;
    for (auto [from, to] : {std::pair{0U, 14U}, {10, 9}, {5, 4}, {13, 1}})
    {
        flows.push_back(&net.Send({from, net.AddressOf(to), 2 + 0.01 * from, 56, 2}));
    }
    net.RunUntil(32);
    unsigned delivered = 0;
    for (const auto* flow : flows)
    {
        delivered += flow->Delivered();
    }
    std::cout << check.GetName() << ": " << delivered << " of 224 packets\n";
    check.AtLeast("delivered", delivered, COMPATIBLE.count(check.protocol) > 0 ? 160 : 1);
}

Suite g_suite("mpaodv-mixed", [](Suite& suite) {
    suite.ForAll("crosses mixed chains", CrossesChains);
    suite.ForAll("survives a mixed crowd", SurvivesCrowd);
    suite.For({STOCK_AODV}, "survives a crowd of its own", SurvivesCrowd);
});

} // namespace
} // namespace ns3::mpaodv::test
