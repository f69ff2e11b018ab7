// SPDX-License-Identifier: GPL-2.0-only

#include "propagation.h"

#include "channel/loss-bound.h"
#include "mpaodv/rust/bridge/scenario.rs.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"

#include <unordered_map>

namespace ns3::mpaodv::scenario
{
namespace
{

/// Far above the streams of the other layers, so that fading moves none of them.
constexpr int64_t FADING_STREAM = int64_t{1} << 40;

Ptr<PropagationLossModel>
CreateLoss(const Loss& loss)
{
    if (loss.model == "friis")
    {
        auto friis = CreateObject<FriisPropagationLossModel>();
        friis->SetFrequency(loss.frequency_hz);
        return friis;
    }
    if (loss.model == "log-distance")
    {
        auto logDistance = CreateObject<LogDistancePropagationLossModel>();
        logDistance->SetPathLossExponent(loss.exponent);
        logDistance->SetReference(1, loss.first_metre_db);
        return logDistance;
    }
    auto twoRay = CreateObject<TwoRayGroundPropagationLossModel>();
    twoRay->SetFrequency(loss.frequency_hz);
    twoRay->SetHeightAboveZ(loss.antenna_height_m);
    return twoRay;
}

/// One of ns-3's models, told only the distance. Two-ray would take a node's height for its
/// antenna's, and reach further than the range.
class MeanLoss
{
  public:
    explicit MeanLoss(const Loss& loss)
        : m_model(CreateLoss(loss))
    {
    }

    double PowerDbm(double txPowerDbm, double distance) const
    {
        m_receiver->SetPosition({distance, 0, 0});
        return m_model->CalcRxPower(txPowerDbm, m_sender, m_receiver);
    }

  private:
    Ptr<PropagationLossModel> m_model;
    Ptr<MobilityModel> m_sender = CreateObject<ConstantPositionMobilityModel>();
    Ptr<MobilityModel> m_receiver = CreateObject<ConstantPositionMobilityModel>();
};

/// The mean loss, and what Rust adds to it for a link.
class LinkLoss : public BoundedLoss
{
  public:
    explicit LinkLoss(const Radio& radio)
        : m_mean(radio.loss),
          m_air(*radio.air)
    {
    }

    double MostPowerDbm(double txPowerDbm, double distance) const override
    {
        return m_mean.PowerDbm(txPowerDbm, distance) + m_air.MostGainDb();
    }

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        const auto from = a->GetPosition();
        const auto to = b->GetPosition();
        return m_mean.PowerDbm(txPowerDbm, CalculateDistance(from, to)) +
               m_air.GainDb({NodeOf(a), NodeOf(b)},
                            {from.x, from.y, from.z},
                            {to.x, to.y, to.z},
                            Simulator::Now().GetNanoSeconds());
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    /// A search of the aggregated objects would be too slow for every frame.
    uint32_t NodeOf(const Ptr<MobilityModel>& mobility) const
    {
        auto [entry, isNew] = m_nodes.try_emplace(PeekPointer(mobility));
        if (isNew)
        {
            entry->second = mobility->GetObject<Node>()->GetId();
        }
        return entry->second;
    }

    MeanLoss m_mean;
    const Air& m_air;
    mutable std::unordered_map<const MobilityModel*, uint32_t> m_nodes;
};

} // namespace

double
MeanPowerDbm(const Radio& radio, double distance)
{
    return MeanLoss(radio.loss).PowerDbm(radio.tx_power_dbm, distance);
}

Ptr<YansWifiChannel>
CreateChannel(const Radio& radio)
{
    auto loss = CreateObject<LinkLoss>(radio);
    if (radio.frame_fading_m > 0)
    {
        auto fading = CreateObject<NakagamiPropagationLossModel>();
        for (auto shape : {"m0", "m1", "m2"})
        {
            fading->SetAttribute(shape, DoubleValue(radio.frame_fading_m));
        }
        fading->AssignStreams(FADING_STREAM);
        loss->SetNext(fading);
    }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

} // namespace ns3::mpaodv::scenario
