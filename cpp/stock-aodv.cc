// SPDX-License-Identifier: GPL-2.0-only

#include "stock-aodv.h"

#include "control-header.h"
#include "warning.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/string.h"

#include <algorithm>
#include <cstdlib>

namespace ns3::mpaodv
{
namespace
{

const char* const STOCK = "ns3::aodv::RoutingProtocol";

std::vector<Ptr<Node>>
StockNodes()
{
    std::vector<Ptr<Node>> nodes;
    if (TypeId stock; TypeId::LookupByNameFailSafe(STOCK, &stock))
    {
        std::copy_if(NodeList::Begin(),
                     NodeList::End(),
                     std::back_inserter(nodes),
                     [stock](Ptr<Node> node) { return bool(node->GetObject<Object>(stock)); });
    }
    return nodes;
}

bool
IsInEnvironment(const std::string& attribute)
{
    const char* defaults = std::getenv("NS_ATTRIBUTE_DEFAULT");
    return defaults && std::string_view(defaults).find(attribute + "=") != std::string_view::npos;
}

/// Whether ns-3's AODV has a changed default of that name, and our protocol another value.
bool
HasOtherDefault(const Object& ours, const std::string& name)
{
    TypeId stock;
    TypeId::AttributeInformation theirs;
    if (!TypeId::LookupByNameFailSafe(STOCK, &stock) ||
        !stock.LookupAttributeByName(name, &theirs) ||
        theirs.initialValue == theirs.originalInitialValue)
    {
        return false;
    }
    StringValue own;
    ours.GetAttribute(name, own);
    const auto text = theirs.initialValue->SerializeToString(theirs.checker);
    return text != theirs.originalInitialValue->SerializeToString(theirs.checker) &&
           text != own.Get();
}

/// Bytes that a packet's metadata takes for a header of another type.
class Labelled : public ControlHeader
{
  public:
    Labelled(const std::string& type, std::vector<uint8_t> bytes)
        : ControlHeader(std::move(bytes)),
          m_type(TypeId::LookupByName(type))
    {
    }

    TypeId GetInstanceTypeId() const override
    {
        return m_type;
    }

  private:
    TypeId m_type;
};

bool
HasOurHeader(const Packet& packet)
{
    for (auto items = packet.BeginItem(); items.HasNext();)
    {
        if (items.Next().tid == ControlHeader::GetTypeId())
        {
            return true;
        }
    }
    return false;
}

/// IP passes this very packet on to UDP. No byte of it changes.
void
Relabel(const Ipv4Header&, Ptr<const Packet> datagram, uint32_t)
{
    constexpr uint32_t TYPE_AT = 8;
    std::vector<uint8_t> bytes(datagram->GetSize());
    if (bytes.size() <= TYPE_AT || !HasOurHeader(*datagram))
    {
        return;
    }
    datagram->CopyData(bytes.data(), bytes.size());
    // Where each header that ns-3's AODV removes ends. It leaves the rest alone.
    std::vector<std::pair<std::string, uint32_t>> ends{{"ns3::UdpHeader", TYPE_AT},
                                                       {"ns3::aodv::TypeHeader", TYPE_AT + 1}};
    switch (bytes[TYPE_AT])
    {
    case 1:
        ends.emplace_back("ns3::aodv::RreqHeader", TYPE_AT + 24);
        break;
    case 2:
        ends.emplace_back("ns3::aodv::RrepHeader", TYPE_AT + 20);
        break;
    case 3:
        ends.emplace_back("ns3::aodv::RerrHeader", TYPE_AT + 4 + 8 * bytes.at(TYPE_AT + 3));
        break;
    }
    // A new packet, because adding headers to an emptied one overwrites the metadata of its copies.
    const auto rest = ends.back().second;
    Packet packet(bytes.data() + rest, bytes.size() - rest);
    for (auto i = ends.size(); i-- > 0;)
    {
        const auto start = bytes.begin() + (i > 0 ? ends[i - 1].second : 0);
        packet.AddHeader(Labelled(ends[i].first, {start, bytes.begin() + ends[i].second}));
    }
    *ConstCast<Packet>(datagram) = packet;
}

} // namespace

void
WarnOfStockDefaults(const Object& ours)
{
    for (const auto& type : {ours.GetInstanceTypeId(), RoutingProtocol::GetTypeId()})
    {
        for (size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const auto name = type.GetAttribute(i).name;
            const auto theirs = STOCK + ("::" + name);
            const auto own = type.GetName() + "::" + name;
            const bool missed =
                HasOtherDefault(ours, name) || (IsInEnvironment(theirs) && !IsInEnvironment(own));
            if (missed && StockNodes().empty())
            {
                Warn(theirs + " has no effect, because no node runs ns-3's AODV: set " + own);
            }
        }
    }
}

void
RelabelAtStockNodes()
{
    for (const auto& node : StockNodes())
    {
        // Disconnecting first leaves one connection, however often this is called.
        const auto ip = node->GetObject<Ipv4L3Protocol>();
        ip->TraceDisconnectWithoutContext("LocalDeliver", MakeCallback(&Relabel));
        ip->TraceConnectWithoutContext("LocalDeliver", MakeCallback(&Relabel));
    }
}

} // namespace ns3::mpaodv
