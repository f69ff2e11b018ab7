// SPDX-License-Identifier: GPL-2.0-only

// The monitor against counts that the script makes for itself, at its sockets and on the air.

#include "mpaodv-check.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/dsdv-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mpaodv-battery-helper.h"
#include "ns3/mpaodv-fault-helper.h"
#include "ns3/mpaodv-monitor-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-header.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>
#include <fstream>
#include <map>
#include <memory>

namespace ns3::mpaodv::test
{
namespace
{

constexpr uint16_t DATA_PORT = 9;
constexpr uint32_t BYTES = 512;

std::unique_ptr<Ipv4RoutingHelper>
HelperFor(const std::string& protocol)
{
    if (protocol == "ns3-aodv")
    {
        return std::make_unique<AodvHelper>();
    }
    if (protocol == "ns3-olsr")
    {
        return std::make_unique<OlsrHelper>();
    }
    if (protocol == "ns3-dsdv")
    {
        return std::make_unique<DsdvHelper>();
    }
    if (protocol == "other")
    {
        return std::make_unique<Ipv4StaticRoutingHelper>();
    }
    return std::make_unique<MpAodvFamilyHelper>(protocol);
}

/// A user's script: nodes 200 m apart in a line, and traffic from the first to the last.
struct Script
{
    struct Options
    {
        bool list = false;
        bool bound = false;
        bool wired = false;
        WifiStandard standard = WIFI_STANDARD_80211b;
    };

    Script(const std::string& protocol, unsigned count, Options options)
        : nodes(count)
    {
        RngSeedManager::SetRun(7);
        for (unsigned i = 0; i < count; ++i)
        {
            auto mobility = CreateObject<ConstantVelocityMobilityModel>();
            mobility->SetPosition({200.0 * i, 0, 0});
            nodes.Get(i)->AggregateObject(mobility);
        }
        devices = options.wired ? PointToPointHelper().Install(nodes) : Radios(options.standard);
        InternetStackHelper stack;
        Ipv4ListRoutingHelper list;
        list.Add(*HelperFor(protocol), 100);
        options.list ? stack.SetRoutingHelper(list) : stack.SetRoutingHelper(*HelperFor(protocol));
        stack.Install(nodes);
        stack.AssignStreams(nodes, 1000);
        MpAodvFamilyHelper("aodv").AssignStreams(nodes, 2000);
        OlsrHelper().AssignStreams(nodes, 2000);
        const auto addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
        destination = InetSocketAddress(addresses.GetAddress(count - 1), DATA_PORT);

        source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
        if (options.bound)
        {
            source->Bind(InetSocketAddress(addresses.GetAddress(0), DATA_PORT));
        }
        sink = Socket::CreateSocket(nodes.Get(count - 1), UdpSocketFactory::GetTypeId());
        sink->Bind(destination);
        sink->SetRecvCallback(MakeCallback(&Script::Receive, this));
        for (unsigned i = 0; i < count; ++i)
        {
            nodes.Get(i)->GetObject<Ipv4>()->TraceConnectWithoutContext(
                "Tx",
                MakeCallback(&Script::Transmit, this));
        }
    }

    ~Script()
    {
        Simulator::Destroy();
        RngSeedManager::SetRun(1);
    }

    NetDeviceContainer Radios(WifiStandard standard)
    {
        YansWifiChannelHelper channel;
        channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
        channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
        YansWifiPhyHelper phy;
        phy.SetChannel(channel.Create());
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        WifiHelper wifi;
        wifi.SetStandard(standard);
        const StringValue mode(standard == WIFI_STANDARD_80211b ? "DsssRate2Mbps" : "HtMcs0");
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", mode);
        auto radios = wifi.Install(phy, mac, nodes);
        wifi.AssignStreams(radios, 0);
        for (auto radio = radios.Begin(); radio != radios.End(); ++radio)
        {
            DynamicCast<WifiNetDevice>(*radio)->GetPhy()->TraceConnectWithoutContext(
                "PhyTxPsduBegin",
                MakeCallback(&Script::Air, this));
        }
        return radios;
    }

    void SendAt(double start, unsigned packets, double gap)
    {
        for (unsigned i = 0; i < packets; ++i)
        {
            Simulator::Schedule(Seconds(start + i * gap), [this] {
                auto packet = Create<Packet>(BYTES);
                sentAt[packet->GetUid()] = Simulator::Now();
                refused += source->SendTo(packet, 0, destination) < 0;
            });
        }
    }

    void Receive(Ptr<Socket> socket)
    {
        while (auto packet = socket->Recv())
        {
            delays.emplace(packet->GetUid(), Simulator::Now() - sentAt.at(packet->GetUid()));
        }
    }

    void Transmit(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface)
    {
        auto payload = packet->Copy();
        Ipv4Header ip;
        UdpHeader udp;
        payload->RemoveHeader(ip);
        if (interface > 0 && ip.GetProtocol() == 17 && payload->RemoveHeader(udp))
        {
            const bool data = udp.GetDestinationPort() == DATA_PORT;
            ++(data ? dataTransmissions : controlPackets);
            controlBytes += data ? 0 : packet->GetSize();
        }
    }

    void Air(WifiConstPsduMap psdus, WifiTxVector, double)
    {
        dataFrames += psdus.begin()->second->GetHeader(0).IsData();
    }

    void RunUntil(double end)
    {
        Simulator::Stop(Seconds(end));
        Simulator::Run();
    }

    std::map<std::string, double> Measure(double end)
    {
        monitor.InstallAll();
        RunUntil(end);
        return monitor.GetMetrics();
    }

    /// Node 1 is out of its neighbours' range from 43 s on.
    void LoseRelay()
    {
        Simulator::Schedule(Seconds(40), [this] {
            nodes.Get(1)->GetObject<ConstantVelocityMobilityModel>()->SetVelocity({0, 0, 50});
        });
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    Address destination;
    Ptr<Socket> source;
    Ptr<Socket> sink;
    MpAodvMonitorHelper monitor;

    std::map<uint64_t, Time> sentAt;
    std::map<uint64_t, Time> delays;
    unsigned refused = 0;
    unsigned dataTransmissions = 0;
    unsigned dataFrames = 0;
    unsigned controlPackets = 0;
    unsigned controlBytes = 0;
};

void
Near(Check& check, const std::string& what, double actual, double expected)
{
    check.AtMost(what + " is off", std::abs(actual - expected), 1e-6 * expected);
}

void
AgreesWithTheScript(Check& check, const std::string& protocol, Script::Options options)
{
    Script script(protocol, 4, options);
    // The first are sent before a proactive protocol has routes, and the last after the cut.
    script.SendAt(0.1, 120, 0.5);
    script.LoseRelay();
    script.monitor.SetRange(250);
    const auto metrics = script.Measure(100);

    Time delay;
    for (const auto& [packet, own] : script.delays)
    {
        delay += own;
    }
    const double delivered = script.delays.size();
    check.AtLeast("packets that arrived", delivered, 20);
    check.Equal("sent", metrics.at("sent_packets"), 120);
    check.Equal("delivered", metrics.at("delivered_packets"), delivered);
    check.Equal("dropped", metrics.at("dropped_packets"), 120 - delivered);
    check.AtLeast("without a route", metrics.at("dropped_ip_no_route"), script.refused);
    check.Equal("transmissions", metrics.at("data_transmissions"), script.dataTransmissions);
    check.Equal("frames", metrics.at("air_frames"), script.dataFrames);
    check.Equal("control packets", metrics.at("control_packets"), script.controlPackets);
    check.Equal("control bytes", metrics.at("control_bytes"), script.controlBytes);
    check.Equal("hops", metrics.at("hops_mean"), 3);
    check.Equal("breaks", metrics.at("link_breaks"), 1);
    Near(check, "reachable", metrics.at("reachable_percent"), 100.0 * 86 / 120);
    Near(check, "delay", metrics.at("delay_mean_ms"), 1e3 * delay.GetSeconds() / delivered);
    Near(check, "throughput", metrics.at("throughput_kb_s"), delivered * BYTES * 8 / 59500);

    const bool proactive = protocol == "ns3-olsr" || protocol == "ns3-dsdv";
    check.Equal("has discoveries", metrics.count("discoveries"), !proactive);
    if (protocol == "ns3-olsr" && !options.bound)
    {
        check.AtLeast("packets that the socket refused", script.refused, 10);
    }
    if (protocol.rfind("ns3-", 0) != 0)
    {
        check.AtMost("time to the cut is off", std::abs(metrics.at("time_to_cut_s") - 42), 1.1);
    }
}

void
ChangesNothing(Check& check, const std::string& protocol)
{
    auto run = [&](bool monitored) {
        Script script(protocol, 4, {});
        script.SendAt(0.1, 120, 0.5);
        script.LoseRelay();
        if (monitored)
        {
            script.monitor.SetRange(250);
            script.monitor.InstallAll();
        }
        script.RunUntil(60);
        std::vector<Time> delays;
        for (const auto& [packet, delay] : script.delays)
        {
            delays.push_back(delay);
        }
        return std::pair(delays, script.controlBytes);
    };
    const auto plain = run(false);
    check.AtLeast("packets that arrived", plain.first.size(), 20);
    check.True("the same delays and control bytes", plain == run(true));
}

void
MissesNothingAtTheSource(Check& check, const std::string& protocol)
{
    Script script(protocol, 2, {});
    script.SendAt(0, 2, 0);
    script.SendAt(10, 10, 1);
    Simulator::Schedule(Seconds(14.5), &Ipv4::SetDown, script.nodes.Get(0)->GetObject<Ipv4>(), 1);
    const auto metrics = script.Measure(21);
    check.Equal("sent, at time 0 and with the interface down too", metrics.at("sent_packets"), 12);
    check.Equal("delivered", metrics.at("delivered_packets"), script.delays.size());
}

void
FindsWhatIsQueued(Check& check, Script::Options options)
{
    Script script(options.wired ? "other" : "aodv", 2, options);
    script.SendAt(1, 1, 0);
    script.SendAt(2, 3000, 0.0003);
    const auto metrics = script.Measure(2.95);
    check.Equal("delivered", metrics.at("delivered_packets"), script.delays.size());
    check.AtLeast("in flight", metrics.at("in_flight_packets"), 100);
    check.Equal("has frames", metrics.count("air_frames"), !options.wired);
    // Nothing tells of the one packet that is on a wire.
    check.Equal("unaccounted", metrics.at("unaccounted_packets"), options.wired);
}

void
TimesABurstUntilItHasArrived(Check& check)
{
    Script script(check.protocol, 2, {});
    script.SendAt(1, 20, 0);
    const auto metrics = script.Measure(5);
    const double seconds = script.delays.rbegin()->second.GetSeconds();
    Near(check, "throughput", metrics.at("throughput_kb_s"), 20 * BYTES * 8e-3 / seconds);
}

/// A way to cut packets up or to bundle them, and how to tell that a frame took part.
struct Packing
{
    std::string name;
    WifiStandard standard;
    std::map<std::string, std::string> defaults;
    std::function<bool(const WifiPsdu&)> shows;
};

const Packing PACKINGS[] = {
    {"MAC fragments",
     WIFI_STANDARD_80211b,
     {{"ns3::WifiRemoteStationManager::FragmentationThreshold", "256"}},
     [](auto& frame) { return frame.GetHeader(0).IsMoreFragments(); }},
    {"IP fragments",
     WIFI_STANDARD_80211b,
     {{"ns3::WifiNetDevice::Mtu", "300"}},
     [](auto& frame) { return frame.GetSize() > 250 && frame.GetSize() < 400; }},
    {"MAC fragments of IP fragments",
     WIFI_STANDARD_80211b,
     {{"ns3::WifiRemoteStationManager::FragmentationThreshold", "256"},
      {"ns3::WifiNetDevice::Mtu", "300"}},
     [](auto& frame) { return frame.GetHeader(0).IsMoreFragments(); }},
    {"A-MSDUs",
     WIFI_STANDARD_80211n,
     {{"ns3::WifiMac::BE_MaxAmsduSize", "3839"}, {"ns3::WifiMac::BE_MaxAmpduSize", "0"}},
     [](auto& frame) { return frame.GetSize() > 2 * BYTES; }},
    {"A-MPDUs", WIFI_STANDARD_80211n, {}, [](auto& frame) { return frame.GetNMpdus() > 1; }}};

void
CountsWhatTheSocketGets(Check& check, const std::string& protocol, const Packing& packing)
{
    for (const auto& [name, value] : packing.defaults)
    {
        Config::SetDefault(name, StringValue(value));
    }
    Script script(protocol, 3, {false, false, false, packing.standard});
    Config::Reset();
    // Reassembly makes a new packet, so the script cannot know it by its UID.
    unsigned received = 0;
    script.sink->SetRecvCallback(
        Callback<void, Ptr<Socket>>([&received](auto socket) { received += !!socket->Recv(); }));
    unsigned packed = 0;
    DynamicCast<WifiNetDevice>(script.devices.Get(0))
        ->GetPhy()
        ->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            Callback<void, WifiConstPsduMap, WifiTxVector, double>(
                [&](auto psdus, auto, auto) { packed += packing.shows(*psdus.begin()->second); }));
    script.SendAt(1, 4, 0.5);
    script.SendAt(3, 8, 0);
    script.SendAt(4, 8, 0);
    const auto metrics = script.Measure(7);
    check.AtLeast("frames of that kind", packed, 1);
    check.AtLeast("packets that arrived", received, 15);
    check.Equal("sent", metrics.at("sent_packets"), 20);
    check.Equal("delivered", metrics.at("delivered_packets"), received);
    check.Equal("hops", metrics.count("hops_mean") > 0 ? metrics.at("hops_mean") : 0, 2);
    check.AtMost("control packets", metrics.at("control_packets"), 40);
}

void
CountsTcpsBytesOnce(Check& check)
{
    Script script(check.protocol, 4, {});
    BulkSendHelper sender("ns3::TcpSocketFactory", script.destination);
    sender.SetAttribute("MaxBytes", UintegerValue(200'000));
    sender.Install(script.nodes.Get(0)).Start(Seconds(1));
    auto sink =
        PacketSinkHelper("ns3::TcpSocketFactory", script.destination).Install(script.nodes.Get(3));
    // An outage makes TCP send again.
    for (auto [time, y] : {std::pair{2.0, 900.0}, {4.0, 0.0}})
    {
        Simulator::Schedule(Seconds(time), [&script, y = y] {
            script.nodes.Get(2)->GetObject<MobilityModel>()->SetPosition({400, y, 0});
        });
    }
    std::vector<Time> segments;
    const Callback<void, const Ipv4Header&, Ptr<const Packet>, uint32_t> outgoing(
        [&segments](const Ipv4Header& header, Ptr<const Packet> packet, uint32_t) {
            if (header.GetProtocol() == 6 && packet->GetSize() > 60)
            {
                segments.push_back(Simulator::Now());
            }
        });
    script.nodes.Get(0)->GetObject<Ipv4>()->TraceConnectWithoutContext("SendOutgoing", outgoing);
    Time lastArrival;
    const decltype(outgoing) arrived(
        [&lastArrival](const Ipv4Header& header, Ptr<const Packet> packet, uint32_t) {
            if (header.GetProtocol() == 6 && packet->GetSize() > 60)
            {
                lastArrival = Simulator::Now();
            }
        });
    script.nodes.Get(3)->GetObject<Ipv4>()->TraceConnectWithoutContext("LocalDeliver", arrived);
    const auto metrics = script.Measure(60);

    check.Equal("bytes read", DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx(), 200'000);
    check.Equal("segments", metrics.at("sent_packets"), segments.size());
    check.AtLeast("segments with those sent again", segments.size(), 200'000 / 536 + 2);
    const double seconds = (std::max(segments.back(), lastArrival) - segments.front()).GetSeconds();
    Near(check, "throughput", metrics.at("throughput_kb_s"), 200 * 8 / seconds);
}

void
TimesAStalledTransferUntilTheEnd(Check& check)
{
    Script script(check.protocol, 3, {});
    BulkSendHelper("ns3::TcpSocketFactory", script.destination)
        .Install(script.nodes.Get(0))
        .Start(Seconds(1));
    auto sink =
        PacketSinkHelper("ns3::TcpSocketFactory", script.destination).Install(script.nodes.Get(2));
    Simulator::Schedule(Seconds(2), [&script] {
        script.nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({200, 900, 0});
    });
    const auto metrics = script.Measure(31);
    const double kilobits = DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx() * 8e-3;
    check.AtLeast("kilobits read", kilobits, 50);
    // The first data follows the search and the handshake.
    check.AtLeast("seconds", kilobits / metrics.at("throughput_kb_s"), 29.5);
    check.AtMost("seconds", kilobits / metrics.at("throughput_kb_s"), 30);
}

void
TakesADownedInterfaceForABreak(Check& check, const std::string& protocol, Script::Options options)
{
    Script script(protocol, 3, options);
    script.SendAt(1.25, 20, 0.5);
    const auto relay = script.nodes.Get(1)->GetObject<Ipv4>();
    Simulator::Schedule(Seconds(4), &Ipv4::SetDown, relay, 1);
    Simulator::Schedule(Seconds(6), &Ipv4::SetUp, relay, 1);
    script.monitor.SetRange(250);
    const auto metrics = script.Measure(12);
    check.Equal("breaks", metrics.at("link_breaks"), 1);
    Near(check, "reachable", metrics.at("reachable_percent"), 80);
}

void
NamesWhatFaultyNodesDrop(Check& check, const std::string& protocol)
{
    for (const std::string reason : {"selfish_node", "black_hole"})
    {
        Script script(protocol, 3, {});
        const auto relay = script.nodes.Get(1);
        reason == "black_hole" ? MpAodvFaultHelper::MakeBlackHole(relay)
                               : MpAodvFaultHelper::MakeSelfish(relay);
        script.SendAt(2, 20, 0.25);
        auto metrics = script.Measure(10);
        check.Equal("received despite " + reason, script.delays.size(), 0);
        check.Equal(reason, metrics.at("dropped_" + reason), 20);
    }
}

void
TakesAnOutageForOutOfReach(Check& check, const std::string& protocol)
{
    Script script(protocol, 3, {});
    script.monitor.SetRange(250);
    MpAodvFaultHelper::SwitchOff(script.nodes.Get(1), Seconds(4.1), Seconds(6.1));
    script.SendAt(2, 100, 0.25);
    auto metrics = script.Measure(30);
    Near(check, "reachable", metrics.at("reachable_percent"), 92);
    check.AtLeast("received", script.delays.size(), 70);
}

void
SeesBatteriesRunOut(Check& check)
{
    Script script(check.protocol, 3, {});
    double death = 0;
    MpAodvBatteryHelper batteries;
    batteries.SetDepletionCallback([&death](Ptr<Node>) { death = Simulator::Now().GetSeconds(); });
    batteries.Install(script.devices.Get(0), 8);
    script.SendAt(1, 30, 0.5);
    const auto metrics = script.Measure(20);
    Near(check, "first death", metrics.at("first_death_s"), death);
    Near(check, "energy", metrics.at("energy_used_j"), 8);
    check.Equal("delivered", metrics.at("delivered_packets"), script.delays.size());
    check.Equal("lost", metrics.at("dropped_battery_empty"), 30 - script.delays.size());
}

void
WritesWhatItMeasured(Check& check)
{
    Script script(check.protocol, 3, {});
    script.SendAt(1.25, 20, 0.5);
    script.monitor.SetWarmUp(Seconds(5));
    const auto metrics = script.Measure(15);
    check.Equal("sent after the warm-up", metrics.at("sent_packets"), 12);
    for (auto name : {"reachable_percent", "link_breaks", "routes_mean", "first_packet_delay_ms"})
    {
        check.Equal(std::string(name) + " without a range", metrics.count(name), 0);
    }

    const auto path = check.TemporaryFile("figures");
    script.monitor.WriteCsv(path);
    std::ifstream csv(path);
    std::string line;
    std::getline(csv, line);
    check.True("the heading", line == "protocol,run,metric,value");
    std::map<std::string, double> read;
    const auto start = check.protocol + ",7,";
    while (std::getline(csv, line) && line.rfind(start, 0) == 0)
    {
        const auto comma = line.rfind(',');
        read[line.substr(start.size(), comma - start.size())] = std::stod(line.substr(comma + 1));
    }
    check.True("the CSV has every metric exactly", read == metrics);

    script.monitor.WriteJson(path);
    std::ostringstream json;
    json << std::ifstream(path).rdbuf();
    check.True("JSON", json.str().find("\"sent_packets\": 12.0,") != std::string::npos);
}

const Suite g_suite("mpaodv-monitor", [](Suite& suite) {
    suite.ForAll("agrees with the script",
                 [](Check& check) { AgreesWithTheScript(check, check.protocol, {}); });
    auto once = [&suite](const std::string& name, Check::Body body) {
        suite.For({"aodv"}, name, body);
    };
    for (const std::string stock : {"ns3-aodv", "ns3-olsr", "ns3-dsdv"})
    {
        once("and " + stock + " agrees with the script",
             [stock](Check& check) { AgreesWithTheScript(check, stock, {}); });
    }
    for (const std::string protocol : {"mp-aodv", "ns3-olsr"})
    {
        once("and " + protocol + " in a list",
             [protocol](Check& check) { AgreesWithTheScript(check, protocol, {true}); });
        once("and " + protocol + " with a bound socket", [protocol](Check& check) {
            AgreesWithTheScript(check, protocol, {false, true});
        });
        once("and " + protocol + " run as without it",
             [protocol](Check& check) { ChangesNothing(check, protocol); });
    }
    for (const std::string protocol : {"mp-aodv", "ns3-aodv", "ns3-olsr"})
    {
        once("and " + protocol + " have all that is sent counted",
             [protocol](Check& check) { MissesNothingAtTheSource(check, protocol); });
    }
    for (const auto& packing : PACKINGS)
    {
        for (const std::string protocol : {"aodv", "ns3-aodv"})
        {
            once("and " + protocol + " in " + packing.name, [protocol, &packing](Check& check) {
                CountsWhatTheSocketGets(check, protocol, packing);
            });
        }
    }
    once("has packets queued", [](Check& check) { FindsWhatIsQueued(check, {}); });
    once("has packets queued under QoS", [](Check& check) {
        FindsWhatIsQueued(check, {false, false, false, WIFI_STANDARD_80211n});
    });
    once("and static routing on a wire", [](Check& check) {
        FindsWhatIsQueued(check, {false, false, true});
    });
    once("carries a burst", TimesABurstUntilItHasArrived);
    once("carries TCP", CountsTcpsBytesOnce);
    once("carries TCP that stalls", TimesAStalledTransferUntilTheEnd);
    once("has a relay go down",
         [](Check& check) { TakesADownedInterfaceForABreak(check, "aodv", {}); });
    once("has a relay go down in a list",
         [](Check& check) { TakesADownedInterfaceForABreak(check, "aodv", {true}); });
    once("and ns3-aodv have a relay go down",
         [](Check& check) { TakesADownedInterfaceForABreak(check, "ns3-aodv", {}); });
    for (const std::string protocol : {"aodv", "ns3-aodv"})
    {
        once("and " + protocol + " have misbehaving relays",
             [protocol](Check& check) { NamesWhatFaultyNodesDrop(check, protocol); });
        once("and " + protocol + " have a relay switched off",
             [protocol](Check& check) { TakesAnOutageForOutOfReach(check, protocol); });
    }
    once("has a flat source", SeesBatteriesRunOut);
    once("has its figures written", WritesWhatItMeasured);
});

} // namespace
} // namespace ns3::mpaodv::test
