// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-fault-helper.h"

#include "faults.h"

#include "ns3/integer.h"
#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/simulator.h"

namespace ns3
{
namespace
{

using mpaodv::Faults;

/// A selfish node's random stream is this plus its number. Scripts use far lower ones, and taking
/// the next free stream would change every random variable that is made afterwards.
constexpr int64_t FIRST_STREAM = int64_t(1) << 60;

/// The event comes after the node's initialisation, which was scheduled as the node was created.
void
Schedule(Ptr<Node> node, Time time, void (Faults::*method)())
{
    Simulator::ScheduleWithContext(node->GetId(), time - Now(), method, Faults::Of(node));
}

} // namespace

void
MpAodvFaultHelper::SwitchOff(const NodeContainer& nodes, Time from, Time until)
{
    NS_ABORT_MSG_UNLESS(Now() <= from && from < until,
                        "mpaodv: at " << Now().As(Time::S)
                                      << ", a node cannot be switched off from " << from.As(Time::S)
                                      << " until " << until.As(Time::S));
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        Faults::Of(*node)->hasOutages = true;
        Schedule(*node, from, &Faults::BeginOutage);
        if (until != Time::Max())
        {
            Schedule(*node, until, &Faults::EndOutage);
        }
    }
}

void
MpAodvFaultHelper::MakeSelfish(const NodeContainer& nodes, double share)
{
    NS_ABORT_MSG_UNLESS(share >= 0 && share <= 1,
                        "mpaodv: a node cannot drop a share of " << share << "; give 0 to 1");
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto faults = Faults::Of(*node);
        faults->selfishShare = share;
        faults->random = CreateObjectWithAttributes<UniformRandomVariable>(
            "Stream",
            IntegerValue(FIRST_STREAM + (*node)->GetId()));
        Schedule(*node, Now(), &Faults::FilterRouting);
    }
}

void
MpAodvFaultHelper::MakeBlackHole(const NodeContainer& nodes)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        Faults::Of(*node)->isBlackHole = true;
        Schedule(*node, Now(), &Faults::FilterRouting);
        // One of ours that is already running looks at its node again.
        if (auto ours = (*node)->GetObject<mpaodv::RoutingProtocol>())
        {
            ours->NotifyInterfaceUp(0);
        }
    }
}

} // namespace ns3
