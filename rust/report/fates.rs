//! What became of the packets, in counts that add up and in words.

use mpaodv_study::results::{Cell, Line, Results};

use super::tables::Table;

/// Each reason of the ledger, as `docs/metrics.md` lists them.
#[rustfmt::skip]
const REASONS: [(&str, &str); 34] = [
    ("routing_no_route", "A relay had no route for it"),
    ("routing_link_broken", "Its next hop was lost, and there was no other"),
    ("routing_discovery_failed", "Nobody answered the search for a route"),
    ("routing_buffer_full", "Too many packets were waiting for routes"),
    ("routing_buffer_timeout", "It waited too long for a route"),
    ("routing_duplicate", "It was taken for a copy, and no other copy arrived"),
    ("routing_wrong_device", "The route left by another device than the socket's"),
    ("routing_ttl_expired", "Its TTL ran out"),
    ("routing_forwarding_off", "A relay had IP forwarding turned off"),
    ("routing_arp_queue_full", "A later packet took its place in the wait for ARP"),
    ("routing_no_path", "The oracle knew of no path"),
    ("ip_no_route", "A node had no route for it"),
    ("ip_route_error", "The search for a route failed, or the packet could wait no longer"),
    ("ip_looped_to_source", "It came back to its source"),
    ("ip_ttl_expired", "Its TTL ran out"),
    ("ip_other", "IP refused it for another reason"),
    ("dsdv_buffer", "It never left DSDV's buffer"),
    ("arp_refused", "ARP had given up on the next hop, or held too many packets for it"),
    ("arp_no_reply", "The next hop never answered ARP"),
    ("queue_disc", "The queue above the MAC dropped it"),
    ("mac_queue_full", "The MAC's queue was full"),
    ("mac_expired", "It waited too long in the MAC's queue"),
    ("mac_retry_limit", "The next hop never acknowledged it"),
    ("mac_not_associated", "A station was not associated with the access point"),
    ("mac_reorder_buffer", "The next hop's Block Ack held it back, which is a fault of ns-3"),
    ("mac_reassembly", "The next hop awaited an old fragment, which is a fault of ns-3"),
    ("mac_false_duplicate", "The next hop took it for a copy, which is a fault of ns-3"),
    ("mac_other", "The MAC refused it for another reason"),
    ("battery_empty", "It ended in a node whose battery was empty"),
    ("node_off", "It ended in a node that was switched off"),
    ("selfish_node", "A selfish node dropped it"),
    ("black_hole", "A black hole dropped it"),
    ("unheard", "It was broadcast, and no node took it on"),
    ("socket_refused", "The source's socket refused it"),
];

/// Why a packet is dropped for this reason, or nothing if we do not know the reason.
pub fn meaning(reason: &str) -> &'static str {
    let found = REASONS.iter().find(|(known, _)| *known == reason);
    found.map_or("", |(_, meaning)| meaning)
}

/// Each label's packets, summed over its runs: every fate, the commonest losses first, and the
/// totals. `None` if no run counted packets.
pub fn table(results: &Results, cells: &[Cell]) -> Option<Table> {
    let sums = |metric: &str| {
        let index = results.index(metric);
        let sum = |cell: &Cell| {
            let counts = cell.rows.iter().filter_map(|row| row.get(index?));
            counts.map(|count| count as u64).sum()
        };
        cells.iter().map(sum).collect::<Vec<u64>>()
    };
    let line = |name: &str, meaning: &str, counts: &[u64]| -> Line {
        let words = [name, meaning].map(String::from).into_iter();
        words.chain(counts.iter().map(u64::to_string)).collect()
    };
    let reasons = results.metrics.iter().filter_map(|metric| {
        let reason = metric.strip_prefix("dropped_")?;
        (reason != "packets").then(|| (reason.replace('_', " "), meaning(reason), &**metric))
    });
    #[rustfmt::skip]
    let others = [
        ("in flight".to_owned(), "It was still on its way at the end", "in_flight_packets"),
        ("unaccounted".to_owned(), "No layer reported it, as when ns-3's AODV still holds it", "unaccounted_packets"),
    ];
    let losses = reasons.chain(others);
    let mut losses = Vec::from_iter(losses.map(|(name, why, metric)| (name, why, sums(metric))));
    losses.retain(|(.., counts)| counts.iter().any(|&count| count > 0));
    losses.sort_by_key(|(.., counts)| std::cmp::Reverse(counts.iter().sum::<u64>()));
    let lost = (0..cells.len()).map(|at| losses.iter().map(|(.., counts)| counts[at]).sum());
    let totals = vec![
        line("not delivered", "The rows above", &Vec::from_iter(lost)),
        line(
            "delivered",
            "It reached its destination",
            &sums("delivered_packets"),
        ),
        line("sent", "The two rows above", &sums("sent_packets")),
    ];
    let losses = losses
        .iter()
        .map(|(name, why, counts)| line(name, why, counts));
    let headings = ["fate", "meaning"].map(String::from).into_iter();
    results.index("sent_packets").map(|_| Table {
        headings: headings.chain(cells.iter().map(Cell::title)).collect(),
        words: 2,
        named: false,
        groups: vec![losses.collect(), totals],
    })
}
