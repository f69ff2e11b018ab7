// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_WHEREABOUTS_H
#define MPAODV_WHEREABOUTS_H

#include "mpaodv/rust/bridge/space.rs.h"
#include "watches.h"

#include "ns3/mobility-model.h"

#include <vector>

namespace ns3::mpaodv
{

/// Keeps Rust's spatial index told of where some nodes are. They are numbered as they are given.
class Whereabouts
{
  public:
    using Models = std::vector<Ptr<MobilityModel>>;

    /// `plainWaypoints` promises that a WaypointMobilityModel only follows the waypoints that it
    /// has, and announces each on time.
    Whereabouts(Models models, bool plainWaypoints);

    const Models& GetModels() const
    {
        return m_models;
    }

    /// Looks at the nodes that do not announce their turns. It must precede the two below.
    void Poll();
    /// No node is further from z = 0.
    double Height() const;
    /// All nodes within reach of a place, and a few more, in rising order.
    rust::Vec<uint32_t> Near(const Vector& place, double reach);

  private:
    static void OnCourseChange(Whereabouts* self, uint32_t node, Ptr<const MobilityModel>);
    mpaodv_ffi::Motion MotionOf(uint32_t node) const;
    void Steer(uint32_t node);
    void Survey(double reach);

    Models m_models;
    std::vector<bool> m_announces;
    std::vector<uint32_t> m_silent;
    rust::Box<mpaodv_ffi::Space> m_space = mpaodv_ffi::survey({}, 0, 0);
    Watches m_watches;
};

} // namespace ns3::mpaodv

#endif // MPAODV_WHEREABOUTS_H
