// SPDX-License-Identifier: GPL-2.0-only

// Gateways from the radios to hosts that know nothing of the protocol.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/csma-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mpaodv-gateway-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::mpaodv::test
{
namespace
{

constexpr unsigned PACKETS = 20;

/// A new plain host, on a wire from a node that is its default router.
struct Wire
{
    template <typename Helper>
    Wire(Helper helper, Ptr<Node> router, const char* subnet)
        : host(CreateObject<Node>())
    {
        InternetStackHelper().Install(host);
        const auto ends = helper.Install(NodeContainer(router, host));
        const auto addresses = Ipv4AddressHelper(subnet, "/24").Assign(ends);
        outer = ends.Get(0);
        near = addresses.GetAddress(0);
        far = addresses.GetAddress(1);
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(host->GetObject<Ipv4>())
            ->SetDefaultRoute(near, 1);
    }

    Ptr<Node> host;
    Ptr<NetDevice> outer;
    Ipv4Address near;
    Ipv4Address far;
};

/// Datagrams from one node to an address of another, which sends each back.
struct Echo
{
    Echo(Ptr<Node> from, Ptr<Node> to, Ipv4Address address, double start)
    {
        static uint16_t port = 5000;
        auto server = Socket::CreateSocket(to, UdpSocketFactory::GetTypeId());
        server->Bind(InetSocketAddress(Ipv4Address::GetAny(), ++port));
        server->SetRecvCallback(Callback<void, Ptr<Socket>>([this](auto socket) {
            Address sender;
            const auto size = socket->RecvFrom(sender)->GetSize();
            socket->SendTo(Create<Packet>(size), 0, sender);
            ++arrived;
        }));
        auto client = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
        client->SetRecvCallback(
            Callback<void, Ptr<Socket>>([this](auto socket) { returned += bool(socket->Recv()); }));
        const InetSocketAddress target(address, port);
        for (unsigned i = 0; i < PACKETS; ++i)
        {
            Simulator::Schedule(Seconds(start + i / 4.0), [client, target] {
                client->SendTo(Create<Packet>(100), 0, target);
            });
        }
    }

    void Expect(Check& check, const std::string& name, unsigned packets = PACKETS) const
    {
        check.Equal(name + " arrived", arrived, packets);
        check.Equal(name + " returned", returned, packets);
    }

    unsigned arrived{0};
    unsigned returned{0};
};

template <typename Helper>
void
PassesBothWays(Check& check, std::optional<int16_t> listPriority)
{
    Setup setup{check.protocol, Chain(3)};
    setup.listPriority = listPriority;
    TestNetwork net(setup);
    const Wire wire(Helper(), net.nodes.Get(2), "10.2.0.0");
    MpAodvGatewayHelper::Install(wire.outer);
    const Echo out(net.nodes.Get(0), wire.host, wire.far, 2);
    const Echo in(wire.host, net.nodes.Get(1), net.AddressOf(1), 9);
    const Echo next(net.nodes.Get(2), wire.host, wire.far, 16);
    const Echo outer(net.nodes.Get(0), net.nodes.Get(2), wire.near, 23);
    net.RunUntil(30);
    out.Expect(check, "from the radios");
    in.Expect(check, "from the host");
    next.Expect(check, "from the gateway");
    outer.Expect(check, "to the gateway's outer address");
}

void
LeadsFartherByDefault(Check& check)
{
    TestNetwork net({check.protocol, Chain(4)});
    const Wire first(PointToPointHelper(), net.nodes.Get(2), "10.2.0.0");
    const Wire second(PointToPointHelper(), first.host, "172.16.0.0");
    MpAodvGatewayHelper::AddNetwork(first.outer, "0.0.0.0", "/0", first.far);
    const Echo out(net.nodes.Get(0), second.host, second.far, 2);
    const Echo past(net.nodes.Get(0), net.nodes.Get(3), net.AddressOf(3), 9);
    net.RunUntil(16);
    out.Expect(check, "to the server");
    past.Expect(check, "to a radio beyond the gateway");
}

void
TurnsToAnotherGateway(Check& check)
{
    TestNetwork net({check.protocol, Chain(5)});
    const Wire left(PointToPointHelper(), net.nodes.Get(0), "10.2.0.0");
    const auto ends = PointToPointHelper().Install(net.nodes.Get(4), left.host);
    const auto right = Ipv4AddressHelper("10.3.0.0", "/24").Assign(ends);
    MpAodvGatewayHelper::Install(left.outer);
    MpAodvGatewayHelper::AddNetwork(ends.Get(0), "10.2.0.0", "/24", right.GetAddress(1));
    const Echo before(net.nodes.Get(1), left.host, left.far, 2);
    net.At(8, [&] { net.Vanish(0); });
    const Echo during(net.nodes.Get(1), left.host, left.far, 9);
    const Echo after(net.nodes.Get(1), left.host, left.far, 14);
    net.RunUntil(21);
    check.Equal("arrived before", before.arrived, PACKETS);
    check.Equal("arrived afterwards", after.arrived, PACKETS);
}

void
AnswersOnlyWhileItsWireIsUp(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    const Wire wire(PointToPointHelper(), net.nodes.Get(2), "10.2.0.0");
    net.At(1, [&] { MpAodvGatewayHelper::Install(wire.outer); });
    net.At(1.5, [&] { net.IpOf(2)->SetDown(2); });
    const Echo lost(net.nodes.Get(0), wire.host, wire.far, 2);
    net.RunUntil(8);
    lost.Expect(check, "with the wire down", 0);
    check.Equal("replies", net.CountSent("RREP"), 0);
    net.IpOf(2)->SetUp(2);
    net.RunUntil(30);
    check.AtLeast("returned once it is up", lost.returned, 1);
}

Suite g_suite("mpaodv-gateway", [](Suite& suite) {
    suite.ForAll("passes packets both ways",
                 [](Check& check) { PassesBothWays<PointToPointHelper>(check, {}); });
    suite.ForAll("does so in a list, and to an Ethernet",
                 [](Check& check) { PassesBothWays<CsmaHelper>(check, 10); });
    suite.ForAll("leads farther by default", LeadsFartherByDefault);
    suite.ForAll("turns to another gateway", TurnsToAnotherGateway);
    suite.ForAll("answers only while its wire is up", AnswersOnlyWhileItsWireIsUp);
});

} // namespace
} // namespace ns3::mpaodv::test
