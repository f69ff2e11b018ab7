// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_FAULTS_H
#define MPAODV_FAULTS_H

#include "ns3/node.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

namespace ns3::mpaodv
{

/// How one node fails or misbehaves. MpAodvFaultHelper aggregates it to the node.
class Faults : public Object
{
  public:
    static TypeId GetTypeId();
    /// Those of a node, which has none at first.
    static Ptr<Faults> Of(Ptr<Node> node);

    /// Outages may overlap. The radios are off until each that has begun has ended.
    void BeginOutage();
    void EndOutage();

    /// Puts a filter before the node's routing, unless there is one.
    void FilterRouting();
    /// Whether a packet that the node is about to forward is dropped instead.
    bool DropsAtRandom();

    bool hasOutages{false};
    double selfishShare{0};
    bool isBlackHole{false};
    /// Null unless the node is selfish.
    Ptr<UniformRandomVariable> random;

    /// Whether the radios are now on.
    TracedCallback<bool> switched;
    /// A packet, and the reason in the ledger.
    TracedCallback<Ptr<const Packet>, const std::string&> dropped;

  private:
    void SwitchOffBetweenFrames();
    void SwitchOn();

    unsigned m_outages{0};
    bool m_isOff{false};
    bool m_filters{false};
};

} // namespace ns3::mpaodv

#endif
