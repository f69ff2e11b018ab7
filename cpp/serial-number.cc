// SPDX-License-Identifier: GPL-2.0-only

#include "serial-number.h"

#include "byte-tags.h"

#include "ns3/tag.h"

#include <array>

namespace ns3::mpaodv
{
namespace
{

/// An application that passes a packet on leaves the tags of its earlier datagrams on it.
constexpr unsigned MOST_OLD_TAGS = 16;

/// The header fields that show which datagram a tag was meant for.
using Owner = std::array<uint32_t, 3>;

Owner
OwnerOf(const Ipv4Header& header)
{
    return {header.GetSource().Get(),
            header.GetDestination().Get(),
            uint32_t{header.GetProtocol()} << 16 | header.GetIdentification()};
}

struct SerialNumberTag : public Tag
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::mpaodv::SerialNumberTag")
                                .SetParent<Tag>()
                                .SetGroupName("MpAodv")
                                .AddConstructor<SerialNumberTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(owner) + sizeof(serial);
    }

    void Serialize(TagBuffer buffer) const override
    {
        for (auto word : owner)
        {
            buffer.WriteU32(word);
        }
        buffer.WriteU64(serial);
    }

    void Deserialize(TagBuffer buffer) override
    {
        for (auto& word : owner)
        {
            word = buffer.ReadU32();
        }
        serial = buffer.ReadU64();
    }

    void Print(std::ostream& stream) const override
    {
        stream << "serial=" << serial;
    }

    Owner owner{};
    uint64_t serial{0};
};

/// Oldest first.
template <typename Visit>
void
ForEachTag(const Packet& packet, Visit visit)
{
    for (auto tags = packet.GetByteTagIterator(); tags.HasNext();)
    {
        if (const auto item = tags.Next(); item.GetTypeId() == SerialNumberTag::GetTypeId())
        {
            SerialNumberTag tag;
            item.GetTag(tag);
            visit(tag);
        }
    }
}

} // namespace

void
AddSerialNumber(Packet& payload, const Ipv4Header& header, uint32_t node, uint64_t count)
{
    unsigned old = 0;
    ForEachTag(payload, [&](const auto&) { ++old; });
    if (old >= MOST_OLD_TAGS)
    {
        RemoveByteTags(payload, SerialNumberTag::GetTypeId().GetName());
    }
    SerialNumberTag tag;
    tag.owner = OwnerOf(header);
    tag.serial = uint64_t{node} << 40 | count;
    payload.AddByteTag(tag);
}

std::optional<uint64_t>
FindSerialNumber(const Packet& payload, const Ipv4Header& header)
{
    std::optional<uint64_t> serial;
    ForEachTag(payload, [&, owner = OwnerOf(header)](const auto& tag) {
        if (tag.owner == owner)
        {
            serial = tag.serial;
        }
    });
    return serial;
}

uint64_t
SerialNumberOf(const Packet& payload, const Ipv4Header& header)
{
    const uint64_t fallback = 1ULL << 63 | payload.GetUid() << 16 | header.GetIdentification();
    return FindSerialNumber(payload, header).value_or(fallback);
}

} // namespace ns3::mpaodv
