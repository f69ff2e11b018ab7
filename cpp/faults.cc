// SPDX-License-Identifier: GPL-2.0-only

#include "faults.h"

#include "fault-filter.h"
#include "mac-queues.h"
#include "radio-drain.h"
#include "radio-switch.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy.h"

#include <utility>

namespace ns3::mpaodv
{
namespace
{

std::vector<Ptr<WifiNetDevice>>
RadiosOf(Ptr<Node> node)
{
    std::vector<Ptr<WifiNetDevice>> radios;
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        if (auto radio = DynamicCast<WifiNetDevice>(node->GetDevice(i)))
        {
            radios.push_back(radio);
        }
    }
    return radios;
}

} // namespace

TypeId
Faults::GetTypeId()
{
    static TypeId tid = TypeId("ns3::MpAodvFaults")
                            .SetParent<Object>()
                            .SetGroupName("MpAodv")
                            .AddTraceSource("Switch",
                                            "The node's radios are switched on or off.",
                                            MakeTraceSourceAccessor(&Faults::switched),
                                            "ns3::MpAodvFaultHelper::SwitchTracedCallback")
                            .AddTraceSource("Drop",
                                            "The node drops a packet that it should forward.",
                                            MakeTraceSourceAccessor(&Faults::dropped),
                                            "ns3::MpAodvFaultHelper::DropTracedCallback");
    return tid;
}

Ptr<Faults>
Faults::Of(Ptr<Node> node)
{
    if (!node->GetObject<Faults>())
    {
        node->AggregateObject(CreateObject<Faults>());
    }
    return node->GetObject<Faults>();
}

void
Faults::BeginOutage()
{
    NS_ABORT_MSG_IF(RadiosOf(GetObject<Node>()).empty(),
                    "mpaodv: node " << GetObject<Node>()->GetId() << " has no radio to switch off");
    ++m_outages;
    SwitchOffBetweenFrames();
}

/// ns-3 aborts if the MAC answers a frame, a SIFS after it, through a radio that is off.
/// ns-3.48 also aborts at the next frame of a MAC that was switched off while it awaited an ACK.
void
Faults::SwitchOffBetweenFrames()
{
    if (m_outages == 0 || m_isOff)
    {
        return;
    }
    bool allOff = true;
    for (const auto& radio : RadiosOf(GetObject<Node>()))
    {
        auto phy = radio->GetPhy();
        if (phy->IsStateSleep())
        {
            phy->ResumeFromSleep();
        }
        const auto exchange = radio->GetMac()->GetFrameExchangeManager();
        const bool isBusy = phy->IsStateTx() || phy->IsStateSwitching() ||
                            exchange->GetWifiTxTimer().IsRunning() ||
                            Simulator::Now() <= phy->GetLastRxEndTime() + phy->GetSifs();
        if (!phy->IsStateOff() && !isBusy)
        {
            SwitchOffAndKeepFrames(radio);
        }
        allOff &= phy->IsStateOff();
    }
    if (!allOff)
    {
        Simulator::Schedule(MicroSeconds(10), &Faults::SwitchOffBetweenFrames, this);
        return;
    }
    m_isOff = true;
    switched(false);
}

void
Faults::EndOutage()
{
    if (--m_outages > 0)
    {
        return;
    }
    // The MAC may report these in a later event, which must find the node still off.
    for (const auto& radio : RadiosOf(GetObject<Node>()))
    {
        for (auto queue : MacQueues(radio->GetMac()))
        {
            queue->WipeAllExpiredMpdus();
        }
    }
    Simulator::ScheduleNow(&Faults::SwitchOn, this);
}

void
Faults::SwitchOn()
{
    if (m_outages > 0)
    {
        return;
    }
    if (std::exchange(m_isOff, false))
    {
        switched(true);
    }
    for (const auto& radio : RadiosOf(GetObject<Node>()))
    {
        const auto drain = radio->GetObject<RadioDrain>();
        if (radio->GetPhy()->IsStateOff() && !(drain && drain->IsEmpty()))
        {
            radio->GetPhy()->ResumeFromOff();
        }
    }
}

void
Faults::FilterRouting()
{
    if (!std::exchange(m_filters, true))
    {
        InstallFaultFilter(GetObject<Node>(), *this);
    }
}

bool
Faults::DropsAtRandom()
{
    return random && random->GetValue() < selfishShare;
}

} // namespace ns3::mpaodv
