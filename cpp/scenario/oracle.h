// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_ORACLE_H
#define MPAODV_SCENARIO_ORACLE_H

#include "scenario.h"

#include "ns3/ipv4-address.h"
#include "ns3/ipv4-routing-helper.h"

#include <map>
#include <memory>

namespace ns3::mpaodv::scenario
{

/// Installs routing that asks the oracle for each next hop. Each node must get one radio.
class OracleHelper : public Ipv4RoutingHelper
{
  public:
    /// Node numbers, by address.
    using Directory = std::map<Ipv4Address, uint32_t>;

    OracleHelper(Oracle& oracle, mpaodv_ffi::Observer& observer);

    OracleHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

  private:
    Oracle* m_oracle;
    mpaodv_ffi::Observer* m_observer;
    std::shared_ptr<Directory> m_directory = std::make_shared<Directory>();
};

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_ORACLE_H
