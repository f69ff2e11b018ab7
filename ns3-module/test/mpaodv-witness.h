// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_WITNESS_H
#define MPAODV_WITNESS_H

// A network of AODV routers that tell what they read. Their other half is rust/bridge/witness.rs.

#include "mpaodv-test-network.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cctype>

namespace ns3::mpaodv::test
{

/// Installs a witness, which has no TypeId until a test gives it one.
class WitnessHelper : public MpAodvFamilyHelper
{
  public:
    explicit WitnessHelper(const std::string& name)
        : MpAodvFamilyHelper("aodv")
    {
        if (!TypeId::LookupByNameFailSafe("ns3::mpaodv::" + name, &m_type))
        {
            m_type = TypeId("ns3::mpaodv::" + name)
                         .SetParent<RoutingProtocol>()
                         .AddConstructor<RoutingProtocol>();
        }
    }

    WitnessHelper* Copy() const override
    {
        return new WitnessHelper(*this);
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        auto protocol = ObjectFactory(m_type.GetName()).Create<RoutingProtocol>();
        node->AggregateObject(protocol);
        return protocol;
    }

  private:
    TypeId m_type;
};

/// An event that a protocol was given, with what it could read meanwhile.
struct Seen
{
    Time time;
    unsigned node;
    std::string event;
    /// 0.0.0.0 if the event names none.
    Ipv4Address neighbour;
    std::map<std::string, double> readings{};

    bool Has(const std::string& reading) const
    {
        return readings.count(reading) > 0;
    }

    double operator[](const std::string& reading) const
    {
        return readings.at(reading);
    }
};

class Witnesses : public TestNetwork
{
  public:
    /// @param kind Witness, OverhearingWitness, or BlindWitness, which declares no need
    explicit Witnesses(Setup setup, const std::string& kind = "Witness")
        : TestNetwork(With(std::move(setup), kind))
    {
        for (unsigned node = 0; node < nodes.GetN(); ++node)
        {
            Question(node);
        }
    }

    void Question(unsigned node)
    {
        auto note = [this, node](const std::string& name, double amount) {
            if (std::isupper(name.front()))
            {
                seen.push_back({Now(), node, name, Ipv4Address(static_cast<uint32_t>(amount))});
            }
            else
            {
                seen.back().readings[name] = amount;
            }
        };
        nodes.Get(node)->GetObject<RoutingProtocol>()->TraceConnectWithoutContext(
            "Count",
            Callback<void, const std::string&, double>(note));
    }

    std::vector<Seen> Events(unsigned node, const std::string& event, double since = 0) const
    {
        std::vector<Seen> some;
        std::copy_if(seen.begin(), seen.end(), std::back_inserter(some), [&](const Seen& one) {
            return one.node == node && one.event == event && one.time >= Seconds(since);
        });
        return some;
    }

    std::vector<Seen> seen;

  private:
    static Setup With(Setup setup, const std::string& kind)
    {
        setup.helper = std::make_shared<WitnessHelper>(kind);
        return setup;
    }
};

} // namespace ns3::mpaodv::test

#endif
