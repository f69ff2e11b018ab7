// SPDX-License-Identifier: GPL-2.0-only

// ns-3 asks three models about a frame: as it begins, when another overlaps it, and as it ends.

#include "capture.h"

#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/frame-capture-model.h"
#include "ns3/interference-helper.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-utils.h"

#include <algorithm>
#include <limits>

namespace ns3::mpaodv
{
namespace
{

/// The fate of the frame that the radio is receiving.
struct Ending : ErrorModel
{
    Mac48Address address;
    /// The model that the radio had before, if any.
    Ptr<ErrorModel> earlier;
    bool isLost = false;
    /// Whether it is an RTS or a CTS for this radio, which should send in return.
    bool invites = false;
    /// Whether a sensed frame has overlapped it, however weakly.
    bool isOverlapped = false;
    /// When the sensed frames end that began during another.
    Time overlapsEnd;
    /// When those of them end that collided with it.
    Time collisionsEnd;

    void Began(Ptr<const Packet> frame, RxPowerWattPerChannelBand)
    {
        WifiMacHeader header;
        frame->PeekHeader(header);
        invites = (header.IsRts() || header.IsCts()) && header.GetAddr1() == address;
        isOverlapped = Simulator::Now() < overlapsEnd;
        isLost |= Simulator::Now() < collisionsEnd;
    }

    /// ns-2 defers for the whole of a frame that it ignores, and so leaves an invitation
    /// unanswered.
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        return (earlier && earlier->IsCorrupt(frame)) || isLost || (invites && isOverlapped);
    }

    void DoReset() override
    {
    }
};

struct Beginning : PreambleDetectionModel
{
    Ptr<Ending> ending;
    double margin = 1;
    Ptr<PreambleDetectionModel> sensed;
    /// Null if every frame is strong enough.
    Ptr<PreambleDetectionModel> decoded;

    /// Only those two models know the unit of `power`, which depends on the version of ns-3.
    bool IsPreambleDetected(double power, double snr, double width) const override
    {
        const bool isDecoded = !decoded || decoded->IsPreambleDetected(power, snr, width);
        ending->isLost = !isDecoded || snr < margin;
        return isDecoded || sensed->IsPreambleDetected(power, snr, width);
    }
};

// Later versions of ns-3 renamed the method.
template <typename Signal>
auto
Watts(const Signal& signal) -> decltype(signal.GetRxPowerW())
{
    return signal.GetRxPowerW();
}

template <typename Signal>
auto
Watts(const Signal& signal) -> decltype(signal.GetRxPower())
{
    return signal.GetRxPower();
}

struct Overlap : FrameCaptureModel
{
    Ptr<Ending> ending;
    double margin = 1;
    double sensedWatts = 0;

    bool IsInCaptureWindow(Time) const override
    {
        return true;
    }

    /// The radio never turns to the later frame, however strong that is.
    bool CaptureNewFrame(Ptr<Event> first, Ptr<Event> later) const override
    {
        const bool collides = Watts(*first) < margin * Watts(*later);
        ending->isLost |= collides;
        if (Watts(*later) >= sensedWatts)
        {
            ending->isOverlapped = true;
            ending->overlapsEnd = std::max(ending->overlapsEnd, later->GetEndTime());
            if (collides)
            {
                ending->collisionsEnd =
                    std::max({ending->collisionsEnd, first->GetEndTime(), later->GetEndTime()});
            }
        }
        return false;
    }
};

} // namespace

void
ReceiveByCapture(Ptr<WifiPhy> phy, double marginDb)
{
    // ns-3 takes this threshold to be for 20 MHz, and lowers it in a narrower channel.
    const double sensedDbm =
        phy->GetCcaSensitivityThreshold() + RatioToDb(std::min(phy->GetChannelWidth() / 20.0, 1.0));

    PointerValue detection;
    phy->GetAttribute("PreambleDetectionModel", detection);
    const auto beginning = CreateObject<Beginning>();
    beginning->decoded = detection.Get<PreambleDetectionModel>();
    beginning->sensed = CreateObjectWithAttributes<ThresholdPreambleDetectionModel>(
        "MinimumRssi",
        DoubleValue(sensedDbm),
        "Threshold",
        DoubleValue(std::numeric_limits<double>::lowest()));

    PointerValue errors;
    phy->GetAttribute("PostReceptionErrorModel", errors);
    const auto ending = CreateObject<Ending>();
    ending->earlier = errors.Get<ErrorModel>();
    ending->address = Mac48Address::ConvertFrom(phy->GetDevice()->GetAddress());
    phy->TraceConnectWithoutContext("PhyRxBegin", MakeCallback(&Ending::Began, ending));

    const auto overlap = CreateObject<Overlap>();
    overlap->sensedWatts = DbmToW(sensedDbm);
    beginning->margin = overlap->margin = DbToRatio(marginDb);
    beginning->ending = overlap->ending = ending;
    phy->SetPreambleDetectionModel(beginning);
    phy->SetFrameCaptureModel(overlap);
    phy->SetPostReceptionErrorModel(ending);
}

} // namespace ns3::mpaodv
