// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_BOUND_DEVICE_TAG_H
#define MPAODV_BOUND_DEVICE_TAG_H

#include "ns3/tag.h"

namespace ns3::mpaodv
{

/// A socket's bound interface, for when its packet comes back through the loopback device or from
/// the MAC. Only the packet's source reads it.
struct BoundDeviceTag : public Tag
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::mpaodv::BoundDeviceTag")
                                .SetParent<Tag>()
                                .SetGroupName("MpAodv")
                                .AddConstructor<BoundDeviceTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(interface);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(interface);
    }

    void Deserialize(TagBuffer buffer) override
    {
        interface = buffer.ReadU32();
    }

    void Print(std::ostream& stream) const override
    {
        stream << "interface=" << interface;
    }

    int32_t interface {
        - 1
    };
};

} // namespace ns3::mpaodv

#endif
