// SPDX-License-Identifier: GPL-2.0-only

#include "channel-index.h"

#include "ns3/wifi-ppdu.h"

#include <algorithm>
#include <limits>
#include <typeinfo>

namespace ns3::mpaodv
{
namespace
{

/// The reach grows by this factor until it is enough.
constexpr double REACH_STEP = 1.02;
/// A frame that is noticed this many metres away is taken to reach everybody.
constexpr double MOST_REACH = 1e7;
/// More than rounding can add to a power.
constexpr double ROUNDING_DB = 1e-6;

/// Another delay model may draw a random number for each radio.
bool
DrawsNothing(const PropagationDelayModel& delay)
{
    return typeid(delay) == typeid(ConstantSpeedPropagationDelayModel);
}

} // namespace

TypeId
ChannelIndex::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::mpaodv::channel::ChannelIndex").SetParent<Object>().SetGroupName("MpAodv");
    return tid;
}

Ptr<ChannelIndex>
ChannelIndex::Of(Ptr<YansWifiChannel> channel)
{
    auto index = channel->GetObject<ChannelIndex>();
    if (!index)
    {
        index = CreateObject<ChannelIndex>();
        index->m_channel = PeekPointer(channel);
        channel->AggregateObject(index);
    }
    return index;
}

void
ChannelIndex::AssumeNoChanges()
{
    m_noChanges = true;
}

bool
ChannelIndex::Send(const YansWifiPhy& sender, const Ptr<const WifiPpdu>& frame, double txPowerDbm)
{
    const auto& loss = yans::LossOf(*m_channel);
    const auto& delay = yans::DelayOf(*m_channel);
    if (!loss || !delay || !DrawsNothing(*delay) || !m_bound.MostPowerDbm(loss, 0, 1, 0) ||
        !ReviewRadios())
    {
        return false;
    }
    m_whereabouts->Poll();
    const double widthDb = yans::WidthDb(*frame);
    if (!ExtendReach(txPowerDbm, m_keenestDbm + widthDb - ROUNDING_DB))
    {
        return false;
    }

    const auto from = sender.GetMobility();
    for (const auto number : m_whereabouts->Near(from->GetPosition(), m_reach))
    {
        const auto& radio = yans::RadiosOf(*m_channel)[number];
        if (PeekPointer(radio) == &sender || radio->GetChannelNumber() != sender.GetChannelNumber())
        {
            continue;
        }
        const auto& to = m_whereabouts->GetModels()[number];
        const double powerDbm = loss->CalcRxPower(txPowerDbm, from, to);
        // The channel makes the same test on arrival.
        if (!(powerDbm + radio->GetRxGain() < radio->GetRxSensitivity() + widthDb))
        {
            yans::ScheduleArrival(radio, delay->GetDelay(from, to), frame, powerDbm);
        }
    }
    return true;
}

bool
ChannelIndex::ReviewRadios()
{
    const auto& radios = yans::RadiosOf(*m_channel);
    bool same = m_whereabouts && m_whereabouts->GetModels().size() == radios.size();
    if (same && m_noChanges)
    {
        return true;
    }
    m_keenestDbm = std::numeric_limits<double>::infinity();
    for (size_t number = 0; number < radios.size(); ++number)
    {
        const auto& radio = *radios[number];
        m_keenestDbm = std::min(m_keenestDbm, radio.GetRxSensitivity() - radio.GetRxGain());
        same = same && radio.GetMobility() == m_whereabouts->GetModels()[number];
    }
    if (same)
    {
        return true;
    }
    m_whereabouts.reset();
    Whereabouts::Models models;
    for (const auto& radio : radios)
    {
        models.push_back(radio->GetMobility());
        if (!models.back())
        {
            return false;
        }
    }
    m_whereabouts.emplace(std::move(models), m_noChanges);
    return true;
}

bool
ChannelIndex::ExtendReach(double txPowerDbm, double noticedDbm)
{
    const auto& loss = yans::LossOf(*m_channel);
    for (; m_reach < MOST_REACH; m_reach *= REACH_STEP)
    {
        const auto most = m_bound.MostPowerDbm(loss, txPowerDbm, m_reach, m_whereabouts->Height());
        if (most && *most < noticedDbm)
        {
            return true;
        }
    }
    return false;
}

void
ChannelIndex::DoDispose()
{
    m_whereabouts.reset();
    Object::DoDispose();
}

} // namespace ns3::mpaodv
