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
};

/// Has each choice of the MAC checked once, however many frames come in that instant.
struct Watch : SimpleRefCount<Watch>
{
    /// It outlives the trace that leads here.
    Txop* txop = nullptr;
    Time checkAt;

    void Queued(Ptr<const WifiMpdu>)
    {
        // The MAC chooses later in this instant.
        const auto delay = NanoSeconds(1);
        if (txop->GetAccessStatus(0) == Txop::NOT_REQUESTED && checkAt != Simulator::Now() + delay)
        {
            checkAt = Simulator::Now() + delay;
            Simulator::Schedule(delay, &Backoff::DrawIfSkipped, Ptr<Txop>(txop));
        }
    }
};

} // namespace

void
AlwaysBackOff(Ptr<WifiMac> mac)
{
    if (const auto txop = mac->GetTxop())
    {
        const auto watch = Create<Watch>();
        watch->txop = PeekPointer(txop);
        txop->GetWifiMacQueue()->TraceConnectWithoutContext("Enqueue",
                                                            MakeCallback(&Watch::Queued, watch));
    }
}

} // namespace ns3::mpaodv
