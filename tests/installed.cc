// SPDX-License-Identifier: GPL-2.0-only

// For scripts/check-install: makes the mistake that its argument names, or none.

#include "ns3/internet-stack-helper.h"
#include "ns3/mpaodv-module.h"
#include "ns3/simulator.h"
#include "ns3/udp-client.h"

using namespace ns3;

int
main(int, char* argv[])
{
    NS_ABORT_MSG_IF(UdpClient::GetTypeId().GetSize() != sizeof(UdpClient),
                    "the flags disagree with how ns-3 was built");

    const std::string mistake = argv[1];
    InternetStackHelper().Install(NodeContainer(2));
    MpAodvMonitorHelper monitor;
    if (mistake == "range-without-positions")
    {
        monitor.SetRange(250);
    }
    monitor.InstallAll();
    if (mistake == "two-monitors")
    {
        MpAodvMonitorHelper().InstallAll();
    }
    Simulator::Run();
    if (mistake != "read-too-late")
    {
        monitor.GetMetrics();
    }
    if (mistake == "run-on")
    {
        Simulator::Run();
    }
    Simulator::Destroy();
    monitor.WriteCsv(mistake == "no-folder" ? "absent/run.csv" : "run.csv");
}
