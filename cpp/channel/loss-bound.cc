// SPDX-License-Identifier: GPL-2.0-only

#include "loss-bound.h"

#include "ns3/double.h"

#include <algorithm>
#include <cmath>
#include <typeinfo>

namespace ns3::mpaodv
{
namespace
{

/// The chance that fading lifts a frame above the bound.
constexpr double FADING_RISK = 1e-9;

/// A subclass may do anything, so only the very class counts.
template <typename Model>
bool
Is(const PropagationLossModel& model)
{
    return typeid(model) == typeid(Model);
}

double
Get(const PropagationLossModel& model, const char* attribute)
{
    DoubleValue value;
    model.GetAttribute(attribute, value);
    return value.Get();
}

/// Whether the power depends on the distance alone, and never rises with it.
bool
FallsWithDistance(const PropagationLossModel& model)
{
    const auto get = [&model](const char* attribute) { return Get(model, attribute); };
    if (Is<LogDistancePropagationLossModel>(model))
    {
        return get("Exponent") >= 0;
    }
    if (Is<ThreeLogDistancePropagationLossModel>(model))
    {
        return std::min({get("Exponent0"), get("Exponent1"), get("Exponent2")}) >= 0 &&
               get("ReferenceLoss") >= 0 && get("Distance0") <= get("Distance1") &&
               get("Distance1") <= get("Distance2");
    }
    return Is<FriisPropagationLossModel>(model) || Is<RangePropagationLossModel>(model);
}

/// The law of the two rays. Before their crossover, where the model uses Friis's, it gives more.
double
TwoRayGainDb(const PropagationLossModel& model, double distance, double height)
{
    const double antenna = height + std::abs(Get(model, "HeightAboveZ"));
    const double gain =
        40 * std::log10(antenna / distance) - 10 * std::log10(Get(model, "SystemLoss"));
    return distance <= Get(model, "MinDistance") ? std::max(gain, 0.0) : gain;
}

/// The gain has a gamma distribution. Its tail is bounded in Laurent and Massart, "Adaptive
/// estimation of a quadratic functional by model selection", Lemma 1.
double
NakagamiGainDb(const PropagationLossModel& model)
{
    const double shape = std::min({Get(model, "m0"), Get(model, "m1"), Get(model, "m2")});
    const double tail = -std::log(FADING_RISK) / shape;
    return 10 * std::log10(1 + std::sqrt(2 * tail) + tail);
}

} // namespace

std::optional<double>
LossBound::MostPowerDbm(Ptr<PropagationLossModel> chain,
                        double txPowerDbm,
                        double distance,
                        double height) const
{
    double power = txPowerDbm;
    bool fades = false;
    for (auto model = chain; model; model = model->GetNext())
    {
        if (const auto bounded = DynamicCast<BoundedLoss>(model))
        {
            power = bounded->MostPowerDbm(power, distance);
        }
        else if (FallsWithDistance(*model))
        {
            power = Alone(*model, power, distance);
        }
        else if (Is<TwoRayGroundPropagationLossModel>(*model))
        {
            power += TwoRayGainDb(*model, distance, height);
        }
        else if (Is<NakagamiPropagationLossModel>(*model) && !fades)
        {
            power += NakagamiGainDb(*model);
            fades = true;
        }
        else
        {
            return std::nullopt;
        }
    }
    return power;
}

double
LossBound::Alone(PropagationLossModel& model, double txPowerDbm, double distance) const
{
    // A model's own calculation is private, and the public one would draw from those that follow.
    const auto next = model.GetNext();
    model.SetNext(nullptr);
    m_receiver->SetPosition({distance, 0, 0});
    const double power = model.CalcRxPower(txPowerDbm, m_sender, m_receiver);
    model.SetNext(next);
    return power;
}

} // namespace ns3::mpaodv
