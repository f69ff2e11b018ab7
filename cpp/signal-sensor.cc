// SPDX-License-Identifier: GPL-2.0-only

#include "signal-sensor.h"

#include "sniffed-header.h"
#include "watches.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::mpaodv
{
namespace
{

std::string
BytesOf(const Packet& packet)
{
    std::string bytes(packet.GetSize(), '\0');
    packet.CopyData(reinterpret_cast<uint8_t*>(bytes.data()), bytes.size());
    return bytes;
}

class WifiSignalSensor : public SignalSensor
{
  public:
    WifiSignalSensor(Ptr<WifiNetDevice> device, Listener listener)
        : m_mac(device->GetMac()),
          m_listener(std::move(listener))
    {
        auto phy = device->GetPhy();
        m_watches.Add(phy, "PhyTxPsduBegin", MakeCallback(&WifiSignalSensor::NoteSent, this));
        m_watches.Add(phy, "MonitorSnifferRx", MakeCallback(&WifiSignalSensor::NoteHeard, this));
    }

    std::optional<ffi::Signal> SignalOf(const Packet& packet, const Address& sender) const override
    {
        if (!m_last || m_last->end != Simulator::Now() || Address(m_last->sender) != sender)
        {
            return std::nullopt;
        }
        // Under Block Ack a frame also sets free those that waited for it. Neither a UID nor a tag
        // tells them apart: IP's fragments share them, and an A-MSDU has a UID of its own.
        if (m_last->isLaterFragment ||
            BytesOf(*m_last->frame).find(BytesOf(packet)) != std::string::npos)
        {
            return m_last->signal;
        }
        return std::nullopt;
    }

    void Flush() override
    {
        for (const auto& [sender, signal] : std::exchange(m_unreported, {}))
        {
            m_listener(sender, signal);
        }
    }

  private:
    struct Heard
    {
        Time end;
        Mac48Address sender;
        ffi::Signal signal;
        Ptr<const Packet> frame;
        bool isLaterFragment;
    };

    void NoteSent(WifiConstPsduMap psdus, WifiTxVector, double)
    {
        m_addressed.reset();
        if (psdus.size() == 1 && !psdus.begin()->second->GetAddr1().IsGroup())
        {
            m_addressed = psdus.begin()->second->GetAddr1();
        }
    }

    void NoteHeard(Ptr<const Packet> frame,
                   uint16_t,
                   WifiTxVector,
                   MpduInfo mpdu,
                   SignalNoiseDbm power,
                   uint16_t)
    {
        const auto header = SniffedHeader(frame, mpdu);
        const auto sender = SenderOf(header);
        // The frames of an A-MPDU share one measurement.
        if (!sender || (m_last && m_last->end == Simulator::Now() && m_last->sender == *sender))
        {
            return;
        }
        const ffi::Signal signal{power.signal, power.noise};
        const bool isLaterFragment = header.IsData() && header.GetFragmentNumber() > 0;
        m_last = {Simulator::Now(), *sender, signal, frame, isLaterFragment};
        m_unreported.emplace_back(*sender, signal);
        Simulator::ScheduleNow(&WifiSignalSensor::Flush, this);
    }

    /// An ACK or a CTS names no sender. One for this radio answers the last frame that it sent.
    std::optional<Mac48Address> SenderOf(const WifiMacHeader& header) const
    {
        if (!header.IsAck() && !header.IsCts())
        {
            return header.GetAddr2();
        }
        return header.GetAddr1() == m_mac->GetAddress() ? m_addressed : std::nullopt;
    }

    Ptr<WifiMac> m_mac;
    Listener m_listener;
    /// The receiver of the last frame sent, if it had just one.
    std::optional<Mac48Address> m_addressed;
    std::optional<Heard> m_last;
    std::vector<std::pair<Mac48Address, ffi::Signal>> m_unreported;
    Watches m_watches;
};

} // namespace

std::unique_ptr<SignalSensor>
SignalSensor::Attach(Ptr<NetDevice> device, Listener listener)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    if (!wifi || !wifi->GetMac())
    {
        return nullptr;
    }
    return std::make_unique<WifiSignalSensor>(wifi, std::move(listener));
}

} // namespace ns3::mpaodv
