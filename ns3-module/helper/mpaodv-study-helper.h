// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_STUDY_HELPER_H
#define MPAODV_STUDY_HELPER_H

#include "mpaodv-monitor-helper.h"

#include "ns3/ipv4-routing-helper.h"

#include <memory>
#include <string>

namespace ns3
{

/**
 * @ingroup mpaodv
 * Lets `mpaodv study` run a script: the study picks the protocol and the run number, and gets the
 * monitor's figures. Run by hand, the script uses the protocol that it names, and prints them.
 */
class MpAodvStudyHelper : public MpAodvMonitorHelper
{
  public:
    /// Make it after CommandLine::Parse. A study first starts the script just to learn what it is
    /// made of, and that run ends here.
    /// @param protocol for a run by hand: one of ours, "ns3-aodv", "ns3-olsr" or "ns3-dsdv"
    explicit MpAodvStudyHelper(const std::string& protocol = "aodv");

    /// Every protocol takes equally many of ns-3's random streams through it, so that the random
    /// variables which the script makes later are the same under all.
    /// @return the helper for InternetStackHelper::SetRoutingHelper
    const Ipv4RoutingHelper& GetRoutingHelper() const;

    /// Hands the figures to the study, or else prints them. Call it once, after Simulator::Run and
    /// before Simulator::Destroy.
    void Report() const;

  private:
    bool m_inStudy;                               ///< whether a study has started the script
    std::shared_ptr<Ipv4RoutingHelper> m_routing; ///< creates the protocol
};

} // namespace ns3

#endif
