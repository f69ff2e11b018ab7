// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CONTROL_HEADER_H
#define MPAODV_CONTROL_HEADER_H

#include "ns3/header.h"

#include <vector>

namespace ns3::mpaodv
{

/// A whole control message. As a header, it prints in ASCII traces and in NetAnim's metadata.
class ControlHeader : public Header
{
  public:
    static TypeId GetTypeId();

    explicit ControlHeader(std::vector<uint8_t> bytes = {});

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    /// A message does not say how long it is, so this takes the rest of the packet.
    uint32_t Deserialize(Buffer::Iterator start) override;
    uint32_t Deserialize(Buffer::Iterator start, Buffer::Iterator end) override;
    void Print(std::ostream& stream) const override;

  private:
    std::vector<uint8_t> m_bytes;
};

} // namespace ns3::mpaodv

#endif
