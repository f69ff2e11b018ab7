// SPDX-License-Identifier: GPL-2.0-only

// AODV-BR's overhearing and rescues, over a real radio.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

namespace ns3::mpaodv::test
{
namespace
{

/// Whether the packet arrives that meets a break between relays 1 and 2, beside which 4 and 5 lie.
bool
PacketPassesBreak(Check& check, unsigned run)
{
    auto positions = Chain(4);
    positions.insert(positions.end(), {{330, 100}, {330, -100}});
    TestNetwork net({check.protocol, positions, run, {{"DestinationOnly", "true"}}});
    // Nodes 4 and 5 pass no request on, so the route is the chain.
    net.LoseControl([](unsigned node, auto& message) { return node >= 4 && message[0] == 1; });
    // Late enough that the lifetime in the reply has run out.
    const auto& flow = net.Send({0, net.AddressOf(3), 2, 81, 4});
    net.At(21.9, [&] { net.Jump(2, {480, 0}); });
    net.RunUntil(24);

    check.Equal("duplicates", flow.duplicates, 0);
    check.AtLeast("RERRs", net.CountSent("RERR"), 1);
    const auto known = net.CountSent("RREQ") + net.CountSent("RREP") + net.CountSent("RERR");
    check.Equal("other control messages", net.sent.size() - known - net.CountSent("HELLO"), 0);
    const bool arrived = flow.arrivals.count(80) == 1;
    check.Equal("losses reported", net.CountDrops("link-broken") > 0, !arrived);
    check.Equal("rescued", net.figures["rescues"] > 0, arrived);
    return arrived;
}

unsigned
RunsThatPass(Check& check)
{
    return check.CountRuns(20, [&](unsigned run) { return PacketPassesBreak(check, run); });
}

Suite g_suite("mpaodv-aodv-br", [](Suite& suite) {
    suite.For({"aodv-br"}, "rescues the packet that met a break", [](Check& check) {
        check.AtLeast("runs", RunsThatPass(check), 18);
    });
    suite.For({"aodv"}, "loses the packet that met a break", [](Check& check) {
        check.Equal("runs", RunsThatPass(check), 0);
    });
});

} // namespace
} // namespace ns3::mpaodv::test
