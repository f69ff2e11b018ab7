// SPDX-License-Identifier: GPL-2.0-only

#include "trail.h"

namespace ns3::mpaodv
{

TypeId
Trail::GetTypeId()
{
    static TypeId tid = TypeId("ns3::mpaodv::Trail").SetParent<Tag>().AddConstructor<Trail>();
    return tid;
}

std::optional<Trail>
Trail::Of(Ptr<const Packet> packet)
{
    Trail trail;
    const bool found = packet->PeekPacketTag(trail) || packet->FindFirstMatchingByteTag(trail);
    return found ? std::optional(trail) : std::nullopt;
}

void
Trail::Erase(Ptr<const Packet> packet)
{
    Trail old;
    ConstCast<Packet>(packet)->RemovePacketTag(old);
}

void
Trail::Secure(Ptr<const Packet> frame)
{
    constexpr uint32_t LLC_AND_IP_HEADERS = 8 + 20;
    if (Trail trail; frame->PeekPacketTag(trail))
    {
        frame->AddByteTag(trail, 0, LLC_AND_IP_HEADERS);
    }
}

void
Trail::Mark(Ptr<const Packet> packet) const
{
    // ReplacePacketTag would write a longer tag into the room of the shorter.
    Erase(packet);
    packet->AddPacketTag(*this);
}

TypeId
Trail::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
Trail::GetSerializedSize() const
{
    return sizeof(uint32_t) * (2 + path.size());
}

void
Trail::Serialize(TagBuffer buffer) const
{
    buffer.WriteU32(id);
    buffer.WriteU32(path.size());
    for (auto node : path)
    {
        buffer.WriteU32(node);
    }
}

void
Trail::Deserialize(TagBuffer buffer)
{
    id = buffer.ReadU32();
    path.resize(buffer.ReadU32());
    for (auto& node : path)
    {
        node = buffer.ReadU32();
    }
}

void
Trail::Print(std::ostream& stream) const
{
    stream << "id=" << id;
}

} // namespace ns3::mpaodv
