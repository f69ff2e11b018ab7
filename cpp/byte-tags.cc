// SPDX-License-Identifier: GPL-2.0-only

#include "byte-tags.h"

#include "ns3/tag.h"

#include <memory>

namespace ns3::mpaodv
{

void
RemoveByteTags(Packet& packet, const std::string& type)
{
    const auto original = packet.Copy();
    packet.RemoveAllByteTags();
    for (auto tags = original->GetByteTagIterator(); tags.HasNext();)
    {
        const auto item = tags.Next();
        if (item.GetTypeId().GetName() != type && item.GetTypeId().HasConstructor())
        {
            const std::unique_ptr<ObjectBase> tag(item.GetTypeId().GetConstructor()());
            item.GetTag(dynamic_cast<Tag&>(*tag));
            packet.AddByteTag(dynamic_cast<Tag&>(*tag), item.GetStart(), item.GetEnd());
        }
    }
}

} // namespace ns3::mpaodv
