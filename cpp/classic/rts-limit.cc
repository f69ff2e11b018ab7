// SPDX-License-Identifier: GPL-2.0-only

#include "rts-limit.h"

#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-timer.h"
#include "ns3/wifi-tx-vector.h"

namespace ns3::mpaodv
{
namespace
{

constexpr unsigned RTS_ATTEMPTS = 7;
constexpr unsigned DATA_ATTEMPTS = 4;

/// The unanswered RTSs in a row to one receiver.
struct Row : SimpleRefCount<Row>
{
    /// It outlives the traces that lead here.
    WifiRemoteStationManager* manager = nullptr;
    Mac48Address receiver;
    unsigned length = 0;

    void Acked(Ptr<const WifiMpdu>)
    {
        length = 0;
    }

    void TimedOut(uint8_t reason, Ptr<const WifiMpdu> frame, const WifiTxVector&)
    {
        const auto to = frame->GetHeader().GetAddr1();
        length = reason != WifiTxTimer::WAIT_CTS ? 0 : to == receiver ? length + 1 : 1;
        receiver = to;
        if (length == RTS_ATTEMPTS)
        {
            // The MAC is about to ask whether the data has attempts left.
            length = 0;
            manager->SetMaxSlrc(0);
            Simulator::ScheduleNow([manager = manager] { manager->SetMaxSlrc(DATA_ATTEMPTS); });
        }
    }
};

} // namespace

void
LimitRts(Ptr<WifiNetDevice> device)
{
    const auto mac = device->GetMac();
    UintegerValue limit;
    if (mac->GetAttributeFailSafe("FrameRetryLimit", limit))
    {
        return;
    }
    const auto row = Create<Row>();
    row->manager = PeekPointer(device->GetRemoteStationManager());
    mac->TraceConnectWithoutContext("AckedMpdu", MakeCallback(&Row::Acked, row));
    mac->TraceConnectWithoutContext("MpduResponseTimeout", MakeCallback(&Row::TimedOut, row));
}

} // namespace ns3::mpaodv
