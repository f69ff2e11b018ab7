// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_LOOPBACK_H
#define MPAODV_LOOPBACK_H

#include <cstdint>

namespace ns3::mpaodv
{

/// Ipv4L3Protocol creates this interface first.
inline constexpr uint32_t LOOPBACK = 0;

} // namespace ns3::mpaodv

#endif
