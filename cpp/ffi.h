// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_FFI_H
#define MPAODV_FFI_H

#include "mpaodv/rust/bridge/routing.rs.h"

namespace ns3::mpaodv
{

/// The glue lives outside namespace ns3, all of which the shared library exports.
namespace ffi = ::mpaodv_ffi;

} // namespace ns3::mpaodv

#endif
