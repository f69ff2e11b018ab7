// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_HOST_H
#define MPAODV_HOST_H

#include "address-book.h"
#include "classic-arp.h"
#include "ffi.h"
#include "load-sensor.h"
#include "loopback.h"
#include "overhearing.h"
#include "radio-feedback.h"
#include "signal-sensor.h"
#include "watches.h"

#include "ns3/event-id.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mpaodv-routing-protocol.h"

#include <map>
#include <optional>
#include <set>

namespace ns3::mpaodv
{

/// The signal of the frame that brought a packet, where it is known and the protocol needs it.
using Signal = std::optional<ffi::Signal>;

/// The ways in which IP takes a packet back from routing.
struct IpCallbacks
{
    Ipv4RoutingProtocol::UnicastForwardCallback forward;
    Ipv4RoutingProtocol::LocalDeliverCallback deliver;
    Ipv4RoutingProtocol::ErrorCallback error;
};

/// A data packet while the router decides about it.
struct HeldPacket
{
    Ptr<const Packet> payload;
    Ipv4Header header;
    uint32_t interface;
    /// `forward` is null unless the packet has yet to be counted as making a hop.
    IpCallbacks ip;
    Time since{};
};

/// Runs one node's router: gives it inputs, keeps its packets and its timer, and does what it says.
class Host final : private ffi::Actions
{
  public:
    Host(RoutingProtocol& protocol, Ptr<Ipv4L3Protocol> ipv4);
    ~Host() override;

    /// Creates the router. This waits for the simulation, so that attributes and streams are set.
    void Start();
    bool IsStarted() const;
    void UpdateInterfaces();

    /// The signal of an IP packet that a device is passing up.
    Signal SignalOf(uint32_t interface, const Packet& frame, const Address& mac) const;
    void ReceiveControl(const ffi::Hop& from,
                        const Address& mac,
                        uint8_t ttl,
                        const std::vector<uint8_t>& bytes,
                        const Signal& signal);
    void ReceiveData(HeldPacket packet, const ffi::Hop& previousHop, const Signal& signal);
    void ReceiveUnforwardable(HeldPacket packet);
    void ReceiveBroadcast(HeldPacket packet);
    /// The header that IP passes to RouteInput, as it was before the host hid a copy.
    Ipv4Header AsReceived(Ipv4Header header);
    /// The route for a packet of this node's, or null if the router wants the packet. The caller
    /// may be merely looking, so the router is told only once IP sends it.
    Ptr<Ipv4Route> RouteOutgoing(const Packet& packet, Ipv4Address source, Ipv4Address destination);

    /// A packet that comes to RouteOutput with its whole header may pass no SendOutgoing trace.
    void NoteOwnHeader(Packet& payload, const Ipv4Header& header);

    /// A route through a neighbour, or else straight out of an interface.
    Ptr<Ipv4Route> MakeRoute(Ipv4Address source,
                             Ipv4Address destination,
                             const ffi::Hop& hop) const;

    /// Whether the interface leads to networks behind a gateway. The protocol does not run on it.
    bool IsOuter(uint32_t interface) const;
    /// The route to another node, if it is behind this one.
    Ptr<Ipv4Route> RouteOut(Ipv4Address destination) const;

    Ptr<Ipv4L3Protocol> GetIpv4() const;
    const AddressBook& GetAddressBook() const;
    std::string GetTable(Time::Unit unit) const;
    std::vector<Ptr<const Packet>> GetHeldPackets() const;

  private:
    /// The last route that RouteOutgoing gave.
    struct Offer
    {
        uint64_t uid;
        Time time;
        Ipv4Address source;
        Ipv4Address destination;
        ffi::Hop hop;
    };

    static uint64_t NowNs();
    static ffi::Datagram Describe(const Packet& payload,
                                  const Ipv4Header& header,
                                  const ffi::Hop& previousHop,
                                  std::optional<uint64_t> serial = {});

    ffi::Router& Router(const Signal& signal = {});
    void Run(rust::Box<ffi::Step> step);
    void UpdateNetworks();
    void WatchIp();
    void Outgoing(const Ipv4Header& header, Ptr<const Packet> payload, uint32_t interface);
    void Transmitted(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface);
    void Incoming(Ptr<const Packet> datagram, Ptr<Ipv4>, uint32_t interface);
    void Number(Packet& packet, const Ipv4Header& header);
    ffi::Datagram Hold(HeldPacket packet, const ffi::Hop& previousHop);
    HeldPacket Take(uint64_t handle);
    bool AttachRadio(uint32_t interface);
    void AttachClassicArp();
    bool AwaitsArp(const ffi::Hop& to) const;
    void ReportUnresolved(ffi::Hop to, std::vector<ClassicArp::Frame> frames);
    void AttachOverhearing(uint32_t interface);
    void Overhear(uint32_t interface, const Packet& frame, const Address& mac);
    void AttachSensors(uint32_t interface);
    void TakeReadings(const Signal& signal);
    void WarnOfNoEnergy();
    void Learn(const ffi::Hop& neighbour, const Address& mac);
    void Salvage(uint32_t interface, const Address& mac, const std::vector<Ptr<Packet>>& packets);
    void Wake();

    void WakeAt(uint64_t time) override;
    void SendControl(const ffi::Hop& to, uint8_t ttl, rust::Slice<const uint8_t> bytes) override;
    void Forward(uint64_t handle, const ffi::Hop& to) override;
    void Deliver(uint64_t handle) override;
    void Drop(uint64_t handle, rust::Str reason, bool lost) override;
    void Copy(uint64_t handle, uint64_t copy) override;
    void TraceMalformed(uint32_t from, rust::Str error) override;
    void TraceDiscovery(uint32_t destination, rust::Str purpose, rust::Str stage) override;
    void TraceRouteChange(const ffi::RouteChange& route, rust::Str state) override;
    void TraceSwitchOver(uint32_t source,
                         uint32_t destination,
                         uint32_t from,
                         uint32_t to) override;
    void TraceLinkBreak(uint32_t neighbour) override;
    void TraceCount(rust::Str name, double amount) override;

    RoutingProtocol& m_protocol;
    Ptr<Ipv4L3Protocol> m_ipv4;
    uint32_t m_node;
    std::optional<rust::Box<ffi::Router>> m_router;
    ffi::Needs m_needs{};
    Ptr<Socket> m_socket;
    AddressBook m_addressBook;
    std::optional<ClassicArp> m_arp;
    std::map<uint32_t, std::unique_ptr<RadioFeedback>> m_radios;
    std::map<uint32_t, Overhearing> m_overhearing;
    std::vector<std::unique_ptr<LoadSensor>> m_loadSensors;
    std::map<uint32_t, std::unique_ptr<SignalSensor>> m_signalSensors;
    /// For each network that the router has been told of.
    std::vector<ffi::Hop> m_exits;
    std::set<uint32_t> m_outerInterfaces;
    std::map<uint64_t, HeldPacket> m_held;
    uint64_t m_nextHandle{0};
    uint64_t m_numbered{0};
    std::optional<Offer> m_offer;
    std::optional<uint8_t> m_hiddenProtocol;
    /// By serial number and offset, the packets for this node that the router is yet to be given.
    std::set<std::pair<uint64_t, uint16_t>> m_aboutToDeliver;
    bool m_isInList{false};
    bool m_watchesTx{false};
    Watches m_watches;
    EventId m_timer;
    std::optional<uint64_t> m_wakeAt;
};

} // namespace ns3::mpaodv

#endif
