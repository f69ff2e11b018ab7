// SPDX-License-Identifier: GPL-2.0-only

#include "radio.h"

#include "channel/channel-index.h"
#include "classic/backoff.h"
#include "classic/capture.h"
#include "classic/rts-limit.h"
#include "mac-queues.h"
#include "mpaodv/rust/bridge/scenario.rs.h"
#include "propagation.h"

#include "ns3/double.h"
#include "ns3/mpaodv-wifi-phy-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::mpaodv::scenario
{
namespace
{

constexpr double CARRIER_SENSE_RANGES = 2.2;
/// It spares only requests for a Block Ack, for which ns-3 can send RTSs without end.
constexpr uint32_t QOS_RTS_THRESHOLD = 30;

// This header came with ns-3.43. In 3.44, radiotap asserts that a channel has 20 MHz.
#if __has_include("ns3/wifi-units.h")
constexpr bool RADIOTAP_OF_10_MHZ = false;
#else
constexpr bool RADIOTAP_OF_10_MHZ = true;
#endif

WifiStandard
StandardOf(const Radio& radio)
{
    static const std::map<std::string, WifiStandard> standards{{"802.11b", WIFI_STANDARD_80211b},
                                                               {"802.11a", WIFI_STANDARD_80211a},
                                                               {"802.11g", WIFI_STANDARD_80211g},
                                                               {"802.11p", WIFI_STANDARD_80211p},
                                                               {"802.11n", WIFI_STANDARD_80211n},
                                                               {"802.11ac", WIFI_STANDARD_80211ac},
                                                               {"802.11ax", WIFI_STANDARD_80211ax}};
    return standards.at(std::string(radio.standard));
}

void
ConfigurePhy(YansWifiPhyHelper& phy, const Radio& radio, double range)
{
    auto channel = CreateChannel(radio);
    ChannelIndex::Of(channel)->AssumeNoChanges();
    phy.SetChannel(channel);
    phy.Set("ChannelSettings", StringValue(std::string(radio.channel_settings)));
    phy.Set("TxPowerStart", DoubleValue(radio.tx_power_dbm));
    phy.Set("TxPowerEnd", DoubleValue(radio.tx_power_dbm));

    // ns-3's own figure, so that rounding cannot part two nodes that are exactly in range.
    const double decoded = MeanPowerDbm(radio, range);
    NS_ABORT_MSG_IF(std::abs(decoded - radio.sensitivity_dbm) > 1e-6,
                    "this ns-3's loss model gives " << decoded << " dBm at the range, not "
                                                    << radio.sensitivity_dbm);
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(decoded));

    const double sensed =
        std::min(MeanPowerDbm(radio, CARRIER_SENSE_RANGES * range), radio.always_sensed_dbm);
    // ns-3 takes this threshold to be for 20 MHz, and lowers it in a narrower channel.
    const double narrowing = 10 * std::log10(std::max(20.0 / radio.width_mhz, 1.0));
    phy.Set("CcaSensitivity", DoubleValue(sensed + narrowing));
    phy.Set("CcaEdThreshold", DoubleValue(sensed));
    phy.Set("RxSensitivity", DoubleValue(std::min(sensed, radio.always_interferes_dbm)));
}

void
ConfigureRates(WifiHelper& wifi, const Radio& radio)
{
    const StringValue lowest{std::string(radio.lowest_mode)};
    if (radio.rate_manager.empty())
    {
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue(std::string(radio.data_mode)),
                                     "ControlMode",
                                     lowest,
                                     "NonUnicastMode",
                                     lowest);
    }
    else
    {
        wifi.SetRemoteStationManager(std::string(radio.rate_manager), "NonUnicastMode", lowest);
    }
    wifi.ConfigHeOptions("GuardInterval", TimeValue(NanoSeconds(800)));
}

void
ConfigureMac(Ptr<WifiNetDevice> device, const Radio& radio)
{
    auto mac = device->GetMac();
    if (radio.rts_cts)
    {
        const auto threshold = mac->GetQosSupported() ? QOS_RTS_THRESHOLD : 0;
        device->GetRemoteStationManager()->SetRtsCtsThreshold(threshold);
    }
    if (radio.ns2_mac)
    {
        AlwaysBackOff(mac);
        LimitRts(device);
    }
    if (radio.capture_db >= 0)
    {
        ReceiveByCapture(device->GetPhy(), radio.capture_db);
    }
    // With A-MPDU, ns-3 holds packets back, and 3.37 crashes. See docs/radios.md.
    for (auto size : {"BE_MaxAmpduSize", "VI_MaxAmpduSize"})
    {
        mac->SetAttribute(size, UintegerValue(0));
    }
    for (auto queue : MacQueues(mac))
    {
        queue->SetMaxDelay(NanoSeconds(radio.queue_wait_ns));
        if (radio.queue_packets > 0)
        {
            queue->SetMaxSize({QueueSizeUnit::PACKETS, radio.queue_packets});
        }
    }
}

template <typename... Details>
void
CountOn(Ptr<WifiPhy> phy, const std::string& trace, uint64_t* count)
{
    const Callback<void, Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, Details...> add(
        [count](Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, Details...) { ++*count; });
    const bool connected = phy->TraceConnectWithoutContext(trace, add);
    NS_ABORT_MSG_UNLESS(connected, "a radio has no trace " << trace);
}

} // namespace

NetDeviceContainer
InstallRadios(const NodeContainer& nodes, const Simulation& simulation)
{
    const std::string pcapPrefix(simulation.pcap_prefix);
    MpAodvWifiPhyHelper indexed;
    YansWifiPhyHelper stock;
    YansWifiPhyHelper& phy = simulation.radio.spatial_index ? indexed : stock;
    ConfigurePhy(phy, simulation.radio, simulation.range_m);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(StandardOf(simulation.radio));
    ConfigureRates(wifi, simulation.radio);
    auto devices = wifi.Install(phy, mac, nodes);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        ConfigureMac(DynamicCast<WifiNetDevice>(devices.Get(i)), simulation.radio);
    }
    if (!pcapPrefix.empty())
    {
        const bool radiotap = simulation.radio.width_mhz >= 20 || RADIOTAP_OF_10_MHZ;
        phy.SetPcapDataLinkType(radiotap ? WifiPhyHelper::DLT_IEEE802_11_RADIO
                                         : WifiPhyHelper::DLT_IEEE802_11);
        phy.EnablePcap(pcapPrefix, devices);
    }
    return devices;
}

void
CountFrames(const NetDeviceContainer& devices, rust::Slice<uint64_t> counts)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        auto phy = DynamicCast<WifiNetDevice>(devices.Get(i))->GetPhy();
        CountOn<uint16_t>(phy, "MonitorSnifferTx", &counts[i]);
        CountOn<SignalNoiseDbm, uint16_t>(phy, "MonitorSnifferRx", &counts[i]);
    }
}

} // namespace ns3::mpaodv::scenario
