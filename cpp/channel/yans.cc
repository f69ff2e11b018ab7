// SPDX-License-Identifier: GPL-2.0-only

#include "yans.h"

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-utils.h"

namespace ns3::mpaodv::yans
{
namespace
{

// An explicit instantiation may name private members ([temp.spec]).
struct Members
{
    Radios YansWifiChannel::*radios;
    Ptr<PropagationLossModel> YansWifiChannel::*loss;
    Ptr<PropagationDelayModel> YansWifiChannel::*delay;
    void (*receive)(Ptr<YansWifiPhy>, Ptr<const WifiPpdu>, double);
};

Members Private();

template <auto... Member>
struct WayIn
{
    friend Members Private()
    {
        return {Member...};
    }
};

template struct WayIn<&YansWifiChannel::m_phyList,
                      &YansWifiChannel::m_loss,
                      &YansWifiChannel::m_delay,
                      &YansWifiChannel::Receive>;

// Later versions of ns-3 renamed the method.
template <typename Frame>
auto
WidthMhz(const Frame& frame) -> decltype(frame.GetTransmissionChannelWidth())
{
    return frame.GetTransmissionChannelWidth();
}

template <typename Frame>
auto
WidthMhz(const Frame& frame) -> decltype(frame.GetTxChannelWidth())
{
    return frame.GetTxChannelWidth();
}

} // namespace

const Radios&
RadiosOf(const YansWifiChannel& channel)
{
    return channel.*Private().radios;
}

const Ptr<PropagationLossModel>&
LossOf(const YansWifiChannel& channel)
{
    return channel.*Private().loss;
}

const Ptr<PropagationDelayModel>&
DelayOf(const YansWifiChannel& channel)
{
    return channel.*Private().delay;
}

double
WidthDb(const WifiPpdu& frame)
{
    return RatioToDb(WidthMhz(frame) / 20.0);
}

void
ScheduleArrival(const Ptr<YansWifiPhy>& radio,
                const Time& delay,
                const Ptr<const WifiPpdu>& frame,
                double powerDbm)
{
    const auto device = radio->GetDevice();
    const uint32_t node = device ? device->GetNode()->GetId() : Simulator::NO_CONTEXT;
    Simulator::ScheduleWithContext(node, delay, Private().receive, radio, frame, powerDbm);
}

} // namespace ns3::mpaodv::yans
