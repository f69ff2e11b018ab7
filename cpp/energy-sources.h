// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ENERGY_SOURCES_H
#define MPAODV_ENERGY_SOURCES_H

#include "ns3/energy-source.h"
#include "ns3/mpaodv-compat.h"
#include "ns3/node.h"

#include <vector>

namespace ns3::mpaodv
{

/// Each source once, of those that are aggregated to a node or to one of its devices, bare or in a
/// container, and of those that a WifiRadioEnergyModel drains for one of its radios.
std::vector<Ptr<compat::energy::EnergySource>> EnergySourcesOf(Ptr<Node> node);

} // namespace ns3::mpaodv

#endif
