// SPDX-License-Identifier: GPL-2.0-only

// Every protocol over a matrix of radios, with the monitor checked against the sockets.

#include "mpaodv-check.h"
#include "mpaodv-test-network.h"

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/mpaodv-monitor-helper.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>
#include <array>

namespace ns3::mpaodv::test
{
namespace
{

const std::vector<std::pair<std::string, WifiStandard>> STANDARDS{{"b", WIFI_STANDARD_80211b},
                                                                  {"a", WIFI_STANDARD_80211a},
                                                                  {"g", WIFI_STANDARD_80211g},
                                                                  {"p", WIFI_STANDARD_80211p},
                                                                  {"n", WIFI_STANDARD_80211n},
                                                                  {"ac", WIFI_STANDARD_80211ac},
                                                                  {"ax", WIFI_STANDARD_80211ax}};

/// The bits of a cell's `options`.
enum Option
{
    MINSTREL = 1,
    SPECTRUM = 2,
    FADING = 4,
    RTS = 8,
};

constexpr unsigned COMBINATIONS = 16;

// This header came with ns-3.43.
#if __has_include("ns3/wifi-units.h")
constexpr bool SPECTRUM_RUNS_80211P = true;
#else
constexpr bool SPECTRUM_RUNS_80211P = false;
#endif

struct Cell
{
    unsigned protocol;
    unsigned standard;
    unsigned options;

    bool Has(Option option) const
    {
        return (options & option) != 0;
    }

    /// ns-3's Spectrum PHY cannot run these, whatever the routing. See docs/radios.md.
    bool IsBrokenInNs3() const
    {
        const auto& name = STANDARDS[standard].first;
        return Has(SPECTRUM) && (name == "b" || (name == "g" && Has(MINSTREL)) ||
                                 (name == "p" && !SPECTRUM_RUNS_80211P));
    }

    std::string Name() const
    {
        return "over 802.11" + STANDARDS[standard].first + (Has(MINSTREL) ? " Minstrel" : "") +
               (Has(SPECTRUM) ? " Spectrum" : "") + (Has(FADING) ? " fading" : "") +
               (Has(RTS) ? " RTS" : "");
    }
};

/// Each protocol over each standard once, with options that vary from cell to cell.
std::vector<Cell>
CoveringSet()
{
    std::vector<Cell> cells;
    for (unsigned protocol = 0; protocol < MpAodvFamilyHelper::GetProtocols().size(); ++protocol)
    {
        for (unsigned standard = 0; standard < STANDARDS.size(); ++standard)
        {
            Cell cell{protocol, standard, (3 * protocol + 5 * standard) % COMBINATIONS};
            cell.options -= cell.IsBrokenInNs3() ? SPECTRUM : 0;
            cells.push_back(cell);
        }
    }
    return cells;
}

std::vector<Cell>
AllCellsOf(const std::string& name)
{
    unsigned standard = 0;
    while (STANDARDS[standard].first != name)
    {
        NS_ABORT_MSG_IF(++standard == STANDARDS.size(), "the matrix has no 802.11" << name);
    }
    std::vector<Cell> cells;
    for (unsigned protocol = 0; protocol < MpAodvFamilyHelper::GetProtocols().size(); ++protocol)
    {
        for (unsigned options = 0; options < COMBINATIONS; ++options)
        {
            if (const Cell cell{protocol, standard, options}; !cell.IsBrokenInNs3())
            {
                cells.push_back(cell);
            }
        }
    }
    return cells;
}

/// Each two factors, with the values that they have together in one of the cells.
std::set<std::array<unsigned, 4>>
PairsIn(const std::vector<Cell>& cells)
{
    std::set<std::array<unsigned, 4>> pairs;
    for (const auto& cell : cells)
    {
        const std::array<unsigned, 6> factors{cell.protocol,
                                              cell.standard,
                                              cell.Has(MINSTREL),
                                              cell.Has(SPECTRUM),
                                              cell.Has(FADING),
                                              cell.Has(RTS)};
        for (unsigned a = 0; a < factors.size(); ++a)
        {
            for (unsigned b = 0; b < a; ++b)
            {
                pairs.insert({a, b, factors[a], factors[b]});
            }
        }
    }
    return pairs;
}

void
CoversEveryPair(Check& check)
{
    std::set<std::array<unsigned, 4>> all;
    for (const auto& [name, standard] : STANDARDS)
    {
        all.merge(PairsIn(AllCellsOf(name)));
    }
    check.Equal("pairs", PairsIn(CoveringSet()).size(), all.size());
}

/// ns-3.37 crashes on an A-MPDU that comes before the receiver counts the agreement as made, so
/// such a frame is lost here. Only that version has the method.
template <typename Exchange = HtFrameExchangeManager>
auto
AvoidCrashOfNs3(TestNetwork& net, int) -> decltype(&Exchange::GetBaAgreementEstablished, void())
{
    net.LoseFrames([&net](unsigned receiver, const WifiMacHeader& frame, bool inAmpdu) {
        auto mac = DynamicCast<WifiNetDevice>(net.devices.Get(receiver))->GetMac();
        return inAmpdu && !DynamicCast<Exchange>(mac->GetFrameExchangeManager())
                               ->GetBaAgreementEstablished(frame.GetAddr2(), frame.GetQosTid());
    });
}

[[maybe_unused]] void
AvoidCrashOfNs3(TestNetwork&, long)
{
}

/// What the MACs did, as their own traces tell it.
struct Air
{
    explicit Air(const TestNetwork& net)
    {
        for (unsigned node = 0; node < net.nodes.GetN(); ++node)
        {
            auto radio = DynamicCast<WifiNetDevice>(net.devices.Get(node));
            auto mac = radio->GetMac();
            radio->GetPhy()->TraceConnectWithoutContext("PhyTxPsduBegin",
                                                        MakeCallback(&Air::Sent, this));
            mac->TraceConnectWithoutContext("AckedMpdu", MakeCallback(&Air::Acked, this));
            mac->TraceConnectWithoutContext(
                "MacRx",
                Callback<void, Ptr<const Packet>>([this, own = mac->GetAddress()](auto packet) {
                    passedUp.emplace(own, packet->GetUid());
                }));
        }
    }

    void Sent(WifiConstPsduMap psdus, WifiTxVector, double)
    {
        ampdus += psdus.begin()->second->GetNMpdus() > 1;
    }

    void Acked(Ptr<const WifiMpdu> mpdu)
    {
        if (mpdu->GetHeader().IsQosData())
        {
            acked.emplace(mpdu->GetHeader().GetAddr1(), mpdu->GetPacket()->GetUid());
        }
    }

    /// Whether a MAC acknowledged a QoS frame, of data or of routing, and never passed it up.
    bool Swallowed() const
    {
        return !std::includes(passedUp.begin(), passedUp.end(), acked.begin(), acked.end());
    }

    unsigned ampdus{0};
    std::set<std::pair<Mac48Address, uint64_t>> acked;
    std::set<std::pair<Mac48Address, uint64_t>> passedUp;
};

/// A flow of three hops with bursts. A relay vanishes during one, and the run ends during another.
void
AccountsForEveryPacket(Check& check, const Cell& cell)
{
    constexpr double BREAK = 3;
    constexpr double END = 7;
    Setup setup{check.protocol, TwoRoutes()};
    setup.run = 1 + cell.protocol + 100 * (cell.options + COMBINATIONS * cell.standard);
    setup.standard = STANDARDS[cell.standard].second;
    setup.qos = setup.standard >= WIFI_STANDARD_80211n;
    setup.rate = cell.Has(MINSTREL) ? Rate::MINSTREL : Rate::CONSTANT;
    setup.spectrum = cell.Has(SPECTRUM);
    setup.fading = cell.Has(FADING);
    if (cell.Has(RTS))
    {
        // This spares only Block Ack requests, for which ns-3.44 can send RTSs without end.
        setup.defaults["ns3::WifiRemoteStationManager::RtsCtsThreshold"] = "30";
    }
    TestNetwork net(setup);
    AvoidCrashOfNs3(net, 0);
    Air air(net);
    MpAodvMonitorHelper monitor;
    monitor.InstallAll();

    const auto to = net.AddressOf(1);
    std::vector flows{&net.Send({0, to, 0.1, 27, 4})};
    for (double start : {2.0, BREAK - 0.001, 6.0, END - 0.001})
    {
        flows.push_back(&net.Send({0, to, start, 8, 1e5}));
    }
    net.At(BREAK, [&] { net.Vanish(net.LastToForward({3, 5})); });
    net.RunUntil(END);

    unsigned sent = 0;
    unsigned delivered = 0;
    unsigned beforeBreak = 0;
    unsigned afterBreak = 0;
    unsigned duplicates = 0;
    for (const auto* flow : flows)
    {
        sent += flow->packets;
        delivered += flow->Delivered();
        duplicates += flow->duplicates;
        for (const auto& [number, time] : flow->arrivals)
        {
            beforeBreak += time < BREAK;
            afterBreak += flow->start + number / flow->perSecond > BREAK;
        }
    }
    auto metrics = monitor.GetMetrics();
    check.Equal("duplicates at the sockets", duplicates, 0);
    check.Equal("duplicates in the monitor", metrics.at("duplicate_packets"), 0);
    check.Equal("unaccounted", metrics.at("unaccounted_packets"), 0);
    check.Equal("sent", metrics.at("sent_packets"), sent);
    check.Equal("delivered", metrics.at("delivered_packets"), delivered);

    check.AtLeast("delivered at all", delivered, 1);
    check.AtLeast("hops", metrics["hops_mean"], 3);
    check.Equal("whether bursts were aggregated", air.ampdus > 0, setup.qos);
    // No protocol can tell that ns-3 swallows what a link acknowledges.
    if (air.Swallowed())
    {
        return;
    }
    check.Equal("blamed on ns-3",
                metrics["dropped_mac_reorder_buffer"] + metrics["dropped_mac_false_duplicate"],
                0);
    // Fading can wipe out several floods in a row, before the break or after it.
    check.AtLeast("breaks", net.breaks.size(), !setup.fading || beforeBreak > 0);
    check.AtLeast("delivered after the break", afterBreak, !setup.fading);
}

Suite g_suite("mpaodv-radios", [](Suite& suite) {
    // A standard such as "ac" asks for all of its cells in place of the covering set.
    const char* standard = std::getenv("MPAODV_TEST_STANDARD");
    suite.For({"aodv"}, "and the others meet every pair of factors", CoversEveryPair);
    for (const auto& cell : standard ? AllCellsOf(standard) : CoveringSet())
    {
        suite.For({MpAodvFamilyHelper::GetProtocols()[cell.protocol]},
                  cell.Name(),
                  [cell](Check& check) { AccountsForEveryPacket(check, cell); });
    }
});

} // namespace
} // namespace ns3::mpaodv::test
