// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_BYTE_TAGS_H
#define MPAODV_BYTE_TAGS_H

#include "ns3/packet.h"

#include <string>

namespace ns3::mpaodv
{

/// Removes the byte tags of one type, for which ns-3 has no call. Any whose type has no
/// constructor goes with them.
void RemoveByteTags(Packet& packet, const std::string& type);

} // namespace ns3::mpaodv

#endif
