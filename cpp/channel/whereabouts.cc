// SPDX-License-Identifier: GPL-2.0-only

#include "whereabouts.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/gauss-markov-mobility-model.h"
#include "ns3/random-direction-2d-mobility-model.h"
#include "ns3/random-walk-2d-mobility-model.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/steady-state-random-waypoint-mobility-model.h"
#include "ns3/waypoint-mobility-model.h"

#include <typeinfo>

namespace ns3::mpaodv
{
namespace
{

/// A subclass may do anything, so only the very class counts.
template <typename... Model>
bool
IsOneOf(const MobilityModel& model)
{
    return (... || (typeid(model) == typeid(Model)));
}

/// Whether it goes straight, at one speed, from each `CourseChange` to the next.
bool
AnnouncesTurns(const MobilityModel& model, bool plainWaypoints)
{
    return (plainWaypoints && IsOneOf<WaypointMobilityModel>(model)) ||
           IsOneOf<ConstantPositionMobilityModel,
                   ConstantVelocityMobilityModel,
                   GaussMarkovMobilityModel,
                   RandomDirection2dMobilityModel,
                   RandomWalk2dMobilityModel,
                   RandomWaypointMobilityModel,
                   SteadyStateRandomWaypointMobilityModel>(model);
}

int64_t
NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

} // namespace

Whereabouts::Whereabouts(Models models, bool plainWaypoints)
    : m_models(std::move(models))
{
    for (const auto& model : m_models)
    {
        const uint32_t node = m_announces.size();
        m_announces.push_back(AnnouncesTurns(*model, plainWaypoints));
        if (m_announces.back())
        {
            m_watches.Add(model, "CourseChange", MakeBoundCallback(&OnCourseChange, this, node));
        }
        else
        {
            m_silent.push_back(node);
        }
    }
    Survey(0);
}

void
Whereabouts::Poll()
{
    for (const auto node : m_silent)
    {
        Steer(node);
    }
}

double
Whereabouts::Height() const
{
    return m_space->Highest(NowNs());
}

rust::Vec<uint32_t>
Whereabouts::Near(const Vector& place, double reach)
{
    if (!m_space->Serves(reach, NowNs()))
    {
        Survey(reach);
    }
    return m_space->Near({place.x, place.y, place.z}, reach, NowNs());
}

void
Whereabouts::OnCourseChange(Whereabouts* self, uint32_t node, Ptr<const MobilityModel>)
{
    self->Steer(node);
}

mpaodv_ffi::Motion
Whereabouts::MotionOf(uint32_t node) const
{
    // The position comes first, because asking for it brings the velocity up to date.
    const Vector place = m_models[node]->GetPosition();
    const Vector velocity = m_announces[node] ? m_models[node]->GetVelocity() : Vector();
    return {{place.x, place.y, place.z}, {velocity.x, velocity.y, velocity.z}};
}

void
Whereabouts::Steer(uint32_t node)
{
    const auto motion = MotionOf(node);
    m_space->Steer(node, motion, NowNs());
}

void
Whereabouts::Survey(double reach)
{
    std::vector<mpaodv_ffi::Motion> motions;
    for (uint32_t node = 0; node < m_models.size(); ++node)
    {
        motions.push_back(MotionOf(node));
    }
    m_space = mpaodv_ffi::survey({motions.data(), motions.size()}, reach, NowNs());
}

} // namespace ns3::mpaodv
