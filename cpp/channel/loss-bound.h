// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_LOSS_BOUND_H
#define MPAODV_LOSS_BOUND_H

#include "ns3/constant-position-mobility-model.h"
#include "ns3/propagation-loss-model.h"

#include <optional>

namespace ns3::mpaodv
{

/// A loss model that says how strong a frame can be at most.
class BoundedLoss : public PropagationLossModel
{
  public:
    /// No frame is stronger at this distance or beyond. The models that follow are left out.
    virtual double MostPowerDbm(double txPowerDbm, double distance) const = 0;
};

/// Finds the greatest power that a chain of loss models can give.
class LossBound
{
  public:
    /// No frame is stronger at this distance or beyond, between nodes no further than `height`
    /// from z = 0. Random fading exceeds it once in 10^9 times at most.
    /// It is empty if the chain has a model whose strongest frame is not known.
    std::optional<double> MostPowerDbm(Ptr<PropagationLossModel> chain,
                                       double txPowerDbm,
                                       double distance,
                                       double height) const;

  private:
    /// The power that one model gives without those that follow it.
    double Alone(PropagationLossModel& model, double txPowerDbm, double distance) const;

    Ptr<MobilityModel> m_sender = CreateObject<ConstantPositionMobilityModel>();
    Ptr<MobilityModel> m_receiver = CreateObject<ConstantPositionMobilityModel>();
};

} // namespace ns3::mpaodv

#endif // MPAODV_LOSS_BOUND_H
