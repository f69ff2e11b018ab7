// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-study-helper.h"

#include "attributes.h"
#include "measure/monitor.h"

#include "ns3/mobility-model.h"
#include "ns3/mpaodv-helper.h"
#include "ns3/node-list.h"
#include "ns3/object-factory.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"

#include <cstdlib>
#include <ctime>
#include <iostream>

namespace ns3
{
namespace
{

/// More than any protocol makes random variables as it is created.
constexpr uint64_t STREAMS_PER_NODE = 8;

/// By name, those of ns-3's own protocols that the script is linked with.
std::map<std::string, TypeId>
StockProtocols()
{
    std::map<std::string, TypeId> found;
    for (const std::string module : {"aodv", "olsr", "dsdv"})
    {
        if (TypeId tid; TypeId::LookupByNameFailSafe("ns3::" + module + "::RoutingProtocol", &tid))
        {
            found.emplace("ns3-" + module, tid);
        }
    }
    return found;
}

/// Does what the helper of each protocol does.
struct AnyRoutingHelper : Ipv4RoutingHelper
{
    AnyRoutingHelper* Copy() const override
    {
        return new AnyRoutingHelper(*this);
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        const auto first = RngSeedManager::GetNextStreamIndex();
        auto protocol = factory.Create<Ipv4RoutingProtocol>();
        node->AggregateObject(protocol);
        while (RngSeedManager::GetNextStreamIndex() < first + STREAMS_PER_NODE)
        {
        }
        return protocol;
    }

    ObjectFactory factory;
};

mpaodv::ffi::Request
ReadRequest()
{
    rust::Vec<rust::String> protocols;
    for (const auto& name : MpAodvFamilyHelper::GetProtocols())
    {
        protocols.push_back(name);
    }
    for (const auto& [name, tid] : StockProtocols())
    {
        protocols.push_back(name);
    }
    try
    {
        return mpaodv::ffi::study_request(std::move(protocols));
    }
    catch (const rust::Error& error)
    {
        NS_FATAL_ERROR("mpaodv: cannot talk to the study in MPAODV_STUDY: " << error.what());
        throw;
    }
}

double
SumOfPositions()
{
    double sum = 0;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        const auto mobility = (*node)->GetObject<MobilityModel>();
        const auto at = mobility ? mobility->GetPosition() : Vector();
        sum += at.x + at.y + at.z;
    }
    return sum;
}

} // namespace

MpAodvStudyHelper::MpAodvStudyHelper(const std::string& protocol)
{
    const auto request = ReadRequest();
    m_inStudy = request.in_study;
    if (m_inStudy && request.protocol.empty())
    {
        std::_Exit(EXIT_SUCCESS);
    }
    const auto name = m_inStudy ? std::string(request.protocol) : protocol;
    const auto stock = StockProtocols();
    auto routing = std::make_shared<AnyRoutingHelper>();
    routing->factory.SetTypeId(stock.count(name) ? stock.at(name) : mpaodv::FindProtocol(name));
    for (size_t i = 0; i < request.names.size(); ++i)
    {
        routing->factory.Set(std::string(request.names[i]),
                             StringValue(std::string(request.values[i])));
    }
    m_routing = routing;
}

const Ipv4RoutingHelper&
MpAodvStudyHelper::GetRoutingHelper() const
{
    return *m_routing;
}

void
MpAodvStudyHelper::Report() const
{
    if (!m_inStudy)
    {
        return Print(std::cout);
    }
    const double cpuSeconds = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
    try
    {
        Installed().GetFigures().details->answer_study(SumOfPositions(), cpuSeconds);
    }
    catch (const rust::Error& error)
    {
        NS_FATAL_ERROR("mpaodv: cannot report to the study: " << error.what());
    }
}

} // namespace ns3
