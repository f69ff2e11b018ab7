// SPDX-License-Identifier: GPL-2.0-only

#include "control-header.h"

#include "ffi.h"

namespace ns3::mpaodv
{

NS_OBJECT_ENSURE_REGISTERED(ControlHeader);

TypeId
ControlHeader::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::mpaodv::ControlHeader").SetParent<Header>().AddConstructor<ControlHeader>();
    return tid;
}

ControlHeader::ControlHeader(std::vector<uint8_t> bytes)
    : m_bytes(std::move(bytes))
{
}

TypeId
ControlHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

uint32_t
ControlHeader::GetSerializedSize() const
{
    return m_bytes.size();
}

void
ControlHeader::Serialize(Buffer::Iterator start) const
{
    start.Write(m_bytes.data(), m_bytes.size());
}

uint32_t
ControlHeader::Deserialize(Buffer::Iterator start)
{
    auto end = start;
    end.Next(start.GetRemainingSize());
    return Deserialize(start, end);
}

uint32_t
ControlHeader::Deserialize(Buffer::Iterator start, Buffer::Iterator end)
{
    m_bytes.resize(start.GetDistanceFrom(end));
    start.Read(m_bytes.data(), m_bytes.size());
    return m_bytes.size();
}

void
ControlHeader::Print(std::ostream& stream) const
{
    stream << ffi::describe({m_bytes.data(), m_bytes.size()});
}

} // namespace ns3::mpaodv
