// SPDX-License-Identifier: GPL-2.0-only

#include "attempts.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::mpaodv
{
namespace
{

bool
IsUnicastData(const WifiMacHeader& header)
{
    return header.HasData() && !header.GetAddr1().IsGroup();
}

} // namespace

Attempts::Attempts(Ptr<WifiPhy> phy, Listener listener)
    : m_listener(std::move(listener))
{
    m_watches.Add(phy, "PhyTxPsduBegin", MakeCallback(&Attempts::NoteSent, this));
}

void
Attempts::NoteUnansweredRts(Mac48Address receiver)
{
    ++m_unansweredRtss[receiver];
}

uint32_t
Attempts::TakeUnansweredRtss(Mac48Address receiver)
{
    const auto count = m_unansweredRtss.extract(receiver);
    return count ? count.mapped() : 0;
}

void
Attempts::NoteSent(WifiConstPsduMap psdus, WifiTxVector, double)
{
    for (const auto& [station, psdu] : psdus)
    {
        for (const auto& mpdu : *psdu)
        {
            const auto& header = mpdu->GetHeader();
            if (IsUnicastData(header))
            {
                m_tried[mpdu->GetPacket()] += 1 + TakeUnansweredRtss(header.GetAddr1());
            }
            else if (header.IsMgt() || header.IsBlockAckReq())
            {
                TakeUnansweredRtss(header.GetAddr1());
            }
        }
    }
}

void
Attempts::End(const WifiMpdu& mpdu, bool acknowledged)
{
    const auto receiver = mpdu.GetHeader().GetAddr1();
    const auto tried = m_tried.extract(mpdu.GetPacket());
    const auto attempts =
        (tried ? tried.mapped() : 0) + (acknowledged ? 0 : TakeUnansweredRtss(receiver));
    if (attempts > 0 && IsUnicastData(mpdu.GetHeader()))
    {
        m_unreported.push_back({receiver, attempts, acknowledged});
        Simulator::ScheduleNow(&Attempts::Flush, this);
    }
}

void
Attempts::Flush()
{
    for (const auto& [receiver, attempts, acknowledged] : std::exchange(m_unreported, {}))
    {
        m_listener(receiver, attempts, acknowledged);
    }
}

} // namespace ns3::mpaodv
