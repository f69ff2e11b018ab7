// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_TRAIL_H
#define MPAODV_MEASURE_TRAIL_H

#include "ns3/packet.h"
#include "ns3/tag.h"

#include <optional>
#include <vector>

namespace ns3::mpaodv
{

/**
 * Marks a data packet for measurement. No protocol reads it, and it takes no time on the air.
 * ns-3's UID would not do: TCP's retransmissions share one, and so do copies on different paths.
 */
struct Trail : public Tag
{
    static TypeId GetTypeId();

    /// The packet's trail, if it is a data packet.
    static std::optional<Trail> Of(Ptr<const Packet> packet);

    /// Takes away its trail, if it has one.
    static void Erase(Ptr<const Packet> packet);

    /// Lets the trail outlast a Wi-Fi MAC's reassembly of fragments, which keeps only byte tags.
    /// Those cannot be removed, so this one is put on the headers that the next node strips.
    static void Secure(Ptr<const Packet> frame);

    /// Makes this the packet's trail.
    void Mark(Ptr<const Packet> packet) const;

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& stream) const override;

    uint32_t id = 0;            ///< the packet's number in the ledger
    std::vector<uint32_t> path; ///< the nodes that this copy has been at, the source first
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_TRAIL_H
