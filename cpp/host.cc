// SPDX-License-Identifier: GPL-2.0-only

// The router's life cycle, and its inputs other than data.

#include "host.h"

#include "attributes.h"
#include "control-packet.h"
#include "faults.h"
#include "flow-monitor-loss.h"
#include "list-front.h"
#include "list-order.h"
#include "radio-faults.h"
#include "warning.h"

#include "ns3/loopback-net-device.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <sstream>

namespace ns3::mpaodv
{
namespace
{

void
WarnOfInterface(const Ipv4& ipv4, uint32_t interface)
{
    if (!ipv4.IsForwarding(interface))
    {
        Warn("an interface has forwarding off, but its node still takes part in searches, and "
             "drops the packets of any route that leads through it");
    }
    for (uint32_t i = 0; i < ipv4.GetNAddresses(interface); ++i)
    {
        if (ipv4.GetAddress(interface, i).GetMask().GetPrefixLength() == 31)
        {
            Warn("ns-3 takes the upper address of a /31 subnet for its broadcast address, so "
                 "packets for it go astray: use /30 or /32");
        }
    }
}

} // namespace

Host::Host(RoutingProtocol& protocol, Ptr<Ipv4L3Protocol> ipv4)
    : m_protocol(protocol),
      m_ipv4(ipv4),
      m_node(ipv4->GetObject<Node>()->GetId())
{
}

Host::~Host()
{
    m_timer.Cancel();
}

void
Host::Start()
{
    if (m_router)
    {
        return;
    }
    auto draw = [this] { return static_cast<uint64_t>(m_protocol.m_random->GetValue(0, 1e15)); };
    m_router = CreateRouter(m_protocol.GetInstanceTypeId(),
                            m_protocol.m_parameters,
                            m_protocol.m_given,
                            draw(),
                            m_node);
    m_needs = (*m_router)->needs();
    if (m_needs.classic_arp)
    {
        AttachClassicArp();
    }
    WatchIp();
    WarnOfShadowing(m_ipv4->GetRoutingProtocol(), m_protocol);
    m_isInList = TakeArrivalsFromList(m_ipv4, &m_protocol);

    // Messages are read below IP. The socket only keeps UDP from answering "port unreachable".
    m_socket = Socket::CreateSocket(m_ipv4->GetObject<Node>(), UdpSocketFactory::GetTypeId());
    const InetSocketAddress port(Ipv4Address::GetAny(), RoutingProtocol::PORT);
    NS_ABORT_MSG_IF(m_socket->Bind(port) != 0, "mpaodv: UDP port 654 is already in use");
    m_socket->SetRecvCallback(Callback<void, Ptr<Socket>>([](auto socket) { socket->Recv(); }));
    UpdateInterfaces();
}

bool
Host::IsStarted() const
{
    return m_router.has_value();
}

/// The router, with fresh readings. A packet may come before the node has been initialised.
ffi::Router&
Host::Router(const Signal& signal)
{
    Start();
    TakeReadings(signal);
    return **m_router;
}

uint64_t
Host::NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

void
Host::Run(rust::Box<ffi::Step> step)
{
    ffi::run(std::move(step), *this);
}

void
Host::Wake()
{
    m_wakeAt.reset();
    Run(Router().timeout(NowNs()));
}

void
Host::UpdateInterfaces()
{
    if (!m_router)
    {
        return;
    }
    if (const auto faults = m_ipv4->GetObject<Faults>(); faults && faults->isBlackHole)
    {
        (*m_router)->make_black_hole();
    }
    UpdateNetworks();
    rust::Vec<ffi::Interface> interfaces;
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); ++i)
    {
        if (m_ipv4->IsUp(i) && m_ipv4->GetNAddresses(i) > 0 && !IsOuter(i) &&
            !DynamicCast<LoopbackNetDevice>(m_ipv4->GetNetDevice(i)))
        {
            WarnOfInterface(*m_ipv4, i);
            rust::Vec<uint32_t> addresses;
            for (uint32_t j = 0; j < m_ipv4->GetNAddresses(i); ++j)
            {
                addresses.push_back(m_ipv4->GetAddress(i, j).GetLocal().Get());
            }
            interfaces.push_back({i, std::move(addresses), AttachRadio(i)});
            AttachOverhearing(i);
        }
    }
    Run(Router().interfaces(NowNs(), std::move(interfaces)));
}

/// Returns whether the interface has a radio that tells which frames reached their next hop.
bool
Host::AttachRadio(uint32_t interface)
{
    auto [radio, first] = m_radios.try_emplace(interface);
    if (first)
    {
        AttachSensors(interface);
    }
    // The router must not make up for the feedback with probes, so it is told that there is some.
    if (!m_needs.feedback)
    {
        return true;
    }
    if (first)
    {
        auto find = [this, interface](const Address& mac) {
            return m_addressBook.Find(interface, mac);
        };
        RadioFeedback::Listener listener;
        listener.knows = [find](const Address& mac) { return find(mac).address != 0; };
        listener.acknowledged = [this, find](const Address& mac) {
            Run(Router().acknowledged(NowNs(), find(mac)));
        };
        listener.failed = [this, interface](const Address& mac, const auto& packets) {
            Salvage(interface, mac, packets);
        };
        if (m_needs.attempts)
        {
            listener.transmitted = [this, find](const Address& mac, uint32_t attempts, bool acked) {
                if (const auto to = find(mac); to.address != 0)
                {
                    Run(Router().transmitted(NowNs(), to, attempts, acked));
                }
            };
        }
        radio->second = RadioFeedback::Attach(m_ipv4->GetNetDevice(interface), listener);
    }
    return radio->second && radio->second->HearsFromNextHops();
}

void
Host::AttachOverhearing(uint32_t interface)
{
    if (m_needs.overhearing)
    {
        auto listener = [this, interface](const Packet& frame, const Address& mac) {
            Overhear(interface, frame, mac);
        };
        WarnOfOverhearing(m_ipv4->GetNetDevice(interface));
        m_overhearing.try_emplace(interface, m_ipv4->GetNetDevice(interface), listener);
    }
}

void
Host::Overhear(uint32_t interface, const Packet& frame, const Address& mac)
{
    const auto signal = SignalOf(interface, frame, mac);
    auto payload = frame.Copy();
    const auto header = TakeIpHeader(payload);
    if (IsControl(payload, header))
    {
        const ffi::Hop from{header.GetSource().Get(), interface};
        const auto bytes = UnwrapControl(payload);
        Learn(from, mac);
        Run(Router(signal).overheard_control(NowNs(), from, {bytes.data(), bytes.size()}));
    }
    else
    {
        const auto from = m_addressBook.Find(interface, mac);
        Run(Router(signal).overheard_data(NowNs(), Describe(*payload, header, from)));
    }
}

/// The device still acknowledges frames for its former address, so the MAC would show no break.
void
Host::Learn(const ffi::Hop& neighbour, const Address& mac)
{
    if (const auto former = m_addressBook.Learn(neighbour, mac))
    {
        Run(Router().neighbour_gone(NowNs(), *former));
    }
}

void
Host::Salvage(uint32_t interface, const Address& mac, const std::vector<Ptr<Packet>>& packets)
{
    rust::Vec<ffi::FailedFrame> frames;
    for (const auto& packet : packets)
    {
        Ipv4Header header;
        packet->RemoveHeader(header);
        ffi::FailedFrame frame{header.GetTtl(), {}, {}};
        if (IsControl(packet, header))
        {
            const auto bytes = UnwrapControl(packet);
            std::copy(bytes.begin(), bytes.end(), std::back_inserter(frame.bytes));
        }
        if (frame.bytes.empty())
        {
            flow_monitor::NoteTakenBack(*packet, header);
            frame.datagram = Hold({packet, header, interface, {}}, {});
        }
        frames.push_back(std::move(frame));
    }
    Run(Router().tx_failed(NowNs(), m_addressBook.Find(interface, mac), std::move(frames)));
}

void
Host::ReceiveControl(const ffi::Hop& from,
                     const Address& mac,
                     uint8_t ttl,
                     const std::vector<uint8_t>& bytes,
                     const Signal& signal)
{
    const rust::Slice<const uint8_t> message(bytes.data(), bytes.size());
    Learn(from, mac);
    if (!m_protocol.m_controlRx.IsEmpty())
    {
        m_protocol.m_controlRx(MakeControl(bytes.data(), bytes.size()),
                               Ipv4Address(from.address),
                               std::string(Router().kind_of(message)));
    }
    Run(Router(signal).control(NowNs(), from, ttl, message));
}

Ptr<Ipv4L3Protocol>
Host::GetIpv4() const
{
    return m_ipv4;
}

const AddressBook&
Host::GetAddressBook() const
{
    return m_addressBook;
}

std::string
Host::GetTable(Time::Unit unit) const
{
    // The router's clock has nothing finer than nanoseconds.
    unit = unit == Time::AUTO ? Time::S : std::min(unit, Time::NS);
    std::ostringstream zero;
    zero << Time().As(unit);
    const auto name = zero.str().substr(zero.str().find_first_not_of("+-0.e"));
    const auto length = Time::FromInteger(1, unit).GetNanoSeconds();
    return m_router ? std::string((*m_router)->table(NowNs(), length, name)) : "";
}

std::vector<Ptr<const Packet>>
Host::GetHeldPackets() const
{
    std::vector<Ptr<const Packet>> packets;
    for (auto handle : m_router ? (*m_router)->held() : rust::Vec<uint64_t>())
    {
        packets.push_back(m_held.at(handle).payload);
    }
    for (auto handle : m_arp ? m_arp->GetHeldHandles() : std::vector<uint64_t>())
    {
        packets.push_back(m_held.at(handle).payload);
    }
    return packets;
}

} // namespace ns3::mpaodv
