// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ROUTING_PROTOCOL_H
#define MPAODV_ROUTING_PROTOCOL_H

#include "mpaodv-compat.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

/// @defgroup mpaodv Multipath AODV routing

namespace ns3::mpaodv
{

class Host;
class IpAdapter;
class ParameterAccessor;

/// @ingroup mpaodv
/// A routing table entry that was added, changed or lost.
struct RouteChange
{
    Ipv4Address source;      ///< the only source that may use the route, or 0.0.0.0 for any
    Ipv4Address destination; ///< where the route leads
    Ipv4Address nextHop;     ///< the neighbour that it leads through
    uint32_t hops;           ///< its length
    uint32_t seq;            ///< the destination's sequence number, or 0 if none is known
    std::string state;       ///< "active", "spare", "alternate" or "invalid"
};

/**
 * @ingroup mpaodv
 * Any protocol of this module, on one node.
 *
 * Each protocol has a TypeId of its own below this one, such as ns3::mpaodv::MpAodv, which holds
 * its attributes. They can be set until the simulation starts. The trace sources are common to all.
 */
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    /// The UDP port of control messages.
    static constexpr uint16_t PORT = 654;

    /// @return the TypeId that all protocols have as their parent
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> device,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::Callbacks::Unicast forward,
                    compat::Callbacks::Multicast multicast,
                    compat::Callbacks::Local deliver,
                    compat::Callbacks::Error error) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

    /// Fixes the random stream that seeds the protocol.
    /// @param stream the first stream number to use
    /// @return how many were used
    int64_t AssignStreams(int64_t stream);

    /// @return the data packets that the protocol holds now, without their IP headers
    std::vector<Ptr<const Packet>> GetBufferedPackets() const;

    /// ControlTx and ControlRx: the UDP payload, the other end, and a name such as "RREQ".
    using ControlTracedCallback = void (*)(Ptr<const Packet> message,
                                           Ipv4Address peer,
                                           const std::string& kind);
    /// Malformed: who sent bytes that were ignored, and what is wrong with them.
    using MalformedTracedCallback = void (*)(Ipv4Address sender, const std::string& error);
    /// Discovery: a search is "started", and later "found", "failed" or "abandoned".
    using DiscoveryTracedCallback = void (*)(Ipv4Address destination,
                                             const std::string& purpose,
                                             const std::string& stage);
    /// RouteChange.
    using RouteChangeTracedCallback = void (*)(const RouteChange& route);
    /// SwitchOver: a flow, and its next hop before and after.
    using SwitchOverTracedCallback = void (*)(Ipv4Address source,
                                              Ipv4Address destination,
                                              Ipv4Address from,
                                              Ipv4Address to);
    /// LinkBreak.
    using LinkBreakTracedCallback = void (*)(Ipv4Address neighbour);
    /// Drop.
    using DropTracedCallback = void (*)(Ptr<const Packet> packet,
                                        const Ipv4Header& header,
                                        const std::string& reason);
    /// Count: an amount to add to one of the protocol's own figures.
    using CountTracedCallback = void (*)(const std::string& name, double amount);

  private:
    friend class Host;
    friend class ParameterAccessor;

    void DoInitialize() override;
    void DoDispose() override;

    std::map<std::string, Ptr<AttributeValue>> m_parameters; ///< attribute values by name
    std::set<std::string> m_given;        ///< the attributes that were set after construction
    Ptr<UniformRandomVariable> m_random;  ///< seeds the router
    std::unique_ptr<Host> m_host;         ///< runs the router
    std::unique_ptr<IpAdapter> m_adapter; ///< feeds it from IP

    /// @name The trace sources
    /// @{
    TracedCallback<Ptr<const Packet>, Ipv4Address, const std::string&> m_controlTx;
    TracedCallback<Ptr<const Packet>, Ipv4Address, const std::string&> m_controlRx;
    TracedCallback<Ipv4Address, const std::string&> m_malformed;
    TracedCallback<Ipv4Address, const std::string&, const std::string&> m_discovery;
    TracedCallback<const RouteChange&> m_routeChange;
    TracedCallback<Ipv4Address, Ipv4Address, Ipv4Address, Ipv4Address> m_switchOver;
    TracedCallback<Ipv4Address> m_linkBreak;
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, const std::string&> m_drop;
    TracedCallback<const std::string&, double> m_count;
    /// @}
};

} // namespace ns3::mpaodv

#endif
