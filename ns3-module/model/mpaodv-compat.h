// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_COMPAT_H
#define MPAODV_COMPAT_H

#include "ns3/ipv4-routing-protocol.h"

/// @file
/// What differs between the versions of ns-3.

namespace ns3::energy
{
}

namespace ns3::mpaodv::compat
{

/// The energy classes are in ns3 before ns-3.42, and in ns3::energy since.
namespace energy
{
using namespace ::ns3;
using namespace ::ns3::energy;
} // namespace energy

/// Takes apart the signature of Ipv4RoutingProtocol::RouteInput.
template <typename>
struct RouteInputSignature;

/// @copydoc RouteInputSignature
template <typename C,
          typename P,
          typename H,
          typename D,
          typename U,
          typename M,
          typename L,
          typename E>
struct RouteInputSignature<bool (C::*)(P, H, D, U, M, L, E)>
{
    using Unicast = U;   ///< forwards a unicast packet
    using Multicast = M; ///< forwards a multicast packet
    using Local = L;     ///< delivers a packet
    using Error = E;     ///< reports a drop
};

/// RouteInput takes its callbacks by value before ns-3.39, and by reference since.
using Callbacks = RouteInputSignature<decltype(&Ipv4RoutingProtocol::RouteInput)>;

} // namespace ns3::mpaodv::compat

#endif
