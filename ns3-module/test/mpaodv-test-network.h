// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_TEST_NETWORK_H
#define MPAODV_TEST_NETWORK_H

#include "ns3/ipv4-interface-address.h"
#include "ns3/mpaodv-helper.h"
#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/net-device-container.h"
#include "ns3/vector.h"
#include "ns3/wifi-standards.h"

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>

namespace ns3
{
class Channel;
class PropagationLossModel;
class WifiMacHeader;
class WifiPhyHelper;
} // namespace ns3

namespace ns3::mpaodv::test
{

using Positions = std::vector<Vector2D>;

/// Names ns-3's own AODV, which takes no `attributes` and makes no reports.
inline const std::string STOCK_AODV = "ns3-aodv";

/// Nodes 200 m apart in a line, each in range of the next only.
Positions Chain(unsigned nodes);

/// How a radio chooses its rate.
enum class Rate
{
    USUAL, ///< constant on 802.11b, and otherwise ns-3's default
    CONSTANT,
    MINSTREL,
};

/// How a TestNetwork is set up.
struct Setup
{
    std::string protocol;
    Positions positions;
    unsigned run{1};
    std::map<std::string, std::string> attributes{};
    /// Set with Config::SetDefault for this network only.
    std::map<std::string, std::string> defaults{};
    /// If given, the protocol shares an Ipv4ListRouting with static routing at priority 0.
    std::optional<int16_t> listPriority{};
    /// With WIFI_STANDARD_UNSPECIFIED the nodes get no radio.
    WifiStandard standard{WIFI_STANDARD_80211b};
    /// Whether a standard from before 802.11n has QoS too.
    bool qos{false};
    /// The nodes that run ns-3's own AODV in place of the protocol.
    std::set<unsigned> stock{};
    /// Whether the protocol is installed only after the addresses have been assigned.
    bool routingLast{false};
    /// Whether to keep the nodes' reports, which takes more memory the longer the run.
    bool reports{true};
    Rate rate{Rate::USUAL};
    /// Whether the PHY is ns-3's Spectrum model in place of Yans.
    bool spectrum{false};
    /// Whether the signal, within range, is weak and has Nakagami fading.
    bool fading{false};
    /// What weakens the signal within range, where it does not fade.
    std::function<Ptr<PropagationLossModel>()> loss{};
    /// If given, this installs the routing in place of the protocol's own helper.
    std::shared_ptr<MpAodvFamilyHelper> helper{};
};

/// A UDP flow, and what came of it.
struct Flow
{
    unsigned from;
    Ipv4Address to;
    double start;
    unsigned packets;
    double perSecond;
    unsigned bytes{512};
    uint8_t tos{0};
    Ptr<NetDevice> boundTo{};

    std::map<uint32_t, double> arrivals{}; ///< when each packet first arrived, by its number
    unsigned duplicates{0};

    unsigned Delivered() const;
    unsigned Lost() const;
    /// Of the packets that were sent at that time or later.
    unsigned LostSince(double time) const;
};

/// Something that a node reported.
template <typename T>
struct Report
{
    double time;
    unsigned node;
    T what;
};

/// A control message that was sent.
struct Message
{
    std::string kind;
    std::vector<uint8_t> bytes;
    Ipv4Address to{};

    /// The big-endian 32-bit field at that offset.
    uint32_t Field(unsigned offset) const;
    /// Where the data of a RREQ's or RREP's first extension of that type begins, if it has one.
    std::optional<unsigned> Extension(uint8_t type) const;
};

/// 802.11b at 2 Mb/s with a hard range of 250 m, on one subnet. It is one whole simulation.
class TestNetwork
{
  public:
    explicit TestNetwork(const Setup& setup);
    ~TestNetwork();

    /// The address that a node has, or would have.
    static Ipv4Address AddressOf(unsigned node);

    /// Creates a node with a radio and no IP, at any time.
    unsigned AddNode(Vector2D position);
    /// Gives nodes their stack, their routing and their addresses.
    void Install(const NodeContainer& some);
    /// A helper for further radios on this network's channel.
    std::unique_ptr<WifiPhyHelper> MakePhy() const;
    Ptr<Ipv4> IpOf(unsigned node) const;
    /// Gives a node's first interface that address in place of its own.
    void Renumber(unsigned node, const Ipv4InterfaceAddress& address);

    /// Starts a flow, and listens for it on every node.
    const Flow& Send(const Flow& flow);
    /// Starts a TCP transfer. The result counts the bytes that arrive.
    const uint32_t& SendTcp(unsigned from, unsigned to, double start, uint32_t bytes);

    void At(double time, std::function<void()> action);
    void Jump(unsigned node, Vector2D to);
    /// Takes a node out of everyone's range.
    void Vanish(unsigned node);
    /// From now on, one node's frames do not reach another. The other way is left alone.
    void Cut(unsigned from, unsigned to);
    /// From now on, a node does not receive the control messages that `lost` picks.
    void LoseControl(
        std::function<bool(unsigned receiver, const std::vector<uint8_t>& message)> lost);
    /// From now on, a node does not receive the unicast frames that `lost` picks. This and
    /// LoseControl replace each other.
    void LoseFrames(
        std::function<bool(unsigned receiver, const WifiMacHeader& frame, bool inAmpdu)> lost);
    /// From now on, nobody receives a RREQ.
    void LoseRequests();
    void RunUntil(double time);

    unsigned CountSent(const std::string& kind) const;
    unsigned CountDrops(const std::string& reason) const;
    /// Whether a node learnt a route to another before that time, as it may from hellos.
    bool HadRoute(unsigned from, unsigned to, double before) const;

    /// The searches of that purpose that started.
    unsigned CountSearches(const std::string& purpose) const;
    /// Which of these nodes last forwarded a data packet.
    unsigned LastToForward(const std::vector<unsigned>& candidates) const;

    NodeContainer nodes;
    NetDeviceContainer devices;

    std::vector<Report<Message>> sent;
    std::vector<Report<std::string>> searches; ///< purpose and stage, such as "route started"
    std::vector<Report<RouteChange>> routes;
    std::vector<Report<Ipv4Address>> switches; ///< the new next hop
    std::vector<Report<Ipv4Address>> breaks;
    std::vector<Report<std::string>> drops;
    std::vector<Report<std::string>> malformed;
    std::vector<Report<Ipv4Address>> forwards; ///< the destination of a relayed packet
    std::map<std::string, double> figures;

  private:
    void Listen(unsigned node);

    Setup m_setup;
    Ptr<Channel> m_channel;
    Ptr<PropagationLossModel> m_lastLoss;
    std::deque<Flow> m_flows;
    std::deque<uint32_t> m_transfers;
};

/**
 * Source 0 and destination 1, joined by relays 2-3 and by relays 4-5, which do not hear each other.
 * At `breakAt` the second relay in use vanishes, and from then on every RREQ is lost.
 * @return the packets lost, of those sent at 4 a second from 2 s until 10 s after the break
 */
unsigned LossAtBreakOfTwoRoutes(Setup setup, double breakAt);

/// The positions of that network.
Positions TwoRoutes();

} // namespace ns3::mpaodv::test

#endif
