// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-battery-helper.h"

#include "energy-sources.h"
#include "radio-drain.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/node-list.h"

#include <cmath>
#include <limits>

namespace ns3
{

using mpaodv::RadioDrain;

void
MpAodvBatteryHelper::SetDepletionCallback(Callback<void, Ptr<Node>> callback)
{
    m_depleted = callback;
}

void
MpAodvBatteryHelper::Install(Ptr<NetDevice> device, double joules) const
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    NS_ABORT_MSG_UNLESS(wifi, "mpaodv: only a Wi-Fi device can have a battery");
    NS_ABORT_MSG_UNLESS(std::isfinite(joules) && joules >= 0,
                        "mpaodv: a battery cannot hold " << joules << " J");
    auto node = wifi->GetNode();
    NS_ABORT_MSG_IF(wifi->GetObject<RadioDrain>(),
                    "mpaodv: the device of node " << node->GetId() << " has a battery already");

    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(joules));
    battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0));
    RadioDrain::Attach(wifi, battery.Install(node).Get(0), [id = node->GetId(), tell = m_depleted] {
        auto node = NodeList::GetNode(id);
        if (!tell.IsNull() && GetRemainingJoules(node) == 0)
        {
            tell(node);
        }
    });
}

void
MpAodvBatteryHelper::Install(const NetDeviceContainer& devices, double joules) const
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        Install(devices.Get(i), joules);
    }
}

double
MpAodvBatteryHelper::GetRemainingJoules(Ptr<Node> node)
{
    const auto sources = mpaodv::EnergySourcesOf(node);
    if (sources.empty())
    {
        return std::numeric_limits<double>::infinity();
    }
    double joules = 0;
    for (const auto& source : sources)
    {
        const double left = source->GetRemainingEnergy();
        joules += left > RadioDrain::EMPTY ? left : 0;
    }
    return joules;
}

} // namespace ns3
