// SPDX-License-Identifier: GPL-2.0-only

#include "radio-drain.h"

#include "radio-switch.h"

#include "ns3/simulator.h"
#include "ns3/wifi-phy.h"

#include <algorithm>

namespace ns3::mpaodv
{

TypeId
RadioDrain::GetTypeId()
{
    static TypeId tid = TypeId("ns3::mpaodv::RadioDrain")
                            .SetParent<DeviceEnergyModel>()
                            .SetGroupName("MpAodv")
                            .AddTraceSource("Flat",
                                            "The battery is empty, and the radio off.",
                                            MakeTraceSourceAccessor(&RadioDrain::m_flatTrace),
                                            "ns3::TracedValueCallback::Void");
    return tid;
}

void
RadioDrain::Attach(Ptr<WifiNetDevice> device,
                   Ptr<compat::energy::EnergySource> source,
                   std::function<void()> flat)
{
    auto drain = CreateObject<RadioDrain>();
    device->AggregateObject(drain);
    drain->m_flat = std::move(flat);
    drain->m_model = CreateObject<WifiRadioEnergyModel>();
    auto listener = drain->m_model->GetPhyListener();
    listener->SetChangeStateCallback(MakeCallback(&RadioDrain::ChangeState, PeekPointer(drain)));
    device->GetPhy()->RegisterListener(listener);
    drain->SetEnergySource(source);
}

void
RadioDrain::SetEnergySource(Ptr<compat::energy::EnergySource> source)
{
    m_source = source;
    // A source that is made in the middle of a run would charge for the time before.
    source->UpdateEnergySource();
    source->AppendDeviceEnergyModel(this);
    PlanCheck();
}

double
RadioDrain::GetTotalEnergyConsumption() const
{
    return m_source->GetInitialEnergy() - m_source->GetRemainingEnergy();
}

void
RadioDrain::ChangeState(int state)
{
    m_source->UpdateEnergySource();
    m_state = static_cast<WifiPhyState>(state);
    m_changedAt = Simulator::Now();
    if (!m_empty)
    {
        PlanCheck();
    }
}

void
RadioDrain::HandleEnergyDepletion()
{
}

void
RadioDrain::HandleEnergyRecharged()
{
}

void
RadioDrain::HandleEnergyChanged()
{
}

void
RadioDrain::DoDispose()
{
    m_check.Cancel();
    m_source = nullptr;
    m_flat = nullptr;
    DeviceEnergyModel::DoDispose();
}

double
RadioDrain::DoGetCurrentA() const
{
    switch (m_empty ? WifiPhyState::OFF : m_state)
    {
    case WifiPhyState::IDLE:
        return m_model->GetIdleCurrentA();
    case WifiPhyState::CCA_BUSY:
        return m_model->GetCcaBusyCurrentA();
    case WifiPhyState::TX:
        return m_model->GetTxCurrentA();
    case WifiPhyState::RX:
        return m_model->GetRxCurrentA();
    case WifiPhyState::SWITCHING:
        return m_model->GetSwitchingCurrentA();
    case WifiPhyState::SLEEP:
        return m_model->GetSleepCurrentA();
    default:
        return 0;
    }
}

/// Makes sure of a check by the time at which the present current would empty the source.
void
RadioDrain::PlanCheck()
{
    constexpr double LONGEST_WAIT = 1e6; // seconds, so that a Time can hold it
    const double joules = std::max(m_source->GetRemainingEnergy() - EMPTY / 2, 0.0);
    const double watts = DoGetCurrentA() * m_source->GetSupplyVoltage();
    const auto wait = Seconds(joules < watts * LONGEST_WAIT ? joules / watts : LONGEST_WAIT);
    if (m_check.IsExpired() || wait < Simulator::GetDelayLeft(m_check))
    {
        m_check.Cancel();
        m_check = Simulator::Schedule(std::max(wait, TimeStep(1)), &RadioDrain::Check, this);
    }
}

void
RadioDrain::Check()
{
    m_empty = m_source->GetRemainingEnergy() <= EMPTY;
    if (m_empty)
    {
        SwitchOffBetweenFrames();
    }
    else
    {
        PlanCheck();
    }
}

/// ns-3 aborts if the MAC answers a frame, a SIFS after it, through a radio that is off. Nor can a
/// radio be switched off in its sleep.
void
RadioDrain::SwitchOffBetweenFrames()
{
    auto device = GetObject<WifiNetDevice>();
    auto phy = device->GetPhy();
    if (phy->IsStateSleep())
    {
        phy->ResumeFromSleep();
    }
    if (phy->IsStateTx() || phy->IsStateSwitching() ||
        Simulator::Now() <= m_changedAt + phy->GetSifs())
    {
        m_check = Simulator::Schedule(phy->GetSifs(), &RadioDrain::SwitchOffBetweenFrames, this);
        return;
    }
    if (!phy->IsStateOff())
    {
        SwitchOffAndKeepFrames(device);
    }
    m_flatTrace();
    m_flat();
}

} // namespace ns3::mpaodv
