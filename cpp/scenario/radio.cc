// SPDX-License-Identifier: GPL-2.0-only

#include "radio.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/string.h"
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

} // namespace

NetDeviceContainer
InstallRadios(const NodeContainer& nodes, double range, const std::string& pcapPrefix)
{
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
                                 StringValue("DsssRate2Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));
    auto devices = wifi.Install(phy, mac, nodes);
    if (!pcapPrefix.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(pcapPrefix, devices);
    }
    return devices;
}

} // namespace ns3::mpaodv::scenario
