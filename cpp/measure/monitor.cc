// SPDX-License-Identifier: GPL-2.0-only

#include "monitor.h"

#include "protocol-of.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iostream>

namespace ns3::mpaodv
{
namespace
{

/// A packet has room for one trail.
bool g_installed = false;

/// Nodes are initialised by the events of their creation, which come before any that can send.
struct Starter : Object
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::mpaodv::Starter").SetParent<Object>();
        return tid;
    }

    void DoInitialize() override
    {
        start();
    }

    std::function<void()> start;
};

std::vector<Ptr<Node>>
NodesWithIp()
{
    std::vector<Ptr<Node>> nodes;
    std::copy_if(NodeList::Begin(), NodeList::End(), std::back_inserter(nodes), [](auto node) {
        return bool(node->template GetObject<Ipv4L3Protocol>());
    });
    return nodes;
}

std::vector<Ipv4Address>
AllAddresses()
{
    std::vector<Ipv4Address> all;
    for (const auto& node : NodesWithIp())
    {
        const auto own = AddressesOf(node);
        all.insert(all.end(), own.begin(), own.end());
    }
    std::sort(all.begin(), all.end());
    return all;
}

} // namespace

std::shared_ptr<Monitor>
Monitor::Install(Time warmUp, double range)
{
    NS_ABORT_MSG_IF(g_installed, "mpaodv: this simulation has a monitor already");
    NS_ABORT_MSG_UNLESS(Simulator::Now().IsZero(),
                        "mpaodv: install the monitor before the simulation runs, and call "
                        "SetWarmUp to leave out its beginning");
    g_installed = true;
    auto monitor = std::make_shared<Monitor>();
    if (NodeList::GetNNodes() > 0)
    {
        auto starter = CreateObject<Starter>();
        starter->start = [monitor = monitor.get(), warmUp, range] {
            monitor->Start(warmUp, range);
        };
        NodeList::GetNode(0)->AggregateObject(starter);
    }
    Simulator::ScheduleNow(&Monitor::Start, monitor.get(), warmUp, range);
    Simulator::ScheduleNow(&Monitor::Settle, monitor.get(), warmUp, range, false);
    Simulator::ScheduleDestroy([monitor] {
        monitor->Release();
        monitor->m_destroyed = true;
        g_installed = false;
    });
    return monitor;
}

void
Monitor::Start(Time warmUp, double range)
{
    if (m_core)
    {
        return;
    }
    rust::Vec<rust::String> protocols;
    for (const auto& node : NodesWithIp())
    {
        NS_ABORT_MSG_IF(FindAggregate(node, "ns3::dsr::DsrRouting"),
                        "mpaodv: the monitor cannot measure DSR, which hides data from IP");
        protocols.push_back(ProtocolOf(node));
    }
    auto& core = *m_core.emplace(ffi::new_monitor(protocols, warmUp.GetNanoSeconds(), range));
    for (const auto& node : NodesWithIp())
    {
        auto probe = m_scriptProbes.emplace_back(std::make_shared<ScriptProbe>(node, core));
        // Ours look for a list as they are initialised, and must not take the watch for one.
        if (!node->GetObject<RoutingProtocol>())
        {
            probe->CountRefusals();
        }
        m_probes.emplace_back(node, core.observer());
    }
    m_addresses = AllAddresses();
}

void
Monitor::Settle(Time warmUp, double range, bool waited)
{
    // The nodes that were created after the monitor are initialised by events that follow this one.
    const auto ready = [](auto node) { return node->IsInitialized(); };
    if (!waited && !std::all_of(NodeList::Begin(), NodeList::End(), ready))
    {
        Simulator::ScheduleNow(&Monitor::Settle, this, warmUp, range, true);
        return;
    }
    for (const auto& probe : m_scriptProbes)
    {
        probe->CountRefusals();
        if (range > 0)
        {
            probe->FollowMovement();
        }
    }
    Simulator::Schedule(warmUp, &Monitor::ReadBatteries, this);
}

void
Monitor::ReadBatteries()
{
    for (auto& probe : m_probes)
    {
        probe.ReadBattery();
    }
}

bool
Monitor::IsOver() const
{
    return m_destroyed;
}

ffi::Figures&
Monitor::GetFigures()
{
    NS_ABORT_MSG_IF(m_destroyed && !g_installed && !Simulator::Now().IsZero(),
                    "mpaodv: the monitor measured an earlier simulation, not this one; call "
                    "InstallAll before each Simulator::Run that follows a Simulator::Destroy");
    if (!m_figures)
    {
        Close();
    }
    return *m_figures;
}

void
Monitor::Close()
{
    NS_ABORT_MSG_UNLESS(m_core,
                        "mpaodv: read the monitor after Simulator::Run and before "
                        "Simulator::Destroy");
    const auto now = AllAddresses();
    if (!std::includes(m_addresses.begin(), m_addresses.end(), now.begin(), now.end()))
    {
        std::cerr << "mpaodv: warning: addresses were added after the simulation began, and the "
                     "monitor has not counted their packets\n";
    }
    // The search empties the queues, so whatever followed would be wrong.
    Simulator::ScheduleNow([] {
        NS_FATAL_ERROR("mpaodv: the simulation cannot go on once the monitor has been read");
    });
    ReadBatteries();
    for (auto& probe : m_probes)
    {
        probe.Search(now);
    }
    auto core = std::move(*m_core);
    Release();
    m_figures =
        ffi::close(std::move(core), RngSeedManager::GetRun(), Simulator::Now().GetNanoSeconds());
}

void
Monitor::Release()
{
    m_probes.clear();
    m_scriptProbes.clear();
    m_core.reset();
}

} // namespace ns3::mpaodv
