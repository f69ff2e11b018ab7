// SPDX-License-Identifier: GPL-2.0-only

#include "flow-monitor-loss.h"

#include "ns3/tag.h"

#include <memory>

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
CountedAsLostOnce(Ptr<const Packet> packet, Time waited)
{
    if (!HasGivenUp(waited))
    {
        return packet;
    }
    // A byte tag cannot be removed by itself.
    auto copy = packet->Copy();
    copy->RemoveAllByteTags();
    bool monitored = false;
    for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        const auto item = tags.Next();
        if (item.GetTypeId().GetName() == "ns3::Ipv4FlowProbeTag")
        {
            monitored = true;
        }
        else if (item.GetTypeId().HasConstructor())
        {
            const std::unique_ptr<ObjectBase> tag(item.GetTypeId().GetConstructor()());
            item.GetTag(dynamic_cast<Tag&>(*tag));
            copy->AddByteTag(dynamic_cast<Tag&>(*tag), item.GetStart(), item.GetEnd());
        }
    }
    return monitored ? Ptr<const Packet>(copy) : packet;
}

} // namespace ns3::mpaodv
