// SPDX-License-Identifier: GPL-2.0-only

// The router's actions, carried out in ns-3.

#include "control-packet.h"
#include "flow-monitor-loss.h"
#include "host.h"
#include "warning.h"

#include "ns3/ipv4-route.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << m_node << "] "

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("MpAodvRoutingProtocol");

namespace mpaodv
{

void
Host::WakeAt(uint64_t time)
{
    // A deadline that has moved later is left to fire, which is cheaper than moving the event.
    if (!m_wakeAt || time < *m_wakeAt)
    {
        m_wakeAt = time;
        m_timer.Cancel();
        auto delay = NanoSeconds(time) - Simulator::Now();
        // A time resolution coarser than the router's must not wake it early.
        if (static_cast<uint64_t>(NanoSeconds(time).GetNanoSeconds()) < time)
        {
            delay += TimeStep(1);
        }
        m_timer = Simulator::Schedule(delay, &Host::Wake, this);
    }
}

Ptr<Ipv4Route>
Host::MakeRoute(Ipv4Address source, Ipv4Address destination, const ffi::Hop& hop) const
{
    auto route = Create<Ipv4Route>();
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(Ipv4Address(hop.address));
    route->SetOutputDevice(m_ipv4->GetNetDevice(hop.interface));
    return route;
}

void
Host::SendControl(const ffi::Hop& to, uint8_t ttl, rust::Slice<const uint8_t> bytes)
{
    // A timer can fall due at the very moment at which the interface loses its address.
    if (m_ipv4->GetNAddresses(to.interface) == 0)
    {
        return;
    }
    if (AwaitsArp(to))
    {
        return m_arp->Hold(to, {{bytes.begin(), bytes.end()}, ttl, 0});
    }
    // ns-3's own AODV listens on the subnet's broadcast address, not on 255.255.255.255.
    const auto own = m_ipv4->GetAddress(to.interface, 0);
    const auto everyone =
        own.GetMask().GetPrefixLength() > 30 ? Ipv4Address::GetBroadcast() : own.GetBroadcast();
    const auto receiver = to.address != 0 ? Ipv4Address(to.address) : everyone;

    auto packet = MakeControl(bytes.data(), bytes.size());
    const std::string kind(Router().kind_of(bytes));
    NS_LOG_DEBUG(own.GetLocal() << " sends " << kind << " to " << receiver);
    m_protocol.m_controlTx(packet->Copy(), receiver, kind);
    const auto header = WrapControl(packet, own.GetLocal(), receiver, ttl);
    if (packet->GetSize() + header.GetSerializedSize() > m_ipv4->GetMtu(to.interface))
    {
        // Messages are read below IP, and its fragments would pass for data.
        return Warn("a " + kind + " is lost, because it does not fit the device's MTU of " +
                    std::to_string(m_ipv4->GetMtu(to.interface)) + " bytes; 1500 is enough");
    }
    m_addressBook.Resolve(m_ipv4, to);
    m_ipv4->SendWithHeader(packet, header, MakeRoute(own.GetLocal(), receiver, to));
}

HeldPacket
Host::Take(uint64_t handle)
{
    auto held = m_held.extract(handle);
    NS_ABORT_MSG_IF(held.empty(), "mpaodv: a packet handle was used twice");
    return std::move(held.mapped());
}

void
Host::Forward(uint64_t handle, const ffi::Hop& to)
{
    if (AwaitsArp(to))
    {
        return m_arp->Hold(to, {{}, 0, handle});
    }
    const auto [payload, header, interface, ip, since] = Take(handle);
    m_addressBook.Resolve(m_ipv4, to);
    auto route = MakeRoute(header.GetSource(), header.GetDestination(), to);
    if (to.address == 0)
    {
        // The link layer broadcasts it, whatever its IP destination.
        route->SetGateway(Ipv4Address::GetBroadcast());
    }
    if (ip.forward.IsNull())
    {
        m_ipv4->SendWithHeader(payload->Copy(), header, route);
    }
    // IP would answer the end of a subnet broadcast's TTL with ICMP.
    else if (to.address != 0 || header.GetTtl() > 1)
    {
        ip.forward(route, payload, header);
    }
}

void
Host::Deliver(uint64_t handle)
{
    const auto [payload, header, interface, ip, since] = Take(handle);
    if (const auto out = RouteOut(header.GetDestination()); out && !ip.forward.IsNull())
    {
        ip.forward(out, payload, header);
    }
    else if (!ip.deliver.IsNull())
    {
        ip.deliver(payload, header, interface);
    }
}

void
Host::Drop(uint64_t handle, rust::Str reason, bool lost)
{
    const auto [payload, header, interface, ip, since] = Take(handle);
    NS_LOG_INFO("drops a packet from " << header.GetSource() << " to " << header.GetDestination()
                                       << ": " << reason);
    m_protocol.m_drop(payload, header, std::string(reason));
    if (!lost)
    {
        return;
    }
    auto report = [ipv4 = m_ipv4, header = header, error = ip.error](Ptr<const Packet> packet) {
        if (!error.IsNull())
        {
            return error(packet, header, Socket::ERROR_NOROUTETOHOST);
        }
        // A packet back from the MAC brings no callbacks. Sending it with no route makes IP drop
        // it.
        ipv4->SendWithHeader(packet->Copy(), header, nullptr);
    };
    flow_monitor::ReportDrop(payload, header, Now() - since, interface != LOOPBACK, report);
}

void
Host::Copy(uint64_t handle, uint64_t copy)
{
    const auto& original = m_held.at(handle);
    flow_monitor::NoteCopy(*original.payload, original.header);
    m_held.emplace(copy, original);
}

void
Host::TraceMalformed(uint32_t from, rust::Str error)
{
    NS_LOG_WARN("ignores a message from " << Ipv4Address(from) << ": " << error);
    m_protocol.m_malformed(Ipv4Address(from), std::string(error));
}

void
Host::TraceDiscovery(uint32_t destination, rust::Str purpose, rust::Str stage)
{
    NS_LOG_INFO(purpose << " search for " << Ipv4Address(destination) << " " << stage);
    WarnOfNoEnergy();
    m_protocol.m_discovery(Ipv4Address(destination), std::string(purpose), std::string(stage));
}

void
Host::TraceRouteChange(const ffi::RouteChange& route, rust::Str state)
{
    const RouteChange change{Ipv4Address(route.source),
                             Ipv4Address(route.destination),
                             Ipv4Address(route.next_hop),
                             route.hops,
                             route.seq,
                             std::string(state)};
    NS_LOG_LOGIC("route from " << change.source << " to " << change.destination << " through "
                               << change.nextHop << " is " << state << ", " << change.hops
                               << " hops, number " << change.seq);
    m_protocol.m_routeChange(change);
}

void
Host::TraceSwitchOver(uint32_t source, uint32_t destination, uint32_t from, uint32_t to)
{
    NS_LOG_INFO("switches from " << Ipv4Address(from) << " to " << Ipv4Address(to));
    m_protocol.m_switchOver(Ipv4Address(source),
                            Ipv4Address(destination),
                            Ipv4Address(from),
                            Ipv4Address(to));
}

void
Host::TraceLinkBreak(uint32_t neighbour)
{
    NS_LOG_INFO("loses " << Ipv4Address(neighbour));
    m_protocol.m_linkBreak(Ipv4Address(neighbour));
}

void
Host::TraceCount(rust::Str name, double amount)
{
    m_protocol.m_count(std::string(name), amount);
}

} // namespace mpaodv
} // namespace ns3
