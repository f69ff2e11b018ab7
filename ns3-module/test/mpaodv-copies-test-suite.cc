// SPDX-License-Identifier: GPL-2.0-only

// Each datagram once: lost acknowledgements make copies, and nothing new may pass for one.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/boolean.h"
#include "ns3/error-model.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/icmpv4.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4.h"
#include "ns3/mpaodv-monitor-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <array>
#include <random>

namespace ns3::mpaodv::test
{
namespace
{

constexpr uint8_t ICMP = 1;
constexpr uint8_t EXPERIMENTAL = 253;
constexpr uint16_t RAW_BYTES = 100;

/// Loses four acknowledgements in five, so one frame in five arrives but is given up for lost.
class AckLoss : public ErrorModel
{
  public:
    std::minstd_rand random;

  private:
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        const uint32_t ackSize = 14;
        return frame->GetSize() <= ackSize && random() % 5 != 0;
    }

    void DoReset() override
    {
    }
};

void
LoseAcknowledgements(TestNetwork& net, double from)
{
    net.At(from, [&net] {
        for (unsigned node = 0; node < net.nodes.GetN(); ++node)
        {
            auto loss = CreateObject<AckLoss>();
            loss->random.seed(node + 1);
            auto radio = DynamicCast<WifiNetDevice>(net.devices.Get(node));
            radio->GetPhy()->SetPostReceptionErrorModel(loss);
        }
    });
}

Ptr<Socket>
RawSocket(const TestNetwork& net, unsigned node, uint8_t protocol)
{
    auto socket = Socket::CreateSocket(net.nodes.Get(node), Ipv4RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(protocol));
    return socket;
}

Ipv4Header
RawHeader(unsigned from, Ipv4Address to)
{
    Ipv4Header header;
    header.SetSource(TestNetwork::AddressOf(from));
    header.SetDestination(to);
    header.SetProtocol(EXPERIMENTAL);
    header.SetTtl(64);
    header.SetPayloadSize(RAW_BYTES);
    return header;
}

void
CountArrivals(Ptr<Socket> socket, unsigned& count)
{
    socket->SetRecvCallback(Callback<void, Ptr<Socket>>([&count](Ptr<Socket> socket) {
        socket->Recv();
        ++count;
    }));
}

void
DeliversOnce(Check& check, Setup setup, unsigned bytes)
{
    setup.positions = Chain(4);
    TestNetwork net(setup);
    const auto& flow = net.Send({0, net.AddressOf(3), 2, 30, 2, bytes});
    LoseAcknowledgements(net, 3);
    net.RunUntil(25);
    check.Equal("duplicates", flow.duplicates, 0);
    check.AtLeast("delivered", flow.Delivered(), 10);
    check.AtLeast("copies that were dropped", net.CountDrops("duplicate"), 1);
}

/// The MAC's reassembly makes a new packet. The node in the middle has SNNDMR send copies.
void
KnowsReassembledCopies(Check& check)
{
    Setup setup{check.protocol, TwoRoutes()};
    setup.positions.emplace_back(290, 0);
    setup.defaults["ns3::WifiRemoteStationManager::FragmentationThreshold"] = "400";
    const auto withCopies = check.CountRuns(5, [&](unsigned run) {
        setup.run = run;
        TestNetwork net(setup);
        net.LoseControl([](unsigned node, auto& message) { return node == 6 && message[0] == 1; });
        const auto& flow = net.Send({0, net.AddressOf(1), 5, 10, 4});
        net.RunUntil(9);
        check.Equal("duplicates", flow.duplicates, 0);
        return net.CountDrops("duplicate") > 0;
    });
    check.AtLeast("runs with copies", withCopies, 1);
}

void
RelaysPassNoCopyOn(Check& check)
{
    TestNetwork net({check.protocol, Chain(4)});
    net.Send({0, net.AddressOf(3), 2, 40, 4});
    std::map<uint16_t, unsigned> forwarded;
    net.IpOf(1)->TraceConnectWithoutContext(
        "UnicastForward",
        Callback<void, const Ipv4Header&, Ptr<const Packet>, uint32_t>(
            [&](auto& header, auto, auto) { ++forwarded[header.GetIdentification()]; }));
    net.At(3, [&] {
        auto radio = DynamicCast<WifiNetDevice>(net.devices.Get(0));
        radio->GetPhy()->SetPostReceptionErrorModel(CreateObject<AckLoss>());
    });
    net.RunUntil(20);
    check.AtLeast("copies that were dropped", net.CountDrops("duplicate"), 1);
    check.Equal("packets that were forwarded", forwarded.size(), 40);
    for (const auto& [packet, times] : forwarded)
    {
        check.Equal("times that one was forwarded", times, 1);
    }
}

/// Ping reads a raw socket, which IP serves before it asks the routing protocol.
void
EachPingIsAnsweredOnce(Check& check)
{
    TestNetwork net({check.protocol, Chain(3), 1, {}, {}});
    auto socket = RawSocket(net, 0, ICMP);
    std::map<uint16_t, unsigned> replies;
    socket->SetRecvCallback(Callback<void, Ptr<Socket>>([&](Ptr<Socket> socket) {
        Ipv4Header ip;
        Icmpv4Header icmp;
        Icmpv4Echo echo;
        auto packet = socket->Recv();
        packet->RemoveHeader(ip);
        packet->RemoveHeader(icmp);
        if (icmp.GetType() == Icmpv4Header::ICMPV4_ECHO_REPLY)
        {
            packet->RemoveHeader(echo);
            ++replies[echo.GetSequenceNumber()];
        }
    }));
    for (uint16_t number = 0; number < 40; ++number)
    {
        net.At(2 + 0.5 * number, [socket, number] {
            Icmpv4Echo echo;
            echo.SetSequenceNumber(number);
            Icmpv4Header icmp;
            icmp.SetType(Icmpv4Header::ICMPV4_ECHO);
            auto packet = Create<Packet>();
            packet->AddHeader(echo);
            packet->AddHeader(icmp);
            socket->SendTo(packet, 0, InetSocketAddress(TestNetwork::AddressOf(2)));
        });
    }
    LoseAcknowledgements(net, 3);
    net.RunUntil(30);
    check.AtLeast("pings that were answered", replies.size(), 20);
    check.AtLeast("copies that were dropped", net.CountDrops("duplicate"), 1);
    for (const auto& [number, times] : replies)
    {
        check.Equal("answers to one ping", times, 1);
    }
}

/// The application sends one packet again and again, so even ns-3's UID is always the same.
void
SurvivesTheWrapOfTheIdentification(Check& check)
{
    Setup setup{check.protocol, Chain(3)};
    setup.standard = WIFI_STANDARD_UNSPECIFIED;
    setup.reports = false;
    TestNetwork net(setup);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    Ipv4AddressHelper addresses("10.2.0.0", "255.255.255.0");
    addresses.Assign(wire.Install(net.nodes.Get(0), net.nodes.Get(1)));
    addresses.NewNetwork();
    const InetSocketAddress sinkAddress(
        addresses.Assign(wire.Install(net.nodes.Get(1), net.nodes.Get(2))).GetAddress(1),
        9);
    auto sink = Socket::CreateSocket(net.nodes.Get(2), UdpSocketFactory::GetTypeId());
    sink->Bind(sinkAddress);
    unsigned arrived = 0;
    CountArrivals(sink, arrived);

    auto source = Socket::CreateSocket(net.nodes.Get(0), UdpSocketFactory::GetTypeId());
    const auto packet = Create<Packet>(8);
    const unsigned packets = 66000;
    net.At(1, [&] { source->SendTo(packet, 0, sinkAddress); });
    for (unsigned number = 1; number < packets; ++number)
    {
        net.At(2 + 1e-5 * number, [&] { source->SendTo(packet, 0, sinkAddress); });
    }
    net.RunUntil(3);
    check.Equal("arrived", arrived, packets);
}

/// The second node's IP numbers its datagrams from 0 again, as one that has restarted does.
void
ANodeThatTakesOverAnAddressIsHeard(Check& check)
{
    TestNetwork net({check.protocol, {{0, 0}, {200, 0}, {400, 0}, {0, 1e5}}});
    const auto& first = net.Send({0, net.AddressOf(2), 2, 20, 4});
    net.At(8, [&] {
        net.IpOf(0)->SetDown(1);
        net.Renumber(3, {net.AddressOf(0), "/16"});
        net.Jump(3, {0, 0});
    });
    const auto& second = net.Send({3, net.AddressOf(2), 45, 20, 4});
    net.RunUntil(55);
    check.Equal("from the first", first.Delivered(), 20);
    check.Equal("from the second", second.Delivered(), 20);
}

void
DatagramsWithOneHeaderAllArrive(Check& check, Ipv4Address to)
{
    TestNetwork net({check.protocol, Chain(3)});
    auto sink = RawSocket(net, 2, EXPERIMENTAL);
    unsigned arrived = 0;
    CountArrivals(sink, arrived);
    auto source = RawSocket(net, 0, EXPERIMENTAL);
    source->SetAttribute("IpHeaderInclude", BooleanValue(true));
    auto packet = Create<Packet>(RAW_BYTES);
    packet->AddHeader(RawHeader(0, to));
    for (unsigned number = 0; number < 20; ++number)
    {
        net.At(2 + 0.25 * number,
               [&] { source->SendTo(packet->Copy(), 0, InetSocketAddress(to)); });
    }
    net.RunUntil(10);
    check.Equal("arrived", arrived, 20);
}

/// With no retries, each frame that is given up breaks its link, and many a copy is dropped.
void
FlowMonitorAgreesWithTheSockets(Check& check)
{
    TestNetwork net({check.protocol, Chain(4), 1, {{"LinkRetries", "0"}, {"SalvageWait", "0s"}}});
    FlowMonitorHelper helper;
    auto monitor = helper.InstallAll();
    const auto& flow = net.Send({0, net.AddressOf(3), 2, 30, 4});
    LoseAcknowledgements(net, 3);
    net.At(9.5, [&] {
        for (unsigned node = 0; node < net.nodes.GetN(); ++node)
        {
            net.Vanish(node);
        }
    });
    net.RunUntil(60);
    monitor->CheckForLostPackets();
    const auto stats = monitor->GetFlowStats().at(1);
    check.AtLeast("breaks", net.breaks.size(), 1);
    check.Equal("received", stats.rxPackets, flow.Delivered());
    check.Equal("lost", stats.lostPackets, flow.Lost());
}

void
FlowMonitorSeesDropsWithoutCopies(Check& check)
{
    TestNetwork net({check.protocol, Chain(3)});
    FlowMonitorHelper helper;
    auto monitor = helper.InstallAll();
    const auto& flow = net.Send({0, net.AddressOf(2), 2, 12, 4});
    net.At(3.9, [&] { net.IpOf(1)->SetForwarding(1, false); });
    net.RunUntil(6);
    check.Equal("lost", flow.Lost(), 4);
    check.Equal("lost by FlowMonitor's count", monitor->GetFlowStats().at(1).lostPackets, 4);
}

void
AListGetsAFloodOnce(Check& check)
{
    Setup setup{check.protocol, {{0, 0}, {100, 0}, {0, 100}}};
    setup.listPriority = 10;
    setup.stock = {0, 1};
    TestNetwork net(setup);
    auto sink = Socket::CreateSocket(net.nodes.Get(2), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    unsigned arrived = 0;
    CountArrivals(sink, arrived);
    auto source = Socket::CreateSocket(net.nodes.Get(0), UdpSocketFactory::GetTypeId());
    source->SetAllowBroadcast(true);
    net.At(3, [&] { source->SendTo(Create<Packet>(9), 0, InetSocketAddress("10.1.255.255", 9)); });
    net.RunUntil(5);
    check.Equal("arrived", arrived, 1);
    check.AtLeast("copies that were dropped", net.CountDrops("duplicate"), 1);
}

/// Two applications bounce one payload, and give it the same header every time.
void
APayloadThatIsSentAgainIsNew(Check& check)
{
    TestNetwork net({check.protocol, Chain(2)});
    unsigned arrived = 0;
    const std::array sockets{RawSocket(net, 0, EXPERIMENTAL), RawSocket(net, 1, EXPERIMENTAL)};
    auto send = [&](unsigned from, Ptr<Packet> payload) {
        payload->AddHeader(RawHeader(from, net.AddressOf(1 - from)));
        sockets[from]->SendTo(payload, 0, InetSocketAddress(net.AddressOf(1 - from)));
    };
    for (unsigned node : {0, 1})
    {
        sockets[node]->SetAttribute("IpHeaderInclude", BooleanValue(true));
        sockets[node]->SetRecvCallback(Callback<void, Ptr<Socket>>([&, node](Ptr<Socket> socket) {
            auto packet = socket->Recv();
            Ipv4Header header;
            packet->RemoveHeader(header);
            packet->RemoveAllPacketTags();
            if (header.GetDestination() == net.AddressOf(node) && ++arrived < 50)
            {
                net.At(Now().GetSeconds() + 0.25, [&, node, packet] { send(node, packet); });
            }
        }));
    }
    net.At(2, [&] { send(0, Create<Packet>(RAW_BYTES)); });
    net.RunUntil(20);
    check.Equal("arrived", arrived, 50);
    check.AtMost("searches", net.CountSearches("route"), 2);
}

/// IP itself asks for the route of such a socket's packets.
void
ABoundSocketSendsStraightOut(Check& check)
{
    TestNetwork net({check.protocol, Chain(2)});
    auto source = Socket::CreateSocket(net.nodes.Get(0), UdpSocketFactory::GetTypeId());
    source->Bind(InetSocketAddress(net.AddressOf(0), 9));
    unsigned looped = 0;
    net.IpOf(0)->TraceConnectWithoutContext(
        "Tx",
        Callback<void, Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
            [&](auto, auto, uint32_t interface) { looped += interface == 0; }));
    // At whole seconds a timer of the router's may be due, and it then takes the packet itself.
    for (double time = 2; time < 10; time += 0.77)
    {
        net.At(time, [&] {
            source->SendTo(Create<Packet>(9), 0, InetSocketAddress(net.AddressOf(1), 9));
        });
    }
    net.RunUntil(11);
    check.AtMost("packets through the loopback", looped, 1);
}

void
TheLedgerNamesAReassemblyThatNeverEnds(Check& check)
{
    Setup setup{check.protocol, Chain(2)};
    setup.defaults["ns3::WifiRemoteStationManager::FragmentationThreshold"] = "400";
    TestNetwork net(setup);
    MpAodvMonitorHelper monitor;
    monitor.InstallAll();
    const auto& flow = net.Send({0, net.AddressOf(1), 2, 40, 4});
    LoseAcknowledgements(net, 3);
    net.RunUntil(13);
    auto metrics = monitor.GetMetrics();
    check.Equal("delivered", metrics["delivered_packets"], flow.Delivered());
    check.AtLeast("lost in a reassembly", metrics["dropped_mac_reassembly"], 1);
    check.Equal("unaccounted", metrics["unaccounted_packets"], 0);
}

Suite g_suite("mpaodv-copies", [](Suite& suite) {
    suite.ForAll("delivers a datagram once", [](Check& check) {
        DeliversOnce(check, {check.protocol, {}}, 512);
    });
    suite.ForAll("delivers a fragmented datagram once", [](Check& check) {
        DeliversOnce(check, {check.protocol, {}}, 3000);
    });
    suite.For({"snndmr"}, "knows copies that the MAC has fragmented", KnowsReassembledCopies);
    suite.ForAll("delivers once in a list", [](Check& check) {
        DeliversOnce(check, {check.protocol, {}, 1, {}, {}, 10}, 512);
    });
    suite.ForAll("a relay passes no copy on", RelaysPassNoCopyOn);
    suite.ForAll("each ping is answered once", EachPingIsAnsweredOnce);
    suite.For({"aodv", "snndmr"},
              "survives the wrap of the identification",
              SurvivesTheWrapOfTheIdentification);
    suite.ForAll("a node that takes over an address is heard", ANodeThatTakesOverAnAddressIsHeard);
    suite.ForAll("datagrams with one header all arrive", [](Check& check) {
        DatagramsWithOneHeaderAllArrive(check, TestNetwork::AddressOf(2));
        DatagramsWithOneHeaderAllArrive(check, "10.1.255.255");
    });
    suite.ForAll("a payload that is sent again is new", APayloadThatIsSentAgainIsNew);
    suite.ForAll("a bound socket sends straight out", ABoundSocketSendsStraightOut);
    suite.ForAll("a list gets a flood once", AListGetsAFloodOnce);
    suite.For({"aodv"},
              "the ledger names a reassembly that never ends",
              TheLedgerNamesAReassemblyThatNeverEnds);
    suite.ForAll("FlowMonitor sees drops without copies", FlowMonitorSeesDropsWithoutCopies);
    suite.ForAll("FlowMonitor agrees with the sockets", FlowMonitorAgreesWithTheSockets);
});

} // namespace
} // namespace ns3::mpaodv::test
