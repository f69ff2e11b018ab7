// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_SCENARIO_DECLARED_H
#define MPAODV_SCENARIO_DECLARED_H

#include "rust/cxx.h"

namespace ns3::mpaodv::scenario
{

struct Declared;

/// The attributes in the TypeId of one of ns-3's own protocols, and none for any other name.
rust::Vec<Declared> DeclaredBy(rust::Str protocol);

} // namespace ns3::mpaodv::scenario

#endif // MPAODV_SCENARIO_DECLARED_H
