// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ATTRIBUTES_H
#define MPAODV_ATTRIBUTES_H

#include "ffi.h"

#include "ns3/attribute.h"
#include "ns3/type-id.h"

#include <map>
#include <set>
#include <string>

namespace ns3::mpaodv
{

/// The TypeId of a protocol, by a name such as "mp-aodv". An unknown name is fatal.
TypeId FindProtocol(const std::string& name);

/// A router of that TypeId with those attribute values. Values that it refuses are fatal.
rust::Box<ffi::Router> CreateRouter(TypeId type,
                                    const std::map<std::string, Ptr<AttributeValue>>& values,
                                    const std::set<std::string>& given,
                                    uint64_t seed,
                                    uint32_t node);

} // namespace ns3::mpaodv

#endif
