// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-classic-radio-helper.h"

#include "classic/backoff.h"
#include "classic/capture.h"
#include "classic/routing-first.h"
#include "classic/rts-limit.h"
#include "mac-queues.h"

#include "ns3/ipv4.h"
#include "ns3/node.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-header.h"
#include "ns3/wifi-net-device.h"

namespace ns3
{
namespace
{

constexpr double CAPTURE_DB = 10;
constexpr uint32_t QUEUE_PACKETS = 50;
/// ns-2's queue has no limit of time.
constexpr double QUEUE_WAIT_S = 60;

/// The ports are those of DSDV, AODV and OLSR.
bool
HasRoutingPort(Ptr<const Packet> payload, const Ipv4Header& header)
{
    UdpHeader udp;
    if (header.GetFragmentOffset() != 0 || payload->PeekHeader(udp) == 0)
    {
        return false;
    }
    const auto port = udp.GetDestinationPort();
    return port == 269 || port == 654 || port == 698;
}

} // namespace

void
MpAodvClassicRadioHelper::Install(const NetDeviceContainer& devices)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        NS_ABORT_MSG_UNLESS(device, "mpaodv: only a Wi-Fi device can be a classic radio");
        NS_ABORT_MSG_IF(device->GetMac()->GetQosSupported(),
                        "mpaodv: a classic radio has no QoS; use 802.11a, b, g or p without it");
        const auto ip = device->GetNode()->GetObject<Ipv4>();
        NS_ABORT_MSG_UNLESS(ip && ip->GetInterfaceForDevice(device) >= 0,
                            "mpaodv: assign the addresses before MpAodvClassicRadioHelper");

        device->GetRemoteStationManager()->SetRtsCtsThreshold(0);
        mpaodv::AlwaysBackOff(device->GetMac());
        mpaodv::LimitRts(device);
        mpaodv::ReceiveByCapture(device->GetPhy(), CAPTURE_DB);
        for (const auto& queue : mpaodv::MacQueues(device->GetMac()))
        {
            queue->SetMaxSize({QueueSizeUnit::PACKETS, QUEUE_PACKETS});
            queue->SetMaxDelay(Seconds(QUEUE_WAIT_S));
        }
        const auto trafficControl = device->GetNode()->GetObject<TrafficControlLayer>();
        if (trafficControl->GetRootQueueDiscOnDevice(device))
        {
            TrafficControlHelper().Uninstall(device);
        }
    }
    mpaodv::ServeRoutingFirst(devices, HasRoutingPort);
}

} // namespace ns3
