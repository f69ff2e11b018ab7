// SPDX-License-Identifier: GPL-2.0-only

#include "flow-monitor-loss.h"

#include "byte-tags.h"

namespace ns3::mpaodv
{
namespace
{

/// No node leads to its monitor, so this goes by the attribute's default.
bool
HasGivenUp(Time waited)
{
    TypeId monitor;
    TypeId::AttributeInformation limit;
    return TypeId::LookupByNameFailSafe("ns3::FlowMonitor", &monitor) &&
           monitor.LookupAttributeByName("MaxPerHopDelay", &limit) &&
           waited >= DynamicCast<const TimeValue>(limit.initialValue)->Get();
}

} // namespace

Ptr<const Packet>
CountedAsLostOnce(Ptr<const Packet> packet, Time waited, bool hasBeenSent)
{
    const std::string mark = "ns3::Ipv4FlowProbeTag";
    bool monitored = false;
    for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        monitored |= tags.Next().GetTypeId().GetName() == mark;
    }
    if (!monitored || !(hasBeenSent || HasGivenUp(waited)))
    {
        return packet;
    }
    auto copy = packet->Copy();
    RemoveByteTags(*copy, mark);
    return copy;
}

} // namespace ns3::mpaodv
