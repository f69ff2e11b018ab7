// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_MEASURE_REPORTER_H
#define MPAODV_MEASURE_REPORTER_H

#include "ffi.h"
#include "mpaodv/rust/bridge/measure.rs.h"
#include "trail.h"

#include "ns3/simulator.h"

namespace ns3::mpaodv
{

/// One node's way to the observer. It passes over packets that have no trail.
struct Reporter
{
    /// The observer, told that what follows happens here and now.
    ffi::Observer* operator->() const
    {
        observer->MoveTo(node, Simulator::Now().GetNanoSeconds());
        return observer;
    }

    void Sent(Ptr<const Packet> packet, uint32_t flow) const
    {
        Mark(packet, (*this)->Sent(flow, packet->GetSize()));
    }

    /// Starts the trail of the packet with this number.
    void Mark(Ptr<const Packet> packet, uint32_t id) const
    {
        Trail trail;
        trail.id = id;
        trail.path = {node};
        trail.Mark(packet);
    }

    void Delivered(Ptr<const Packet> packet) const
    {
        if (auto trail = Trail::Of(packet))
        {
            (*this)->Delivered(trail->id, {trail->path.data(), trail->path.size()});
        }
    }

    void Dropped(Ptr<const Packet> packet, const std::string& reason) const
    {
        if (auto trail = Trail::Of(packet))
        {
            (*this)->Dropped(trail->id, reason);
        }
    }

    void Found(Ptr<const Packet> packet) const
    {
        if (auto trail = Trail::Of(packet))
        {
            (*this)->Found(trail->id);
        }
    }

    ffi::Observer* observer;
    uint32_t node;
};

} // namespace ns3::mpaodv

#endif // MPAODV_MEASURE_REPORTER_H
