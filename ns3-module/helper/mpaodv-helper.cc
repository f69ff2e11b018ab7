// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/mpaodv-helper.h"

#include "attributes.h"

#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/node.h"

namespace ns3
{

MpAodvFamilyHelper::MpAodvFamilyHelper(const std::string& protocol)
{
    m_factory.SetTypeId(mpaodv::FindProtocol(protocol));
}

std::vector<std::string>
MpAodvFamilyHelper::GetProtocols()
{
    std::vector<std::string> names;
    for (const auto& protocol : mpaodv::ffi::protocols())
    {
        names.emplace_back(protocol.name);
    }
    return names;
}

MpAodvFamilyHelper*
MpAodvFamilyHelper::Copy() const
{
    return new MpAodvFamilyHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
MpAodvFamilyHelper::Create(Ptr<Node> node) const
{
    auto protocol = m_factory.Create<mpaodv::RoutingProtocol>();
    // Even a default outranks the attribute Base if it was asked for, which only this shows.
    for (const auto& [name, value] : m_given)
    {
        protocol->SetAttribute(name, *value);
    }
    node->AggregateObject(protocol);
    return protocol;
}

void
MpAodvFamilyHelper::Set(std::string name, const AttributeValue& value)
{
    m_factory.Set(name, value);
    m_given[name] = value.Copy();
}

int64_t
MpAodvFamilyHelper::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (auto protocol = (*node)->GetObject<mpaodv::RoutingProtocol>())
        {
            used += protocol->AssignStreams(stream + used);
        }
    }
    return used;
}

} // namespace ns3
