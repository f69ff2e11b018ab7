// SPDX-License-Identifier: GPL-2.0-only

// The frames that wait for ARP, where the router does not fill the cache.

#include "host.h"

#include "ns3/simulator.h"

namespace ns3::mpaodv
{

void
Host::AttachClassicArp()
{
    ClassicArp::Listener listener;
    listener.resolved = [this](const ffi::Hop& to, const ClassicArp::Frame& frame) {
        if (frame.bytes.empty())
        {
            return Forward(frame.handle, to);
        }
        SendControl(to, frame.ttl, {frame.bytes.data(), frame.bytes.size()});
    };
    listener.replaced = [this](const ClassicArp::Frame& frame) {
        if (frame.bytes.empty())
        {
            Drop(frame.handle, "arp-queue-full", true);
        }
    };
    // The router's earlier actions are still being carried out.
    listener.failed = [this](const ffi::Hop& to, const std::vector<ClassicArp::Frame>& frames) {
        Simulator::ScheduleNow(&Host::ReportUnresolved, this, to, frames);
    };
    m_arp.emplace(m_ipv4, listener);
}

bool
Host::AwaitsArp(const ffi::Hop& to) const
{
    return m_arp && !m_arp->IsResolved(to);
}

void
Host::ReportUnresolved(ffi::Hop to, std::vector<ClassicArp::Frame> frames)
{
    rust::Vec<ffi::FailedFrame> failed;
    for (const auto& [bytes, ttl, handle] : frames)
    {
        ffi::FailedFrame frame{ttl, {}, {}};
        std::copy(bytes.begin(), bytes.end(), std::back_inserter(frame.bytes));
        if (bytes.empty())
        {
            frame.datagram = Hold(Take(handle), {});
        }
        failed.push_back(std::move(frame));
    }
    Run(Router().tx_failed(NowNs(), to, std::move(failed)));
}

} // namespace ns3::mpaodv
