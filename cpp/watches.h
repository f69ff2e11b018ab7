// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_WATCHES_H
#define MPAODV_WATCHES_H

#include "ns3/abort.h"
#include "ns3/object.h"

#include <string>
#include <vector>

namespace ns3::mpaodv
{

/// Connections to trace sources, which last as long as this does.
class Watches
{
  public:
    Watches() = default;
    Watches(const Watches&) = delete;

    ~Watches()
    {
        for (const auto& [object, trace, callback] : m_watches)
        {
            object->TraceDisconnectWithoutContext(trace, callback);
        }
    }

    /// A trace that another ns-3 has renamed must not pass for one that never fires.
    void Add(Ptr<Object> object, const std::string& trace, const CallbackBase& callback)
    {
        const bool connected = AddIfPresent(object, trace, callback);
        NS_ABORT_MSG_UNLESS(connected, object->GetInstanceTypeId() << " has no trace " << trace);
    }

    bool AddIfPresent(Ptr<Object> object, const std::string& trace, const CallbackBase& callback)
    {
        const bool connected = object->TraceConnectWithoutContext(trace, callback);
        if (connected)
        {
            m_watches.push_back({object, trace, callback});
        }
        return connected;
    }

  private:
    struct Watch
    {
        Ptr<Object> object;
        std::string trace;
        CallbackBase callback;
    };

    std::vector<Watch> m_watches;
};

} // namespace ns3::mpaodv

#endif // MPAODV_WATCHES_H
