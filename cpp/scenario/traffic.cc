// SPDX-License-Identifier: GPL-2.0-only

#include "traffic.h"

#include "measure/reporter.h"
#include "mpaodv/rust/bridge/scenario.rs.h"

#include "ns3/inet-socket-address.h"
#include "ns3/ipv4.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/tcp-congestion-ops.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-socket-base.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::mpaodv::scenario
{
namespace
{

constexpr uint8_t TCP = 6;
constexpr uint16_t UDP_PORT = 9;
/// Each TCP flow has a port of its own, below the ephemeral ones.
constexpr uint16_t FIRST_TCP_PORT = 10000;
/// In bytes. TCP cannot announce much more.
constexpr uint64_t LARGEST_WINDOW = 1 << 28;

/// A flow, as one of its two ends sees it.
struct End
{
    Reporter report;
    Timetable* timetable;
    const Flow* flow;
    uint32_t index;
    InetSocketAddress sink;
};

Ptr<Socket>
OpenUdp(uint32_t node)
{
    return Socket::CreateSocket(NodeList::GetNode(node), UdpSocketFactory::GetTypeId());
}

void SendDatagram(End source, Ptr<Socket> socket);

void
ScheduleDatagram(End source, Ptr<Socket> socket)
{
    if (const auto next = source.timetable->NextDeparture(source.index); next >= 0)
    {
        const auto wait = NanoSeconds(next) - Simulator::Now();
        Simulator::ScheduleWithContext(source.report.node, wait, &SendDatagram, source, socket);
    }
}

void
SendDatagram(End source, Ptr<Socket> socket)
{
    auto packet = Create<Packet>(source.flow->payload_bytes);
    source.report.Sent(packet, source.index);
    if (socket->SendTo(packet, 0, source.sink) < 0)
    {
        const bool noRoute = socket->GetErrno() == Socket::ERROR_NOROUTETOHOST;
        source.report.Dropped(packet, noRoute ? "ip_no_route" : "socket_refused");
    }
    ScheduleDatagram(source, socket);
}

void
ReceiveDatagrams(Reporter report, Ptr<Socket> socket)
{
    while (auto packet = socket->Recv())
    {
        report.Delivered(packet);
    }
}

/// A datagram is delivered when the application reads it, but TCP hands over no segments.
void
ReceiveSegment(ffi::Observer* observer,
               uint32_t node,
               const Ipv4Header& header,
               Ptr<const Packet> packet,
               uint32_t)
{
    if (header.GetProtocol() == TCP)
    {
        const Reporter report{observer, node};
        report.Delivered(packet);
    }
}

/// ns-3's TCP, with its SACK and PRR, but with NewReno's growth of the window in place of CUBIC's.
/// Like ns-2's, it never gives up.
Ptr<Socket>
OpenTcp(const End& end)
{
    auto node = NodeList::GetNode(end.report.node);
    auto socket = Socket::CreateSocket(node, TcpSocketFactory::GetTypeId());
    DynamicCast<TcpSocketBase>(socket)->SetCongestionControlAlgorithm(CreateObject<TcpNewReno>());
    const uint64_t segment = end.flow->payload_bytes;
    const auto window = std::min(segment * end.flow->tcp_window, LARGEST_WINDOW);
    socket->SetAttribute("SegmentSize", UintegerValue(segment));
    // The send buffer is what limits the window.
    socket->SetAttribute("SndBufSize", UintegerValue(window));
    socket->SetAttribute("ConnCount", UintegerValue(30));
    socket->SetAttribute("DataRetries", UintegerValue(1'000'000));
    socket->SetAttribute("RcvBufSize", UintegerValue(2 * window));
    return socket;
}

void
Fill(End source, Ptr<Socket> socket)
{
    const auto bytes = source.flow->payload_bytes;
    while (Simulator::Now() < NanoSeconds(source.flow->stop_ns) &&
           socket->GetTxAvailable() >= bytes && socket->Send(Create<Packet>(bytes)) > 0)
    {
    }
}

void
Connect(End source)
{
    if (Simulator::Now() >= NanoSeconds(source.flow->stop_ns))
    {
        return;
    }
    auto socket = OpenTcp(source);
    using Segment = Callback<void, Ptr<const Packet>, const TcpHeader&, Ptr<const TcpSocketBase>>;
    const Segment sent(
        [source](Ptr<const Packet> data, const TcpHeader&, Ptr<const TcpSocketBase>) {
            if (data->GetSize() > 0)
            {
                source.report.Sent(data, source.index);
            }
        });
    const bool connected = socket->TraceConnectWithoutContext("Tx", sent);
    NS_ABORT_MSG_UNLESS(connected, "a TCP socket has no trace Tx");
    // A reactive protocol takes the SYN without a route, and must not be left to its back-off.
    socket->SetAttribute("ConnCount", UintegerValue(1));
    socket->SetConnectCallback([source](Ptr<Socket> open) { Fill(source, open); },
                               [source](Ptr<Socket>) { Simulator::ScheduleNow(&Connect, source); });
    socket->SetSendCallback([source](Ptr<Socket> open, uint32_t) { Fill(source, open); });
    // A proactive protocol refuses at once while it has no route.
    if (socket->Connect(source.sink) < 0)
    {
        Simulator::Schedule(Seconds(1), &Connect, source);
    }
}

void
Listen(End destination)
{
    auto read = [destination](Ptr<Socket> socket) {
        while (auto data = socket->Recv())
        {
            destination.report->Read(data->GetSize());
        }
    };
    auto listener = OpenTcp(destination);
    listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), destination.sink.GetPort()));
    listener->Listen();
    listener->SetAcceptCallback({}, [read](Ptr<Socket> socket, const Address&) {
        socket->SetRecvCallback(read);
    });
}

} // namespace

void
InstallTraffic(const Simulation& simulation,
               const Ipv4InterfaceContainer& interfaces,
               Timetable& timetable,
               ffi::Observer& observer)
{
    for (uint32_t node = 0; node < interfaces.GetN(); ++node)
    {
        auto sink = OpenUdp(node);
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), UDP_PORT));
        sink->SetRecvCallback([report = Reporter{&observer, node}](Ptr<Socket> socket) {
            ReceiveDatagrams(report, socket);
        });
        const bool connected = interfaces.Get(node).first->TraceConnectWithoutContext(
            "LocalDeliver",
            MakeBoundCallback(&ReceiveSegment, &observer, node));
        NS_ABORT_MSG_UNLESS(connected, "IP has no trace LocalDeliver");
    }
    for (uint32_t index = 0; index < simulation.flows.size(); ++index)
    {
        const auto& flow = simulation.flows[index];
        const bool tcp = flow.tcp_window > 0;
        const InetSocketAddress sink(interfaces.GetAddress(flow.destination),
                                     tcp ? FIRST_TCP_PORT + index : UDP_PORT);
        const End source{{&observer, flow.source}, &timetable, &flow, index, sink};
        if (tcp)
        {
            Listen({{&observer, flow.destination}, &timetable, &flow, index, sink});
            Simulator::ScheduleWithContext(flow.source,
                                           NanoSeconds(flow.start_ns),
                                           &Connect,
                                           source);
        }
        else
        {
            ScheduleDatagram(source, OpenUdp(flow.source));
        }
    }
}

} // namespace ns3::mpaodv::scenario
