// SPDX-License-Identifier: GPL-2.0-only

#include "radio-switch.h"

#include "mac-queues.h"

#include "ns3/wifi-phy.h"

#include <vector>

namespace ns3::mpaodv
{

void
SwitchOffAndKeepFrames(Ptr<WifiNetDevice> device)
{
    using Queue = Ptr<WifiMacQueue>;
    std::vector<std::pair<Queue, Ptr<WifiMpdu>>> frames;
    std::vector<std::pair<Queue, Callback<void, Ptr<const WifiMpdu>>>> watched;
    for (auto queue : MacQueues(device->GetMac()))
    {
        queue->WipeAllExpiredMpdus();
        watched.emplace_back(queue, [queue, &frames](Ptr<const WifiMpdu> mpdu) {
            frames.emplace_back(queue, Create<WifiMpdu>(mpdu->GetPacket(), mpdu->GetHeader()));
        });
        queue->TraceConnectWithoutContext("DropAfterDequeue", watched.back().second);
    }
    device->GetPhy()->SetOffMode();
    for (const auto& [queue, callback] : watched)
    {
        // ns-3.48 no longer empties them, and a frame that awaits its ACK would then never expire.
        queue->Flush();
        queue->TraceDisconnectWithoutContext("DropAfterDequeue", callback);
    }
    for (const auto& [queue, frame] : frames)
    {
        queue->Enqueue(frame);
    }
}

} // namespace ns3::mpaodv
