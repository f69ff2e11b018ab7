// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_BATTERY_HELPER_H
#define MPAODV_BATTERY_HELPER_H

#include "ns3/callback.h"
#include "ns3/net-device-container.h"
#include "ns3/node.h"

namespace ns3
{

/**
 * @ingroup mpaodv
 * Gives Wi-Fi devices batteries that really run out, under any routing protocol.
 *
 * Each is a BasicEnergySource, drained at the currents that the attributes of WifiRadioEnergyModel
 * give. When it is empty the radio is switched off for good. The layers above go on running: what
 * they send stays in the MAC's queue, and is reported by `DroppedMpdu` when it expires there.
 */
class MpAodvBatteryHelper
{
  public:
    /// @param callback is told when a node that is installed from now on has no energy left
    void SetDepletionCallback(Callback<void, Ptr<Node>> callback);

    /// @param device a Wi-Fi device that has no battery yet
    /// @param joules the size of its battery
    void Install(Ptr<NetDevice> device, double joules) const;

    /// @param devices Wi-Fi devices that have no battery yet
    /// @param joules the size of the battery of each
    void Install(const NetDeviceContainer& devices, double joules) const;

    /// @param node any node
    /// @return what is left in all its energy sources: 0 if it is flat, infinity if it has none
    static double GetRemainingJoules(Ptr<Node> node);

  private:
    Callback<void, Ptr<Node>> m_depleted; ///< may be null
};

} // namespace ns3

#endif
