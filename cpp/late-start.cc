// SPDX-License-Identifier: GPL-2.0-only

#include "late-start.h"

#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::mpaodv
{
namespace
{

void
InitializeNow(Ptr<Node> node)
{
    node->Initialize();
    auto control = node->GetObject<TrafficControlLayer>();
    for (uint32_t i = 0; control && i < node->GetNDevices(); ++i)
    {
        auto queue = control->GetRootQueueDiscOnDevice(node->GetDevice(i));
        if (queue && !queue->IsInitialized())
        {
            control->ScanDevices();
            queue->Initialize();
        }
    }
}

} // namespace

void
InitializeAdditions(Ptr<Node> node)
{
    if (node->IsInitialized())
    {
        Simulator::ScheduleWithContext(node->GetId(), Time(), &InitializeNow, node);
    }
}

} // namespace ns3::mpaodv
