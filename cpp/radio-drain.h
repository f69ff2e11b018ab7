// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_RADIO_DRAIN_H
#define MPAODV_RADIO_DRAIN_H

#include "ns3/energy-source.h"
#include "ns3/mpaodv-compat.h"
#include "ns3/traced-callback.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-radio-energy-model.h"

#include <functional>

namespace ns3::mpaodv
{

/**
 * Drains an energy source as a WifiRadioEnergyModel does, and switches the radio off when it is
 * empty.
 *
 * That model supplies the states and the currents, but not the accounting. Its own leaves a timer
 * behind at every change of state. They fill the memory, and the first to fire stops the drain
 * while the radio goes on working.
 */
class RadioDrain : public compat::energy::DeviceEnergyModel
{
  public:
    /// Joules that count as none. A source aborts if rounding takes it below zero.
    static constexpr double EMPTY = 1e-6;

    static TypeId GetTypeId();

    /// Aggregates a drain to the device. `flat` is called once the radio is off.
    static void Attach(Ptr<WifiNetDevice> device,
                       Ptr<compat::energy::EnergySource> source,
                       std::function<void()> flat);

    bool IsEmpty() const
    {
        return m_empty;
    }

    void SetEnergySource(Ptr<compat::energy::EnergySource> source) override;
    double GetTotalEnergyConsumption() const override;
    void ChangeState(int state) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    void DoDispose() override;
    double DoGetCurrentA() const override;

    void PlanCheck();
    void Check();
    void SwitchOffBetweenFrames();

    Ptr<WifiRadioEnergyModel> m_model;
    Ptr<compat::energy::EnergySource> m_source;
    std::function<void()> m_flat;
    TracedCallback<> m_flatTrace;
    WifiPhyState m_state{WifiPhyState::IDLE};
    Time m_changedAt;
    bool m_empty{false};
    EventId m_check;
};

} // namespace ns3::mpaodv

#endif
