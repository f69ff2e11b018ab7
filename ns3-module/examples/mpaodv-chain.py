# SPDX-License-Identifier: GPL-2.0-only
"""Sends ten packets along a chain of four radios: mpaodv-chain.py PREFIX

PREFIX is where mpaodv is installed, built against the ns3 package of this Python.
"""

import sys
from pathlib import Path

from ns import ns


def load_mpaodv(prefix: Path) -> None:
    ns.cppyy.add_include_path(str(prefix / "include"))
    ns.cppyy.load_library(str(prefix / "lib" / "libns3-mpaodv.so"))
    ns.cppyy.include("ns3/mpaodv-module.h")


def packets_delivered() -> int:
    nodes = ns.NodeContainer(4)
    mobility = ns.MobilityHelper()
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", ns.DoubleValue(200))
    mobility.Install(nodes)

    channel = ns.YansWifiChannelHelper()
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel")
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", ns.DoubleValue(250))
    phy = ns.YansWifiPhyHelper()
    phy.SetChannel(channel.Create())
    mac = ns.WifiMacHelper()
    mac.SetType("ns3::AdhocWifiMac")
    wifi = ns.WifiHelper()
    wifi.SetStandard(ns.WIFI_STANDARD_80211b)
    devices = wifi.Install(phy, mac, nodes)

    stack = ns.InternetStackHelper()
    stack.SetRoutingHelper(ns.MpAodvHelper())
    stack.Install(nodes)
    subnet = ns.Ipv4AddressHelper(ns.Ipv4Address("10.1.0.0"), ns.Ipv4Mask("255.255.0.0"))
    addresses = subnet.Assign(devices)

    client = ns.UdpClientHelper(addresses.GetAddress(3).ConvertTo(), 9)
    client.SetAttribute("MaxPackets", ns.UintegerValue(10))
    client.Install(nodes.Get(0)).Start(ns.Seconds(1))
    ns.UdpServerHelper(9).Install(nodes.Get(3))

    monitor = ns.MpAodvMonitorHelper()
    monitor.InstallAll()
    ns.Simulator.Stop(ns.Seconds(15))
    ns.Simulator.Run()
    metrics = monitor.GetMetrics()
    delivered, hops = int(metrics["delivered_packets"]), metrics["hops_mean"]
    print(f"{delivered} of 10 packets arrived, over {hops:g} hops")
    ns.Simulator.Destroy()
    return delivered


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    load_mpaodv(Path(sys.argv[1]))
    sys.exit(0 if packets_delivered() == 10 else 1)
