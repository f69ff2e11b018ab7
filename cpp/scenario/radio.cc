// SPDX-License-Identifier: GPL-2.0-only

#include "radio.h"

#include "mpaodv/rust/bridge/scenario.rs.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::mpaodv::scenario
{
namespace
{

constexpr double TX_POWER_DBM = 24.5;
constexpr double CARRIER_SENSE_RANGES = 2.2;

DoubleValue
PowerAt(double distance, Ptr<PropagationLossModel> loss)
{
    auto sender = CreateObject<ConstantPositionMobilityModel>();
    auto receiver = CreateObject<ConstantPositionMobilityModel>();
    receiver->SetPosition({distance, 0, 0});
    return loss->CalcRxPower(TX_POWER_DBM, sender, receiver);
}

StringValue
DsssMode(double megabits)
{
    return "DsssRate" + (megabits == 5.5 ? "5_5" : std::to_string(int(megabits))) + "Mbps";
}

void
ConfigureMac(Ptr<WifiNetDevice> device, const Radio& radio)
{
    if (radio.rts_cts)
    {
        device->GetRemoteStationManager()->SetRtsCtsThreshold(0);
    }
    auto queue = device->GetMac()->GetTxop()->GetWifiMacQueue();
    queue->SetMaxDelay(NanoSeconds(radio.queue_wait_ns));
    if (radio.queue_packets > 0)
    {
        queue->SetMaxSize({QueueSizeUnit::PACKETS, radio.queue_packets});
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
    const double range = simulation.range_m;
    const std::string pcapPrefix(simulation.pcap_prefix);
    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(914e6);
    loss->SetHeightAboveZ(1.5);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(TX_POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(TX_POWER_DBM));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  PowerAt(range, loss));
    for (auto threshold : {"RxSensitivity", "CcaEdThreshold", "CcaSensitivity"})
    {
        phy.Set(threshold, PowerAt(CARRIER_SENSE_RANGES * range, loss));
    }

    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 DsssMode(simulation.radio.data_rate_mb_s),
                                 "ControlMode",
                                 DsssMode(1));
    auto devices = wifi.Install(phy, mac, nodes);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        ConfigureMac(DynamicCast<WifiNetDevice>(devices.Get(i)), simulation.radio);
    }
    if (!pcapPrefix.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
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
