// SPDX-License-Identifier: GPL-2.0-only

#include "unanswered.h"

#include "block-ack.h"

#include "ns3/uinteger.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::mpaodv
{

Unanswered::Unanswered(Ptr<WifiMac> mac)
    : m_mac(mac)
{
    // ns-3.44 brought this attribute, and stopped counting retries under Block Ack.
    UintegerValue limit;
    m_macCountsUnderBlockAck = !mac->GetAttributeFailSafe("FrameRetryLimit", limit);
    if (m_macCountsUnderBlockAck)
    {
        // A manager's own value cannot be read, so its default has to do.
        TypeId::AttributeInformation info;
        NS_ABORT_MSG_UNLESS(
            WifiRemoteStationManager::GetTypeId().LookupAttributeByName("MaxSsrc", &info),
            "mpaodv: this ns-3's MAC has no retry limit");
        limit.DeserializeFromString(info.initialValue->SerializeToString(info.checker),
                                    info.checker);
    }
    m_limit = limit.Get();
}

bool
Unanswered::Count(Mac48Address receiver, const WifiMacHeader* frame)
{
    auto& row = m_rows[receiver];
    ++row.attempts;
    if (frame && (m_macCountsUnderBlockAck || !BlockAck<>::CoversSent(m_mac, *frame)))
    {
        // While the MAC retries one frame, it knows its limit best: Minstrel has one of its own.
        row.firstFrame = row.firstFrame.value_or(frame->GetSequenceControl());
        if (row.firstFrame == frame->GetSequenceControl())
        {
            return false;
        }
    }
    return row.attempts >= m_limit;
}

void
Unanswered::Forget(Mac48Address receiver)
{
    m_rows.erase(receiver);
}

} // namespace ns3::mpaodv
