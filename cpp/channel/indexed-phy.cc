// SPDX-License-Identifier: GPL-2.0-only

#include "indexed-phy.h"

#include "channel-index.h"

#include "ns3/wifi-ppdu.h"

namespace ns3::mpaodv
{
namespace
{

template <typename>
class IndexedPhy;

/// In older versions of ns-3, StartTx has a second argument.
template <typename Base, typename... More>
class IndexedPhy<void (Base::*)(Ptr<const WifiPpdu>, More...)> : public Base
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::mpaodv::channel::IndexedWifiPhy")
                                .SetParent<Base>()
                                .SetGroupName("MpAodv")
                                .template AddConstructor<IndexedPhy>();
        return tid;
    }

    void StartTx(Ptr<const WifiPpdu> frame, More... more) override
    {
        Announce(*this, frame, 0);
        const auto channel = StaticCast<YansWifiChannel>(this->GetChannel());
        const double powerDbm = this->GetTxPowerForTransmission(frame) + this->GetTxGain();
        if (!ChannelIndex::Of(channel)->Send(*this, frame, powerDbm))
        {
            channel->Send(this, frame, powerDbm);
        }
    }

  private:
    /// Fires the trace `SignalTransmission`, where ns-3 has it.
    template <typename Phy>
    static auto Announce(Phy& phy, const Ptr<const WifiPpdu>& frame, int)
        -> decltype(phy.m_signalTransmissionCb(frame, frame->GetTxVector()))
    {
        phy.m_signalTransmissionCb(frame, frame->GetTxVector());
    }

    template <typename Phy>
    static void Announce(Phy&, const Ptr<const WifiPpdu>&, long)
    {
    }
};

using IndexedWifiPhy = IndexedPhy<decltype(&YansWifiPhy::StartTx)>;

NS_OBJECT_ENSURE_REGISTERED(IndexedWifiPhy);

} // namespace

TypeId
IndexedPhyType()
{
    return IndexedWifiPhy::GetTypeId();
}

} // namespace ns3::mpaodv
