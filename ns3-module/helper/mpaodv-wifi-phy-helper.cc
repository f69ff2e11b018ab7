// SPDX-License-Identifier: GPL-2.0-only

#include "mpaodv-wifi-phy-helper.h"

#include "channel/indexed-phy.h"

namespace ns3
{

MpAodvWifiPhyHelper::MpAodvWifiPhyHelper()
{
    Factory(*this).SetTypeId(mpaodv::IndexedPhyType());
}

} // namespace ns3
