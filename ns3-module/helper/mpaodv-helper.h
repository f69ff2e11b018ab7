// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_HELPER_H
#define MPAODV_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <map>
#include <string>
#include <vector>

namespace ns3
{

/// @ingroup mpaodv
/// Installs any protocol of this module, by name. It is used as AodvHelper is.
class MpAodvFamilyHelper : public Ipv4RoutingHelper
{
  public:
    /// @param protocol a name such as "mp-aodv"
    explicit MpAodvFamilyHelper(const std::string& protocol);

    /// @return the name of every protocol
    static std::vector<std::string> GetProtocols();

    MpAodvFamilyHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /// Sets an attribute for the nodes that are installed from now on.
    /// @param name the attribute, such as "EnableHello"
    /// @param value its value
    void Set(std::string name, const AttributeValue& value);

    /// Fixes the random streams of the protocol on these nodes. Call it after installing the stack.
    /// @param nodes the nodes, of which those without the protocol are skipped
    /// @param stream the first stream number to use
    /// @return how many were used
    int64_t AssignStreams(NodeContainer nodes, int64_t stream);

  private:
    ObjectFactory m_factory;                            ///< creates the protocol
    std::map<std::string, Ptr<AttributeValue>> m_given; ///< what Set was called with
};

/// @ingroup mpaodv
/// Installs `aodv`: AODV as in RFC 3561.
class RfcAodvHelper : public MpAodvFamilyHelper
{
  public:
    RfcAodvHelper()
        : MpAodvFamilyHelper("aodv")
    {
    }
};

/// @ingroup mpaodv
/// Installs `aodv-lr`: AODV with local repair.
class AodvLrHelper : public MpAodvFamilyHelper
{
  public:
    AodvLrHelper()
        : MpAodvFamilyHelper("aodv-lr")
    {
    }
};

/// @ingroup mpaodv
/// Installs `aodv-br`: AODV in which neighbours carry packets round a break.
class AodvBrHelper : public MpAodvFamilyHelper
{
  public:
    AodvBrHelper()
        : MpAodvFamilyHelper("aodv-br")
    {
    }
};

/// @ingroup mpaodv
/// Installs `mnh`: multiple next hops, from the later copies of a request.
class MnhHelper : public MpAodvFamilyHelper
{
  public:
    MnhHelper()
        : MpAodvFamilyHelper("mnh")
    {
    }
};

/// @ingroup mpaodv
/// Installs `mraodv`: the branches of the flood joined into detours.
class MrAodvHelper : public MpAodvFamilyHelper
{
  public:
    MrAodvHelper()
        : MpAodvFamilyHelper("mraodv")
    {
    }
};

/// @ingroup mpaodv
/// Installs `mp-aodv`: a main route and a node-disjoint backup.
class MpAodvHelper : public MpAodvFamilyHelper
{
  public:
    MpAodvHelper()
        : MpAodvFamilyHelper("mp-aodv")
    {
    }
};

/// @ingroup mpaodv
/// Installs `ndmr`: node-disjoint paths that the destination picks from one flood.
class NdmrHelper : public MpAodvFamilyHelper
{
  public:
    NdmrHelper()
        : MpAodvFamilyHelper("ndmr")
    {
    }
};

/// @ingroup mpaodv
/// Installs `snndmr`: node-disjoint paths joined by key nodes.
class SnndmrHelper : public MpAodvFamilyHelper
{
  public:
    SnndmrHelper()
        : MpAodvFamilyHelper("snndmr")
    {
    }
};

/// @ingroup mpaodv
/// Installs `ea-aodv`: routes chosen by length and remaining energy.
class EaAodvHelper : public MpAodvFamilyHelper
{
  public:
    EaAodvHelper()
        : MpAodvFamilyHelper("ea-aodv")
    {
    }
};

/// @ingroup mpaodv
/// Installs `aodv-ls`: routes chosen by load, and moved off overloaded relays.
class AodvLsHelper : public MpAodvFamilyHelper
{
  public:
    AodvLsHelper()
        : MpAodvFamilyHelper("aodv-ls")
    {
    }
};

/// @ingroup mpaodv
/// Installs `braid`: spare next hops at every node, chosen by link quality and repaired early.
class BraidHelper : public MpAodvFamilyHelper
{
  public:
    BraidHelper()
        : MpAodvFamilyHelper("braid")
    {
    }
};

/// @ingroup mpaodv
/// Installs `aomdv`: loop-free disjoint paths at every node.
class AomdvHelper : public MpAodvFamilyHelper
{
  public:
    AomdvHelper()
        : MpAodvFamilyHelper("aomdv")
    {
    }
};

/// @ingroup mpaodv
/// Installs `aodvm`: node-disjoint paths that replies find by overhearing and backtracking.
class AodvmHelper : public MpAodvFamilyHelper
{
  public:
    AodvmHelper()
        : MpAodvFamilyHelper("aodvm")
    {
    }
};

} // namespace ns3

#endif
