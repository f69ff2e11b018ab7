// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-test-network.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/string.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-channel.h"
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

/// Corrupts the frames that a function picks.
class FrameLoss : public ErrorModel
{
  public:
    std::function<bool(uint64_t uid)> lost;

  private:
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        return lost(frame->GetUid());
    }

    void DoReset() override
    {
    }
};

/// A channel whose last loss model is `range`.
Ptr<Channel>
MakeChannel(const Setup& setup, Ptr<PropagationLossModel> range)
{
    auto loss = range;
    if (setup.fading)
    {
        // The PHY needs -82 dBm, which about one frame in fifteen then falls short of.
        loss = CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(-67));
        loss->SetNext(CreateObject<NakagamiPropagationLossModel>());
        loss->GetNext()->SetNext(range);
        loss->AssignStreams(900000);
    }
    else if (setup.loss)
    {
        loss = setup.loss();
        loss->SetNext(range);
    }
    auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    if (setup.spectrum)
    {
        auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->SetAttribute("MaxLossDb", DoubleValue(500));
        channel->AddPropagationLossModel(loss);
        channel->SetPropagationDelayModel(delay);
        return channel;
    }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(delay);
    return channel;
}

void
ChooseRate(WifiHelper& wifi, const Setup& setup)
{
    // For data, and for control.
    static const std::map<WifiStandard, std::pair<const char*, const char*>> MODES{
        {WIFI_STANDARD_80211b, {"DsssRate2Mbps", "DsssRate1Mbps"}},
        {WIFI_STANDARD_80211a, {"OfdmRate12Mbps", "OfdmRate6Mbps"}},
        {WIFI_STANDARD_80211g, {"ErpOfdmRate12Mbps", "ErpOfdmRate6Mbps"}},
        {WIFI_STANDARD_80211p, {"OfdmRate6MbpsBW10MHz", "OfdmRate3MbpsBW10MHz"}},
        {WIFI_STANDARD_80211n, {"HtMcs3", "ErpOfdmRate6Mbps"}},
        {WIFI_STANDARD_80211ac, {"VhtMcs1", "OfdmRate6Mbps"}},
        {WIFI_STANDARD_80211ax, {"HeMcs1", "OfdmRate6Mbps"}}};
    if (setup.rate == Rate::MINSTREL)
    {
        const bool ht = setup.standard >= WIFI_STANDARD_80211n;
        wifi.SetRemoteStationManager(ht ? "ns3::MinstrelHtWifiManager"
                                        : "ns3::MinstrelWifiManager");
    }
    else if (setup.rate == Rate::CONSTANT || setup.standard == WIFI_STANDARD_80211b)
    {
        const auto [data, control] = MODES.at(setup.standard);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue(data),
                                     "ControlMode",
                                     StringValue(control));
    }
}

NetDeviceContainer
InstallRadios(const NodeContainer& nodes, const WifiPhyHelper& phy, const Setup& setup)
{
    if (setup.standard == WIFI_STANDARD_UNSPECIFIED)
    {
        return {};
    }
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(setup.qos));
    WifiHelper wifi;
    wifi.SetStandard(setup.standard);
    ChooseRate(wifi, setup);
    auto devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, 100 * nodes.Get(0)->GetId());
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

unsigned
Flow::LostSince(double time) const
{
    unsigned lost = 0;
    for (uint32_t number = 0; number < packets; ++number)
    {
        lost += start + number / perSecond >= time && arrivals.count(number) == 0;
    }
    return lost;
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
    : m_setup(setup),
      m_lastLoss(CreateObject<RangePropagationLossModel>())
{
    RngSeedManager::SetRun(setup.run);
    for (const auto& [name, value] : setup.defaults)
    {
        Config::SetDefault(name, StringValue(value));
    }
    m_lastLoss->SetAttribute("MaxRange", DoubleValue(250));
    m_channel = MakeChannel(setup, m_lastLoss);
    nodes.Create(setup.positions.size());
    for (unsigned node = 0; node < nodes.GetN(); ++node)
    {
        nodes.Get(node)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Jump(node, setup.positions[node]);
    }
    devices = InstallRadios(nodes, *MakePhy(), setup);
    Install(nodes);
}

unsigned
TestNetwork::AddNode(Vector2D position)
{
    auto node = CreateObject<Node>();
    nodes.Add(node);
    node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    Jump(node->GetId(), position);
    devices.Add(InstallRadios(node, *MakePhy(), m_setup));
    return node->GetId();
}

void
TestNetwork::Install(const NodeContainer& some)
{
    MpAodvFamilyHelper named(m_setup.protocol == STOCK_AODV ? "aodv" : m_setup.protocol);
    auto& routing = m_setup.helper ? *m_setup.helper : named;
    for (const auto& [name, value] : m_setup.attributes)
    {
        routing.Set(name, StringValue(value));
    }
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    NodeContainer ours;
    NodeContainer stock;
    for (auto node = some.Begin(); node != some.End(); ++node)
    {
        const bool isStock =
            m_setup.protocol == STOCK_AODV || m_setup.stock.count((*node)->GetId()) > 0;
        (isStock ? stock : ours).Add(*node);
        if (isStock)
        {
            stack.SetRoutingHelper(AodvHelper());
        }
        else if (m_setup.routingLast)
        {
            stack.SetRoutingHelper(Ipv4StaticRoutingHelper());
        }
        else if (m_setup.listPriority)
        {
            Ipv4ListRoutingHelper list;
            list.Add(Ipv4StaticRoutingHelper(), 0);
            list.Add(routing, *m_setup.listPriority);
            stack.SetRoutingHelper(list);
        }
        else
        {
            stack.SetRoutingHelper(routing);
        }
        stack.Install(*node);
    }

    const unsigned first = some.Get(0)->GetId();
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.0.0", Ipv4Address(first + 1));
    for (unsigned i = 0; i < some.GetN() && devices.GetN() > 0; ++i)
    {
        addresses.Assign(devices.Get(first + i));
    }
    for (auto node = ours.Begin(); node != ours.End(); ++node)
    {
        if (m_setup.routingLast)
        {
            (*node)->GetObject<Ipv4>()->SetRoutingProtocol(routing.Create(*node));
        }
        if (m_setup.reports)
        {
            Listen((*node)->GetId());
        }
    }
    const int64_t stream = 100000 + 100 * first;
    AodvHelper().AssignStreams(stock, stream + routing.AssignStreams(ours, stream));
    stack.AssignStreams(some, stream + 100000);
}

std::unique_ptr<WifiPhyHelper>
TestNetwork::MakePhy() const
{
    if (m_setup.spectrum)
    {
        auto phy = std::make_unique<SpectrumWifiPhyHelper>();
        phy->SetChannel(DynamicCast<SpectrumChannel>(m_channel));
        return phy;
    }
    auto phy = std::make_unique<YansWifiPhyHelper>();
    phy->SetChannel(DynamicCast<YansWifiChannel>(m_channel));
    return phy;
}

Ptr<Ipv4>
TestNetwork::IpOf(unsigned node) const
{
    return nodes.Get(node)->GetObject<Ipv4>();
}

void
TestNetwork::Renumber(unsigned node, const Ipv4InterfaceAddress& address)
{
    IpOf(node)->RemoveAddress(1, 0);
    IpOf(node)->AddAddress(1, address);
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
    Connect<Ptr<const Packet>, Ipv4Address, Text>(
        protocol,
        "ControlTx",
        [this, note](auto message, auto to, Text kind) {
            note(sent, Message{kind, BytesOf(message), to});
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
    Connect<Ipv4Address, Text>(protocol, "Malformed", [this, note](auto, Text error) {
        note(malformed, error);
    });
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
            const Message data{"", BytesOf(socket->Recv())};
            NS_ABORT_MSG_IF(data.bytes.size() != flow.bytes, "a datagram changed its size");
            const uint32_t number = flow.bytes < 4 ? flow.Delivered() : data.Field(0);
            flow.duplicates += !flow.arrivals.emplace(number, Now().GetSeconds()).second;
        }));
    }
    auto source = Socket::CreateSocket(nodes.Get(flow.from), UdpSocketFactory::GetTypeId());
    source->SetAllowBroadcast(true);
    source->BindToNetDevice(flow.boundTo);
    for (uint32_t number = 0; number < flow.packets; ++number)
    {
        At(flow.start + number / flow.perSecond, [&flow, source, port, number] {
            std::vector<uint8_t> bytes(flow.bytes);
            for (unsigned i = 0; i < 4 && i < flow.bytes; ++i)
            {
                bytes[i] = number >> (24 - 8 * i);
            }
            auto packet = Create<Packet>(bytes.data(), bytes.size());
            // The one way to set it that all versions of ns-3 have.
            SocketIpTosTag tos;
            tos.SetTos(flow.tos);
            packet->AddPacketTag(tos);
            source->SendTo(packet, 0, InetSocketAddress(flow.to, port));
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
TestNetwork::Cut(unsigned from, unsigned to)
{
    auto matrix = CreateObject<MatrixPropagationLossModel>();
    matrix->SetDefaultLoss(0);
    matrix->SetLoss(nodes.Get(from)->GetObject<MobilityModel>(),
                    nodes.Get(to)->GetObject<MobilityModel>(),
                    1000,
                    false);
    m_lastLoss->SetNext(matrix);
    m_lastLoss = matrix;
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
TestNetwork::LoseFrames(std::function<bool(unsigned, const WifiMacHeader&, bool)> lost)
{
    // Not every ns-3 shows an error model the header, so it is noted as the frame is sent.
    auto onAir = std::make_shared<std::map<uint64_t, std::pair<WifiMacHeader, bool>>>();
    auto note = [onAir](WifiConstPsduMap psdus, WifiTxVector, double) {
        for (const auto& [station, psdu] : psdus)
        {
            for (const auto& mpdu : *psdu)
            {
                (*onAir)[mpdu->GetPacket()->GetUid()] = {mpdu->GetHeader(), psdu->GetNMpdus() > 1};
            }
        }
    };
    for (unsigned node = 0; node < nodes.GetN(); ++node)
    {
        auto phy = DynamicCast<WifiNetDevice>(devices.Get(node))->GetPhy();
        Connect<WifiConstPsduMap, WifiTxVector, double>(phy, "PhyTxPsduBegin", note);
        auto loss = CreateObject<FrameLoss>();
        const auto own = Mac48Address::ConvertFrom(devices.Get(node)->GetAddress());
        loss->lost = [=](uint64_t uid) {
            const auto frame = onAir->find(uid);
            return frame != onAir->end() && frame->second.first.GetAddr1() == own &&
                   lost(node, frame->second.first, frame->second.second);
        };
        phy->SetPostReceptionErrorModel(loss);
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

bool
TestNetwork::HadRoute(unsigned from, unsigned to, double before) const
{
    return std::any_of(routes.begin(), routes.end(), [&](const auto& route) {
        return route.node == from && route.time < before && route.what.destination == AddressOf(to);
    });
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
