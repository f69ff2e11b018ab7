// SPDX-License-Identifier: GPL-2.0-only

// What scripts do with IP: address plans, changes of interfaces and nodes, and kinds of datagram.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/ipv4.h"
#include "ns3/socket.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>

namespace ns3::mpaodv::test
{
namespace
{

/// A chain of four, and a fifth node that can stand in for node 2.
Positions
ChainAndStandIn()
{
    auto positions = Chain(4);
    positions.emplace_back(0, 5000);
    return positions;
}

/// Flows both ways along that chain must arrive, also once node 2 has been replaced.
void
DeliversAndRecovers(Check& check,
                    TestNetwork& net,
                    Ipv4Address first,
                    Ipv4Address last,
                    const std::string& what)
{
    const auto& there = net.Send({0, last, 1, 32, 4});
    const auto& back = net.Send({3, first, 1.6, 32, 4});
    net.RunUntil(4.05);
    check.Equal("delivered at first " + what, there.Delivered() + back.Delivered(), 23);
    net.Vanish(2);
    net.Jump(4, {400, 0});
    net.RunUntil(14);
    check.Equal("lost after the break " + what, there.LostSince(5) + back.LostSince(5), 0);
}

void
TakesAnyAddressPlan(Check& check)
{
    struct Plan
    {
        std::string name;
        const char* first;
        uint32_t step;
        const char* mask;
    };

    for (const auto& [name, first, step, mask] :
         {Plan{"with host masks", "192.168.0.254", 1, "/32"},
          {"in a subnet each", "10.0.0.1", 256, "/24"},
          {"in a full subnet", "172.16.0.2", 1, "/29"},
          {"across .255 and .0", "10.0.0.254", 1, "/8"},
          {"in falling order", "200.0.0.9", -0x10000000U, "/30"}})
    {
        TestNetwork net({check.protocol, ChainAndStandIn()});
        std::vector<Ipv4Address> addresses;
        for (unsigned node = 0; node < 5; ++node)
        {
            addresses.emplace_back(Ipv4Address(first).Get() + node * step);
            net.Renumber(node, {addresses.back(), mask});
        }
        DeliversAndRecovers(check, net, addresses[0], addresses[3], name);
    }
}

void
ReachesSecondAddresses(Check& check)
{
    TestNetwork net({check.protocol, ChainAndStandIn()});
    net.IpOf(0)->AddAddress(1, {"10.9.0.1", "/24"});
    net.IpOf(3)->AddAddress(1, {"10.9.0.2", "/24"});
    DeliversAndRecovers(check, net, "10.9.0.1", "10.9.0.2", "between second addresses");
}

void
MayBeInstalledLast(Check& check)
{
    auto arrivals = [&](bool routingLast) {
        Setup setup{check.protocol, TwoRoutes()};
        setup.routingLast = routingLast;
        TestNetwork net(setup);
        const auto& flow = net.Send({0, net.AddressOf(1), 2, 80, 4});
        net.At(15, [&] { net.Vanish(net.LastToForward({3, 5})); });
        net.RunUntil(25);
        check.AtMost("lost", flow.Lost(), 3);
        return flow.arrivals;
    };
    check.True("the order of the calls changes nothing", arrivals(true) == arrivals(false));
}

/// Without hellos, nothing but the traffic itself shows what has changed.
void
SurvivesRenumbering(Check& check)
{
    const Ipv4InterfaceAddress fresh("10.1.7.7", "/16");
    for (const std::string hello : {"true", "false"})
    {
        for (unsigned node = 0; node < 4; ++node)
        {
            for (bool overlap : {false, true})
            {
                TestNetwork net({check.protocol, Chain(4), 1, {{"EnableHello", hello}}});
                const auto& old = net.Send({0, net.AddressOf(3), 1, 40, 4});
                const auto& later = node == 3 ? net.Send({0, fresh.GetLocal(), 4.1, 28, 4}) : old;
                net.At(3.1, [&] {
                    if (!overlap)
                    {
                        return net.Renumber(node, fresh);
                    }
                    net.IpOf(node)->AddAddress(1, fresh);
                    net.IpOf(node)->RemoveAddress(1, 0);
                });
                net.RunUntil(14);
                check.Equal("lost after node " + std::to_string(node) + " changed, hellos " +
                                hello + (overlap ? ", new address first" : ""),
                            later.LostSince(7),
                            0);
            }
        }
    }
}

/// Two nodes trade addresses, so that each address belongs to another device than before.
void
SurvivesSwappedAddresses(Check& check)
{
    TestNetwork net({check.protocol, Chain(4)});
    const auto& flow = net.Send({0, net.AddressOf(3), 1, 48, 4});
    net.At(3.1, [&] {
        net.Renumber(1, {net.AddressOf(2), "/16"});
        net.Renumber(2, {net.AddressOf(1), "/16"});
    });
    net.RunUntil(16);
    check.Equal("lost", flow.LostSince(9), 0);
}

/// The four calls in every order, on every node, at moments from the first request on.
void
SurvivesChangesInAnyOrder(Check& check)
{
    std::string order = "+-DU";
    unsigned round = 0;
    do
    {
        for (unsigned node = 0; node < 3; ++node, ++round)
        {
            TestNetwork net({check.protocol, Chain(3)});
            const auto& flow = net.Send({0, net.AddressOf(2), 1, 14, 1});
            const Ipv4InterfaceAddress own(net.AddressOf(node), "/16");
            auto change = [ip = net.IpOf(node), own](char call) {
                switch (call)
                {
                case '+':
                    return void(ip->GetNAddresses(1) > 0 || ip->AddAddress(1, own));
                case '-':
                    return void(ip->GetNAddresses(1) == 0 || ip->RemoveAddress(1, 0));
                case 'D':
                    return ip->SetDown(1);
                default:
                    return ip->SetUp(1);
                }
            };
            double time = std::array{1.0, 1.005, 1.25, 2.0, 2.002}[round % 5];
            for (char call : order + "U+")
            {
                net.At(time, [change, call] { change(call); });
                time += std::array{0.0, 0.002, 0.1, 0.3}[round % 4];
            }
            net.RunUntil(16);
            check.Equal("lost after " + order + " on node " + std::to_string(node),
                        flow.LostSince(10),
                        0);
            for (unsigned i = 0; i < 3; ++i)
            {
                check.Equal(
                    "held",
                    net.nodes.Get(i)->GetObject<RoutingProtocol>()->GetBufferedPackets().size(),
                    0);
            }
        }
    } while (std::next_permutation(order.begin(), order.end()));
}

void
InterfaceGoesDownAndUp(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 120, 4});
    auto relay = net.nodes.Get(1)->GetObject<Ipv4>();
    net.At(10, [&] { relay->SetDown(1); });
    net.At(15, [&] { relay->SetUp(1); });
    net.RunUntil(15);
    net.sent.clear();
    net.RunUntil(35);
    check.Equal("the last packet arrives", flow.arrivals.count(119), 1);
    auto hello = [](auto& report) { return report.node == 1 && report.what.kind == "HELLO"; };
    check.True("the relay sends hellos again",
               std::any_of(net.sent.begin(), net.sent.end(), hello));
}

void
NodesJoinLater(Check& check)
{
    for (bool oldNode : {false, true})
    {
        TestNetwork net({check.protocol, {{0, 0}, {400, 0}}});
        const auto& across = net.Send({0, net.AddressOf(1), 4.5, 12, 4});
        net.RunUntil(oldNode ? 1 : 4);
        const auto relay = net.AddNode({200, 0});
        const auto source = net.AddNode({600, 0});
        net.RunUntil(4);
        net.Install({net.nodes.Get(relay), net.nodes.Get(source)});
        const auto& own = net.Send({source, net.AddressOf(0), 6.1, 8, 4});
        net.RunUntil(10);
        check.Equal("lost", across.Lost() + own.Lost(), 0);
    }
}

/// AODV-LS sends hellos unasked, and so shows when it has started.
void
StartsOnRunningNode(Check& check)
{
    TestNetwork net({check.protocol, Chain(1)});
    const auto node = net.AddNode({0, 5000});
    net.RunUntil(1);
    net.Install(net.nodes.Get(node));
    net.RunUntil(4);
    check.True("hellos", std::any_of(net.sent.begin(), net.sent.end(), [&](auto& report) {
                   return report.node == node;
               }));
}

/// The radio's MTU is 2296, and 65507 is the most that UDP takes.
void
CarriesAnyDatagram(Check& check)
{
    for (unsigned bytes : {0, 1, 2268, 2269, 6000, 65507})
    {
        Setup setup{check.protocol, Chain(3)};
        // At 2 Mb/s the last fragments of the largest would expire in the MAC's queue.
        setup.standard = WIFI_STANDARD_80211a;
        TestNetwork net(setup);
        // The second link cuts the fragments again.
        net.devices.Get(1)->SetMtu(bytes == 6000 ? 576 : 2296);
        const auto& flow = net.Send({0, net.AddressOf(2), 2, 3, 0.5, bytes});
        net.RunUntil(9);
        check.Equal("lost or doubled at " + std::to_string(bytes),
                    flow.Lost() + flow.duplicates,
                    0);
    }
}

void
DeliversToItself(Check& check)
{
    TestNetwork net({check.protocol, Chain(2)});
    net.IpOf(0)->AddAddress(1, {"10.9.0.1", "/24"});
    const auto& own = net.Send({0, net.AddressOf(0), 0, 5, 4, 6000});
    const auto& second = net.Send({0, "10.9.0.1", 0, 5, 4});
    const auto& loopback = net.Send({0, Ipv4Address::GetLoopback(), 0, 5, 4});
    const auto& tcp = net.SendTcp(0, 0, 0, 10000);
    net.RunUntil(3);
    check.Equal("lost", own.Lost() + second.Lost() + loopback.Lost(), 0);
    check.Equal("bytes of TCP", tcp, 10000);
    check.Equal("searches", net.searches.size(), 0);
}

/// The last relay that a packet's TTL allows tells the source, which must be found first.
void
CarriesIcmp(Check& check)
{
    TestNetwork net({check.protocol, Chain(4)});
    auto socket =
        Socket::CreateSocket(net.nodes.Get(0), TypeId::LookupByName("ns3::Ipv4RawSocketFactory"));
    socket->SetAttribute("Protocol", UintegerValue(1));
    std::multiset<std::pair<Ipv4Address, unsigned>> answers;
    socket->SetRecvCallback(Callback<void, Ptr<Socket>>([&](auto) {
        auto packet = socket->Recv();
        Ipv4Header header;
        packet->RemoveHeader(header);
        uint8_t type;
        packet->CopyData(&type, 1);
        answers.emplace(header.GetSource(), type);
    }));
    for (uint8_t ttl : {2, 3})
    {
        net.At(ttl, [&, ttl] {
            const uint8_t echo[8] = {8};
            socket->SetIpTtl(ttl);
            socket->SendTo(echo, sizeof(echo), 0, InetSocketAddress(net.AddressOf(3)));
        });
    }
    net.RunUntil(6);
    check.Equal("time exceeded", answers.count({net.AddressOf(2), 11}), 1);
    check.Equal("echo replies", answers.count({net.AddressOf(3), 0}), 1);
}

void
FloodsSubnetBroadcastsOnly(Check& check)
{
    for (bool flood : {true, false})
    {
        TestNetwork net(
            {check.protocol, Chain(4), 1, {{"EnableBroadcast", flood ? "true" : "false"}}});
        const auto& subnet = net.Send({0, Ipv4Address("10.1.255.255"), 2, 1, 1});
        const auto& limited = net.Send({0, Ipv4Address::GetBroadcast(), 3, 1, 1});
        net.RunUntil(5);
        check.Equal("receivers in the subnet",
                    subnet.Delivered() + subnet.duplicates,
                    flood ? 3 : 1);
        check.Equal("receivers of 255.255.255.255", limited.Delivered() + limited.duplicates, 1);
    }
}

/// Nothing repeats a broadcast that collides.
void
FloodsFragmentsOnce(Check& check)
{
    const auto complete = check.CountRuns(10, [&](unsigned run) {
        TestNetwork net({check.protocol, {{0, 0}, {100, 0}, {200, 0}, {400, 0}}, run});
        const auto& flow = net.Send({0, Ipv4Address("10.1.255.255"), 2, 1, 1, 2400});
        net.RunUntil(5);
        check.AtMost("receivers", flow.Delivered() + flow.duplicates, 3);
        return flow.Delivered() + flow.duplicates == 3;
    });
    check.AtLeast("runs in which all three got it", complete, 6);
}

Suite g_suite("mpaodv-ip", [](Suite& suite) {
    suite.ForAll("takes any address plan", TakesAnyAddressPlan);
    suite.ForAll("reaches second addresses", ReachesSecondAddresses);
    suite.ForAll("may be installed after the addresses", MayBeInstalledLast);
    suite.ForAll("survives renumbering", SurvivesRenumbering);
    suite.ForAll("survives swapped addresses", SurvivesSwappedAddresses);
    suite.ForAll("survives changes in any order", SurvivesChangesInAnyOrder);
    suite.ForAll("an interface goes down and up", InterfaceGoesDownAndUp);
    suite.ForAll("nodes join later", NodesJoinLater);
    suite.For({"aodv-ls"}, "starts on a running node", StartsOnRunningNode);
    suite.ForAll("carries any datagram", CarriesAnyDatagram);
    suite.ForAll("delivers to itself", DeliversToItself);
    suite.ForAll("carries ICMP", CarriesIcmp);
    suite.ForAll("floods subnet broadcasts only", FloodsSubnetBroadcastsOnly);
    suite.For({"aodv"}, "floods a fragmented broadcast once", FloodsFragmentsOnce);
});

} // namespace
} // namespace ns3::mpaodv::test
