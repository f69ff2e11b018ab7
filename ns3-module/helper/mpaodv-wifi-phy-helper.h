// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_WIFI_PHY_HELPER_H
#define MPAODV_WIFI_PHY_HELPER_H

#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/**
 * @ingroup mpaodv
 * A YansWifiPhyHelper for large networks, under any routing protocol.
 *
 * Its radios use an ordinary YansWifiChannel, but pass over the nodes that are too far away to
 * notice a frame. With a loss or delay model that they do not know, they send to every node, as
 * ns-3's radios do. `docs/large-networks.md` says what stays the same.
 */
class MpAodvWifiPhyHelper : public YansWifiPhyHelper
{
  public:
    MpAodvWifiPhyHelper();

  private:
    /// @return what makes the radios, which older versions of ns-3 call m_phy
    template <typename Helper>
    static auto Factory(Helper& helper) -> decltype(helper.m_phy.front())
    {
        return helper.m_phy.front();
    }

    /// @return what makes the radios, which newer versions of ns-3 call m_phys
    template <typename Helper>
    static auto Factory(Helper& helper) -> decltype(helper.m_phys.front())
    {
        return helper.m_phys.front();
    }
};

} // namespace ns3

#endif
