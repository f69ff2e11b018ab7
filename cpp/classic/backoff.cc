// SPDX-License-Identifier: GPL-2.0-only

#include "backoff.h"

#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"

namespace ns3::mpaodv
{
namespace
{

/// Names the protected methods, so that the backoff comes from the MAC's own random stream.
struct Backoff : Txop
{
    /// Adds a backoff if the MAC has chosen to wait only until the end of a DIFS.
    static void DrawIfSkipped(Ptr<Txop> owner)
    {
        auto& txop = *owner;
        const auto difsEnd = (txop.*&Backoff::GetBackoffStart)(0);
        if ((txop.*&Backoff::GetBackoffSlots)(0) == 0 && difsEnd > Simulator::Now())
        {
            (txop.*&Backoff::GenerateBackoff)(0);
            (txop.*&Backoff::UpdateBackoffSlotsNow)(0, difsEnd, 0);
        }
    }

    static void Queued(Txop* txop, Ptr<const WifiMpdu>)
    {
        if (txop->GetAccessStatus(0) == NOT_REQUESTED)
        {
            // The MAC chooses later in this instant.
            Simulator::Schedule(NanoSeconds(1), &DrawIfSkipped, Ptr<Txop>(txop));
        }
    }
};

} // namespace

void
AlwaysBackOff(Ptr<WifiMac> mac)
{
    if (const auto txop = mac->GetTxop())
    {
        txop->GetWifiMacQueue()->TraceConnectWithoutContext(
            "Enqueue",
            MakeBoundCallback(&Backoff::Queued, PeekPointer(txop)));
    }
}

} // namespace ns3::mpaodv
