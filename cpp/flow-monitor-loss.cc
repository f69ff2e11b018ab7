// SPDX-License-Identifier: GPL-2.0-only

#include "flow-monitor-loss.h"

#include "byte-tags.h"
#include "serial-number.h"

#include "ns3/simulator.h"

#include <deque>
#include <map>
#include <optional>
#include <set>

namespace ns3::mpaodv::flow_monitor
{
namespace
{

const std::string TAG = "ns3::Ipv4FlowProbeTag";

/// By then a MAC has given up on a frame, even one that must first expire in its queue.
constexpr int SETTLING_MS = 600;

/// A serial number and a TTL.
using Hop = std::pair<uint64_t, uint8_t>;

struct Copies
{
    std::multiset<Hop> arrived;
    std::deque<std::pair<Time, Hop>> byAge;
    /// The serial numbers of the packets that have had a copy.
    std::set<uint64_t> copied;
};

Copies&
OfThisSimulation()
{
    static std::optional<Copies> copies;
    if (!copies)
    {
        copies.emplace();
        Simulator::ScheduleDestroy([] { copies.reset(); });
    }
    return *copies;
}

/// FlowMonitor registers the type only with its first tag, so it cannot be looked up beforehand.
bool
IsProbeTag(TypeId type)
{
    static std::map<TypeId, bool> answers;
    const auto [answer, first] = answers.try_emplace(type);
    if (first)
    {
        answer->second = type.GetName() == TAG;
    }
    return answer->second;
}

bool
IsWatched(const Packet& packet)
{
    for (auto tags = packet.GetByteTagIterator(); tags.HasNext();)
    {
        if (IsProbeTag(tags.Next().GetTypeId()))
        {
            return true;
        }
    }
    return false;
}

/// It also counts a packet as lost when it has not seen it for MaxPerHopDelay. No node leads to
/// its monitor, so this goes by the attribute's default.
Ptr<const Packet>
UnlessGivenUp(Ptr<const Packet> packet, Time waited)
{
    TypeId::AttributeInformation limit;
    TypeId::LookupByName("ns3::FlowMonitor").LookupAttributeByName("MaxPerHopDelay", &limit);
    if (waited < DynamicCast<const TimeValue>(limit.initialValue)->Get())
    {
        return packet;
    }
    auto copy = packet->Copy();
    RemoveByteTags(*copy, TAG);
    return copy;
}

} // namespace

void
NoteCopy(const Packet& payload, const Ipv4Header& header)
{
    if (IsWatched(payload))
    {
        OfThisSimulation().copied.insert(SerialNumberOf(payload, header));
    }
}

void
NoteArrival(const Packet& payload, uint64_t serial, uint8_t ttl)
{
    if (!IsWatched(payload))
    {
        return;
    }
    auto& [arrived, byAge, copied] = OfThisSimulation();
    for (; !byAge.empty() && byAge.front().first < Simulator::Now(); byAge.pop_front())
    {
        arrived.erase(arrived.find(byAge.front().second));
    }
    const Hop hop{serial, ttl};
    arrived.insert(hop);
    byAge.emplace_back(Simulator::Now() + MilliSeconds(SETTLING_MS), hop);
}

void
NoteTakenBack(const Packet& payload, const Ipv4Header& header)
{
    const auto serial = SerialNumberOf(payload, header);
    if (IsWatched(payload) && OfThisSimulation().arrived.count({serial, header.GetTtl()}) > 0)
    {
        OfThisSimulation().copied.insert(serial);
    }
}

void
ReportDrop(Ptr<const Packet> payload,
           const Ipv4Header& header,
           Time waited,
           bool hasBeenSent,
           std::function<void(Ptr<const Packet>)> report)
{
    if (!IsWatched(*payload))
    {
        return report(payload);
    }
    const auto delay = MilliSeconds(hasBeenSent ? SETTLING_MS : 0);
    auto unlessCopied = [=, serial = SerialNumberOf(*payload, header)] {
        if (OfThisSimulation().copied.count(serial) == 0)
        {
            report(UnlessGivenUp(payload, waited + delay));
        }
    };
    if (!hasBeenSent)
    {
        return unlessCopied();
    }
    Simulator::Schedule(delay, unlessCopied);
}

} // namespace ns3::mpaodv::flow_monitor
