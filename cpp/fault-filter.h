// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_FAULT_FILTER_H
#define MPAODV_FAULT_FILTER_H

#include "faults.h"

namespace ns3::mpaodv
{

/// Has a node drop data as its faults say, whatever its routing. That must have been initialised.
void InstallFaultFilter(Ptr<Node> node, Faults& faults);

} // namespace ns3::mpaodv

#endif
