// SPDX-License-Identifier: GPL-2.0-only

#include "declared.h"

#include "mpaodv/rust/bridge/scenario.rs.h"

#include "ns3/type-id.h"

namespace ns3::mpaodv::scenario
{

rust::Vec<Declared>
DeclaredBy(rust::Str protocol)
{
    const std::string name(protocol);
    const auto module = name.substr(name.find('-') + 1);
    rust::Vec<Declared> declared;
    TypeId tid;
    if (!TypeId::LookupByNameFailSafe("ns3::" + module + "::RoutingProtocol", &tid))
    {
        return declared;
    }
    for (size_t i = 0; i < tid.GetAttributeN(); ++i)
    {
        const auto info = tid.GetAttribute(i);
        const auto& checker = info.checker;
        if (checker->HasUnderlyingTypeInformation())
        {
            declared.push_back({info.name,
                                info.help,
                                info.originalInitialValue->SerializeToString(checker),
                                checker->GetValueTypeName(),
                                checker->GetUnderlyingTypeInformation()});
        }
    }
    return declared;
}

} // namespace ns3::mpaodv::scenario
