// SPDX-License-Identifier: GPL-2.0-only

#include "energy-sources.h"

#include "ns3/energy-source-container.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-radio-energy-model.h"

#include <algorithm>

namespace ns3::mpaodv
{
namespace
{

using compat::energy::EnergySource;
using compat::energy::EnergySourceContainer;
using Sources = std::vector<Ptr<EnergySource>>;

// GenericBatteryModelHelper attaches its sources to nothing. The only way to one leads from the
// radio through two private members, which an explicit instantiation may name ([temp.spec]).
using ModelMember = Ptr<WifiRadioEnergyModel> WifiPhy::*;
using SourceMember = Ptr<EnergySource> WifiRadioEnergyModel::*;
ModelMember ModelOfPhy();
SourceMember SourceOfModel();

template <ModelMember Model, SourceMember Source>
struct WayToSource
{
    friend ModelMember ModelOfPhy()
    {
        return Model;
    }

    friend SourceMember SourceOfModel()
    {
        return Source;
    }
};

template struct WayToSource<&WifiPhy::m_wifiRadioEnergyModel, &WifiRadioEnergyModel::m_source>;

Ptr<EnergySource>
SourceOf(const WifiPhy& phy)
{
    const auto& model = phy.*ModelOfPhy();
    return model ? (*model).*SourceOfModel() : nullptr;
}

void
Add(Ptr<EnergySource> source, Sources& sources)
{
    if (source && std::find(sources.begin(), sources.end(), source) == sources.end())
    {
        sources.push_back(source);
    }
}

void
AddAggregates(const Object& owner, Sources& sources)
{
    for (auto aggregates = owner.GetAggregateIterator(); aggregates.HasNext();)
    {
        const auto object = ConstCast<Object>(aggregates.Next());
        Add(DynamicCast<EnergySource>(object), sources);
        const auto container = DynamicCast<EnergySourceContainer>(object);
        for (uint32_t i = 0; container && i < container->GetN(); ++i)
        {
            Add(container->Get(i), sources);
        }
    }
}

} // namespace

Sources
EnergySourcesOf(Ptr<Node> node)
{
    Sources sources;
    AddAggregates(*node, sources);
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        AddAggregates(*node->GetDevice(i), sources);
        if (const auto radio = DynamicCast<WifiNetDevice>(node->GetDevice(i)))
        {
            for (uint8_t link = 0; link < radio->GetNPhys(); ++link)
            {
                Add(SourceOf(*radio->GetPhy(link)), sources);
            }
        }
    }
    return sources;
}

} // namespace ns3::mpaodv
