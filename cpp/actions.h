// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_ACTIONS_H
#define MPAODV_ACTIONS_H

#include "rust/cxx.h"

#include <cstdint>

namespace mpaodv_ffi
{

struct Hop;
struct RouteChange;

/// What a router asks of its host. The generated glue includes this, so it names nothing of ns-3.
class Actions
{
  public:
    virtual ~Actions() = default;

    virtual void WakeAt(uint64_t time) = 0;
    virtual void SendControl(const Hop& to, uint8_t ttl, rust::Slice<const uint8_t> bytes) = 0;
    virtual void Forward(uint64_t handle, const Hop& to) = 0;
    virtual void Deliver(uint64_t handle) = 0;
    /// @param lost false for a surplus copy, which IP must not count as a loss
    virtual void Drop(uint64_t handle, rust::Str reason, bool lost) = 0;
    virtual void Copy(uint64_t handle, uint64_t copy) = 0;

    virtual void TraceMalformed(uint32_t from, rust::Str error) = 0;
    virtual void TraceDiscovery(uint32_t destination, rust::Str purpose, rust::Str stage) = 0;
    virtual void TraceRouteChange(const RouteChange& route, rust::Str state) = 0;
    virtual void TraceSwitchOver(uint32_t source,
                                 uint32_t destination,
                                 uint32_t from,
                                 uint32_t to) = 0;
    virtual void TraceLinkBreak(uint32_t neighbour) = 0;
    virtual void TraceCount(rust::Str name, double amount) = 0;
};

} // namespace mpaodv_ffi

#endif
