// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>

namespace ns3::mpaodv::test
{
namespace
{

std::vector<uint8_t>
BytesOf(Ptr<const Packet> packet)
{
    std::vector<uint8_t> bytes(packet->GetSize());
    packet->CopyData(bytes.data(), bytes.size());
    return bytes;
}

template <typename... Arguments, typename Function>
void
Connect(Ptr<Object> object, const std::string& source, Function function)
{
    NS_ABORT_UNLESS(
        object->TraceConnectWithoutContext(source, Callback<void, Arguments...>(function)));
}

/// Corrupts the control messages that a function picks.
class ControlLoss : public ErrorModel
{
  public:
    std::function<bool(const std::vector<uint8_t>&)> lost;

  private:
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        // Some versions of ns-3 pass the MAC header and the FCS too, so IP is found by its LLC.
        const auto bytes = BytesOf(frame);
        const uint8_t llc[] = {0xaa, 0xaa, 3, 0, 0, 0, 8, 0};
        const auto start = std::search(bytes.begin(), bytes.end(), std::begin(llc), std::end(llc));
        if (start == bytes.end())
        {
            return false;
        }
        const auto ip = start + sizeof(llc);
        const auto word = [ip](int at) { return ip[at] << 8 | ip[at + 1]; };
        return ip[9] == 17 && word(22) == RoutingProtocol::PORT && lost({ip + 28, ip + word(2)});
    }

    void DoReset() override
    {
    }
};

NetDeviceContainer
InstallRadios(const NodeContainer& nodes, WifiStandard standard)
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
    if (standard == WIFI_STANDARD_80211b)
    {
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue("DsssRate2Mbps"),
                                     "ControlMode",
                                     StringValue("DsssRate1Mbps"));
    }
    auto devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, 0);
    return devices;
}

template <typename T>
unsigned
Count(const std::vector<Report<T>>& reports, const T& what)
{
    return std::count_if(reports.begin(), reports.end(), [&](auto& r) { return r.what == what; });
}

} // namespace

Positions
Chain(unsigned nodes)
{
    Positions positions;
    for (unsigned i = 0; i < nodes; ++i)
    {
        positions.emplace_back(200.0 * i, 0);
    }
    return positions;
}

Positions
TwoRoutes()
{
    return {{0, 0}, {580, 0}, {180, 150}, {400, 150}, {180, -150}, {400, -150}};
}

unsigned
LossAtBreakOfTwoRoutes(Setup setup, double breakAt)
{
    setup.positions = TwoRoutes();
    TestNetwork net(setup);
    const auto& flow =
        net.Send({0, net.AddressOf(1), 2, static_cast<unsigned>(4 * (breakAt + 8)), 4});
    net.At(breakAt, [&] {
        net.Vanish(net.LastToForward({3, 5}));
        net.LoseRequests();
    });
    net.RunUntil(breakAt + 12);
    return flow.Lost();
}

unsigned
Flow::Delivered() const
{
    return arrivals.size();
}

unsigned
Flow::Lost() const
{
    return packets - Delivered();
}

uint32_t
Message::Field(unsigned offset) const
{
    uint32_t value = 0;
    for (unsigned i = 0; i < 4; ++i)
    {
        value = value << 8 | bytes.at(offset + i);
    }
    return value;
}

std::optional<unsigned>
Message::Extension(uint8_t type) const
{
    for (unsigned at = kind == "RREQ" ? 24 : 20; at + 1 < bytes.size(); at += 2 + bytes[at + 1])
    {
        if (bytes[at] == type)
        {
            return at + 2;
        }
    }
    return std::nullopt;
}

TestNetwork::TestNetwork(const Setup& setup)
{
    RngSeedManager::SetRun(setup.run);
    for (const auto& [name, value] : setup.defaults)
    {
        Config::SetDefault(name, StringValue(value));
    }
    nodes.Create(setup.positions.size());
    for (unsigned node = 0; node < nodes.GetN(); ++node)
    {
        nodes.Get(node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Jump(node, setup.positions[node]);
    }
    devices = InstallRadios(nodes, setup.standard);

    const bool stock = setup.protocol == STOCK_AODV;
    MpAodvFamilyHelper routing(stock ? "aodv" : setup.protocol);
    for (const auto& [name, value] : setup.attributes)
    {
        routing.Set(name, StringValue(value));
    }
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    if (setup.listPriority)
    {
        Ipv4ListRoutingHelper list;
        list.Add(Ipv4StaticRoutingHelper(), 0);
        list.Add(routing, *setup.listPriority);
        stack.SetRoutingHelper(list);
    }
    if (stock)
    {
        stack.SetRoutingHelper(AodvHelper());
    }
    stack.Install(nodes);
    AodvHelper().AssignStreams(stock ? nodes : NodeContainer(), 100000);
    routing.AssignStreams(nodes, 100000);
    stack.AssignStreams(nodes, 200000);
    Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    for (unsigned node = 0; node < nodes.GetN() && !stock; ++node)
    {
        Listen(node);
    }
}

TestNetwork::~TestNetwork()
{
    Simulator::Destroy();
    Config::Reset();
}

void
TestNetwork::Listen(unsigned node)
{
    using Text = const std::string&;
    auto note = [node](auto& reports, auto what) {
        reports.push_back({Now().GetSeconds(), node, what});
    };
    auto protocol = nodes.Get(node)->GetObject<RoutingProtocol>();
    Connect<Ptr<const Packet>, Ipv4Address, Text>(protocol,
                                                  "ControlTx",
                                                  [this, note](auto message, auto, Text kind) {
                                                      note(sent, Message{kind, BytesOf(message)});
                                                  });
    Connect<Ipv4Address, Text, Text>(
        protocol,
        "Discovery",
        [this, note](auto, Text purpose, Text stage) { note(searches, purpose + " " + stage); });
    Connect<const RouteChange&>(protocol, "RouteChange", [this, note](auto& route) {
        note(routes, route);
    });
    Connect<Ipv4Address, Ipv4Address, Ipv4Address, Ipv4Address>(
        protocol,
        "SwitchOver",
        [this, note](auto, auto, auto, auto to) { note(switches, to); });
    Connect<Ipv4Address>(protocol, "LinkBreak", [this, note](auto lost) { note(breaks, lost); });
    Connect<Ptr<const Packet>, const Ipv4Header&, Text>(
        protocol,
        "Drop",
        [this, note](auto, auto&, Text reason) { note(drops, reason); });
    Connect<Text, double>(protocol, "Count", [this](Text name, double amount) {
        figures[name] += amount;
    });
    Connect<const Ipv4Header&, Ptr<const Packet>, uint32_t>(
        nodes.Get(node)->GetObject<Ipv4>(),
        "UnicastForward",
        [this, note](auto& header, auto, auto) { note(forwards, header.GetDestination()); });
}

Ipv4Address
TestNetwork::AddressOf(unsigned node)
{
    return Ipv4Address(Ipv4Address("10.1.0.1").Get() + node);
}

const Flow&
TestNetwork::Send(const Flow& description)
{
    auto& flow = m_flows.emplace_back(description);
    const uint16_t port = 9000 + m_flows.size();
    for (unsigned node = 0; node < nodes.GetN(); ++node)
    {
        auto sink = Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        sink->SetRecvCallback(Callback<void, Ptr<Socket>>([&flow](Ptr<Socket> socket) {
            const auto number = Message{"", BytesOf(socket->Recv())}.Field(0);
            flow.duplicates += !flow.arrivals.emplace(number, Now().GetSeconds()).second;
        }));
    }
    auto source = Socket::CreateSocket(nodes.Get(flow.from), UdpSocketFactory::GetTypeId());
    source->SetAllowBroadcast(true);
    for (uint32_t number = 0; number < flow.packets; ++number)
    {
        At(flow.start + number / flow.perSecond, [&flow, source, port, number] {
            std::vector<uint8_t> bytes(flow.bytes);
            for (unsigned i = 0; i < 4; ++i)
            {
                bytes[i] = number >> (24 - 8 * i);
            }
            source->SendTo(bytes.data(), bytes.size(), 0, InetSocketAddress(flow.to, port));
        });
    }
    return flow;
}

const uint32_t&
TestNetwork::SendTcp(unsigned from, unsigned to, double start, uint32_t bytes)
{
    auto& received = m_transfers.emplace_back(0);
    const InetSocketAddress server(AddressOf(to), 8000 + m_transfers.size());
    auto listener = Socket::CreateSocket(nodes.Get(to), TcpSocketFactory::GetTypeId());
    listener->Bind(server);
    listener->Listen();
    const Callback<void, Ptr<Socket>> read([&received](Ptr<Socket> socket) {
        for (auto data = socket->Recv(); data && data->GetSize() > 0; data = socket->Recv())
        {
            received += data->GetSize();
        }
    });
    listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                Callback<void, Ptr<Socket>, const Address&>(
                                    [read](auto socket, auto&) { socket->SetRecvCallback(read); }));
    auto client = Socket::CreateSocket(nodes.Get(from), TcpSocketFactory::GetTypeId());
    client->SetAttribute("SndBufSize", StringValue(std::to_string(bytes)));
    At(start, [client, server, bytes] {
        client->Connect(server);
        client->Send(Create<Packet>(bytes));
    });
    return received;
}

void
TestNetwork::At(double time, std::function<void()> action)
{
    Simulator::Schedule(Seconds(time) - Now(), [action] { action(); });
}

void
TestNetwork::Jump(unsigned node, Vector2D to)
{
    nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({to.x, to.y, 0});
}

void
TestNetwork::Vanish(unsigned node)
{
    Jump(node, {1000.0 * node, 1e5});
}

void
TestNetwork::LoseControl(std::function<bool(unsigned, const std::vector<uint8_t>&)> lost)
{
    for (unsigned node = 0; node < nodes.GetN(); ++node)
    {
        auto loss = CreateObject<ControlLoss>();
        loss->lost = [lost, node](const auto& message) { return lost(node, message); };
        DynamicCast<WifiNetDevice>(devices.Get(node))->GetPhy()->SetPostReceptionErrorModel(loss);
    }
}

void
TestNetwork::LoseRequests()
{
    LoseControl([](unsigned, const auto& message) { return message[0] == 1; });
}

void
TestNetwork::RunUntil(double time)
{
    Simulator::Stop(Seconds(time) - Now());
    Simulator::Run();
}

unsigned
TestNetwork::CountSent(const std::string& kind) const
{
    return std::count_if(sent.begin(), sent.end(), [&](auto& r) { return r.what.kind == kind; });
}

unsigned
TestNetwork::CountDrops(const std::string& reason) const
{
    return Count(drops, reason);
}

unsigned
TestNetwork::CountSearches(const std::string& purpose) const
{
    return Count(searches, purpose + " started");
}

unsigned
TestNetwork::LastToForward(const std::vector<unsigned>& candidates) const
{
    auto last = std::find_if(forwards.rbegin(), forwards.rend(), [&](auto& report) {
        return std::count(candidates.begin(), candidates.end(), report.node) > 0;
    });
    return last == forwards.rend() ? candidates.front() : last->node;
}

} // namespace ns3::mpaodv::test
