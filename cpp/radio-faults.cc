// SPDX-License-Identifier: GPL-2.0-only

#include "radio-faults.h"

#include "block-ack.h"
#include "warning.h"

#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::mpaodv
{
namespace
{

/// The settings that would turn A-MPDU off. It is empty if that is off.
std::string
AmpduOff(const WifiMac& mac)
{
    std::string settings;
    for (const auto& [ac, name] :
         {std::pair{AC_BE, "BE"}, {AC_BK, "BK"}, {AC_VI, "VI"}, {AC_VO, "VO"}})
    {
        if (mac.GetMaxAmpduSize(ac) > 0)
        {
            settings += settings.empty() ? "" : " and ";
            settings += std::string("ns3::WifiMac::") + name + "_MaxAmpduSize=0";
        }
    }
    return settings;
}

/// A manager's own threshold cannot be read, so its default has to do.
bool
ProtectsBlockAckRequests()
{
    TypeId::AttributeInformation info;
    return WifiRemoteStationManager::GetTypeId().LookupAttributeByName("RtsCtsThreshold", &info) &&
           std::stoul(info.initialValue->SerializeToString(info.checker)) < 30;
}

void
WarnOfBlockAck(Ptr<WifiNetDevice> radio)
{
    const auto ampduOff = AmpduOff(*radio->GetMac());
    const std::string fault = "ns-3's Block Ack can hold back packets that it has acknowledged, "
                              "which the monitor counts as mac_reorder_buffer; ";
    // From 802.11ac on, ns-3 makes agreements even without aggregation.
    const bool alwaysAgrees = radio->GetStandard() >= WIFI_STANDARD_80211ac;
    if (alwaysAgrees)
    {
        Warn(fault +
             "from 802.11ac on no setting avoids it, so use 802.11n without A-MPDU if it matters");
    }
    else if (!ampduOff.empty())
    {
        Warn(fault + "to avoid it, set " + ampduOff);
    }
    if (BlockAck<>::RECEIVER_AGREES_LATE && !ampduOff.empty())
    {
        Warn("ns-3.37 can crash on an A-MPDU that follows a lost acknowledgement; to avoid it, use "
             "a later ns-3 or set " +
             ampduOff);
    }
    if (!BlockAck<>::RECEIVER_AGREES_LATE && (alwaysAgrees || !ampduOff.empty()) &&
        ProtectsBlockAckRequests())
    {
        Warn("under Block Ack, ns-3 can send RTSs without end to a neighbour that has left; to "
             "avoid it, set ns3::WifiRemoteStationManager::RtsCtsThreshold=30");
    }
}

void
WarnOfSpectrum(Ptr<WifiNetDevice> radio)
{
    const auto standard = radio->GetStandard();
    const auto manager = radio->GetRemoteStationManager()->GetInstanceTypeId().GetName();
    if (standard == WIFI_STANDARD_80211g && manager == "ns3::MinstrelWifiManager")
    {
        Warn("ns-3 aborts when Minstrel picks a DSSS rate for 802.11g on a SpectrumWifiPhy; to "
             "avoid it, use YansWifiPhy or a constant rate");
    }
    // This header came with ns-3.43.
#if !__has_include("ns3/wifi-units.h")
    if (standard == WIFI_STANDARD_80211b || standard == WIFI_STANDARD_80211p)
    {
        Warn("in this ns-3, 802.11b and 802.11p on a SpectrumWifiPhy can fall silent after "
             "their first frame; to avoid it, use YansWifiPhy");
    }
#endif
}

} // namespace

bool
Fragments(Ptr<WifiNetDevice> radio)
{
    constexpr uint32_t MOST_HEADERS = 48;
    const auto threshold = radio->GetRemoteStationManager()->GetFragmentationThreshold();
    return threshold < radio->GetMtu() + MOST_HEADERS;
}

void
WarnOfRadio(Ptr<WifiNetDevice> radio)
{
    if (Fragments(radio))
    {
        Warn("once a sender has given up half way through a fragmented frame, ns-3's receiver "
             "discards all that it sends, which the monitor counts as mac_reassembly; to avoid "
             "it, keep ns3::WifiRemoteStationManager::FragmentationThreshold above the frames' "
             "size");
    }
    if (radio->GetStandard() >= WIFI_STANDARD_80211n)
    {
        WarnOfBlockAck(radio);
    }
    if (radio->GetPhy()->GetInstanceTypeId().GetName() == "ns3::SpectrumWifiPhy")
    {
        WarnOfSpectrum(radio);
    }
}

void
WarnOfOverhearing(Ptr<NetDevice> device)
{
    auto radio = DynamicCast<WifiNetDevice>(device);
    if (radio && radio->GetMac() && radio->GetMac()->GetQosSupported())
    {
        Warn("this protocol overhears, and ns-3 can then take a retried QoS frame for a duplicate, "
             "which the monitor counts as mac_false_duplicate; to avoid it, use 802.11a, b, g or p "
             "with QosSupported=false");
    }
}

} // namespace ns3::mpaodv
