//! AOMDV against the rules of Marina and Das.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use mpaodv::sim::{self, Network};
use mpaodv::{Instant, RouteState};

use crate::common::*;

const IN_STEP: (&str, &str) = ("MaxJitter", "0");
/// Rings would stop at the shortest path.
const FLOOD: (&str, &str) = ("TtlStart", "35");

/// A node's next hops towards another, in the order in which it would use them.
pub fn next_hops(network: &Network, node: usize, destination: usize) -> Vec<usize> {
    let valid = [RouteState::Active, RouteState::Spare].into_iter();
    valid
        .flat_map(|state| routes(network, node, destination, state))
        .map(|route| sim::node(route.next_hop.address))
        .collect()
}

/// The nodes that a packet from 0 would pass on its way to `destination`, for each first hop.
pub fn relays_by_path(network: &Network, destination: usize) -> Vec<Vec<usize>> {
    let on = |node: &usize| next_hops(network, *node, destination).first().copied();
    let first_hops = next_hops(network, 0, destination).into_iter();
    first_hops
        .map(|first| {
            let mut path: Vec<_> = std::iter::successors(Some(first), on).collect();
            assert_eq!(path.pop(), Some(destination), "{path:?}");
            path
        })
        .collect()
}

/// S-A-M and S-B-M, then M-C-D and M-E-D.
pub const TWO_DIAMONDS: &[&[usize]] = &[&[0, 1, 3, 4, 6], &[0, 2, 3, 5, 6]];
const DIAMOND: &[&[usize]] = &[&[0, 1, 3], &[0, 2, 3]];

#[test]
fn two_diamonds_give_two_link_disjoint_paths_but_one_node_disjoint() {
    for seed in 0..20 {
        for (mode, paths) in [("link", 2), ("node", 1)] {
            let mut network = network("aomdv", &[("Disjointness", mode)], TWO_DIAMONDS, seed);
            stream(&mut network, 0, 6, 2);
            assert_eq!(next_hops(&network, 0, 6).len(), paths, "{mode} {seed}");
            assert_eq!(next_hops(&network, 3, 6).len(), 2, "{mode} {seed}");
        }
    }
}

/// Each is in the manual's table of departures.
#[test]
fn relays_do_three_things_that_those_of_ns2_do_not() {
    let mut network = network("aomdv", &[IN_STEP], &[&[0, 1, 2, 3], &[8]], 1);
    stream(&mut network, 0, 3, 1);
    // Node 2 must not hear what comes of the messages that are forged in its name.
    network.disconnect(1, 2);
    let last = |network: &Network, kind| sent(network, kind).last().map(|f| (f.from, f.to));

    // Node 1's only path to node 3 leads back to the neighbour that asks.
    network.inject(2, 1, 5, &rreq(3, 0, 1));
    network.run_for(ms(0));
    assert_eq!(last(&network, "RREQ"), Some((1, None)));
    assert_eq!(sent(&network, "RREQ").last().unwrap().at, network.now());

    // Nobody has asked for node 9.
    network.inject(2, 1, 5, &rrep(9, 1, 1, 0));
    let reply = sent(&network, "RREP").pop().unwrap();
    assert_eq!(
        (reply.from, reply.to, reply.at),
        (1, Some(0), network.now())
    );

    stream(&mut network, 0, 3, 1);
    let error = sent(&network, "RERR")[0];
    assert_eq!((error.from, error.to), (1, Some(0)));
}

#[test]
fn a_break_in_a_diamond_causes_no_request() {
    let mut network = network("aomdv", &[IN_STEP, FLOOD], DIAMOND, 1);
    network.send(0, 3);
    network.run_for(ms(100));
    let requests = sent(&network, "RREQ").len();
    network.disconnect(1, 3);
    network.send(0, 3);
    network.run_for(ms(200));
    let packet = network.send(0, 3);
    network.run_for(ms(100));
    assert_eq!(network.arrivals(packet), [[0, 2, 3]]);
    assert_eq!(sent(&network, "RREQ").len(), requests);
    assert_snapshot!(network.story(Instant::ZERO, "S A B D"));
}

#[test]
fn every_node_with_a_second_path_fails_over_and_salvages_the_packet() {
    for mode in ["link", "node"] {
        let mut network = network("aomdv", &[("Disjointness", mode)], TWO_DIAMONDS, 1);
        let before = stream(&mut network, 0, 6, 2);
        let (path, requests) = (last_path(&network, &before), sent(&network, "RREQ").len());
        network.disconnect(3, path[3]);
        if mode == "link" {
            network.disconnect(0, path[1]);
        }
        let after = stream(&mut network, 0, 6, 2);
        assert_eq!(missing(&network, &after), 0);
        assert_ne!(last_path(&network, &after)[3], path[3]);
        assert_eq!(sent(&network, "RREQ").len(), requests);
        assert_eq!(sent(&network, "RERR").len(), 0);
        assert!(network.figure("packets_salvaged") >= 1.0);
    }
}

#[test]
fn the_source_searches_again_with_a_higher_number_when_no_path_is_left() {
    let mut network = network("aomdv", &[], DIAMOND, 1);
    stream(&mut network, 0, 3, 1);
    let seq = |network: &Network| routes(network, 0, 3, RouteState::Active)[0].seq.unwrap();
    let before = seq(&network);
    network.isolate(3);
    network.connect(3, 0);
    network.lose_if(|frame, _| frame.kind == "HELLO");
    let packets = stream(&mut network, 0, 3, 2);
    assert_eq!(last_path(&network, &packets), [0, 3]);
    assert_eq!(network.discoveries("route"), 2);
    assert!(seq(&network).is_newer_than(before));
}

#[test]
fn a_packet_that_waits_for_a_new_search_is_not_salvaged() {
    // It waits at the source, or at the relay.
    for (before, after) in [(0, 1), (1, 3)] {
        let mut network = network("aomdv", &[], &[&[0, 1, 3], &[before, 2]], 1);
        stream(&mut network, 0, 3, 1);
        network.disconnect(before, after);
        network.connect(2, 3);
        let packets = stream(&mut network, 0, 3, 2);
        assert_eq!(missing(&network, &packets), 0);
        assert_eq!(network.discoveries("route"), 2);
        assert_eq!(network.figure("packets_salvaged"), 0.0);
    }
}

/// A neighbour tells node 0, in a reply for node 8, of a path to node 9.
fn offer(network: &mut Network, from: usize, seq: u8, hops: u8, last_hop: usize) {
    let address = |node| sim::address(node).octets();
    let rrep = [
        &[2, 0, 0, hops][..],
        &address(9),
        &[0, 0, 0, seq],
        &address(8),
        &10_000u32.to_be_bytes(),
        &[101, 8, 0, 0, 0, 1],
        &address(last_hop),
    ];
    network.inject(from, 0, 35, &rrep.concat());
    network.run_for(ms(5));
}

/// Node 8 asks node 0 for node 9. Returns the hop count in the reply.
fn advertised(network: &mut Network, id: u8) -> u8 {
    let address = |node| sim::address(node).octets();
    let number = [0, 0, 0, id];
    let rreq = [[1, 8, 0, 0], number, address(9), [0; 4], address(8), number];
    let replies = sent(network, "RREP").len();
    network.inject(8, 0, 1, &rreq.concat());
    network.run_for(ms(5));
    sent(network, "RREP")[replies].bytes[3]
}

/// Node 0 and eight neighbours. Node 9 exists only in what the test has them say.
fn star(attributes: &[(&str, &str)]) -> Network {
    let links: Vec<_> = (1..9).map(|leaf| [0, leaf]).collect();
    network_of_links("aomdv", attributes, &links, 1)
}

#[test]
fn a_further_path_needs_a_new_next_hop_and_last_hop_room_and_a_fair_length() {
    let mut network = star(&[]);
    let offers: [(_, _, _, &[usize]); 8] = [
        (1, 3, 21, &[1]),
        (1, 3, 22, &[1]),
        (2, 3, 21, &[1]),
        (2, 5, 22, &[1]),
        (2, 4, 22, &[1, 2]),
        // Data stays on the oldest path, though this one is shorter.
        (3, 2, 23, &[1, 2, 3]),
        (4, 2, 24, &[1, 2, 3]),
        (1, 3, 21, &[1, 2, 3]),
    ];
    for (from, hops, last_hop, expected) in offers {
        offer(&mut network, from, 5, hops, last_hop);
        assert_eq!(next_hops(&network, 0, 9), expected);
    }
    offer(&mut network, 5, 4, 1, 25);
    assert_eq!(next_hops(&network, 0, 9), [1, 2, 3]);
    offer(&mut network, 6, 6, 9, 26);
    assert_eq!(next_hops(&network, 0, 9), [6]);
}

#[test]
fn the_advertised_hop_count_is_the_longest_path_and_stays_until_the_number_changes() {
    let mut network = star(&[("MaxExtraHops", "9"), ("MaxPaths", "9")]);
    offer(&mut network, 1, 5, 2, 21);
    offer(&mut network, 2, 5, 4, 22);
    assert_eq!(advertised(&mut network, 1), 5);

    // A neighbour that advertises as many hops might be routing through this node.
    offer(&mut network, 3, 5, 5, 23);
    offer(&mut network, 4, 5, 4, 24);
    assert_eq!(next_hops(&network, 0, 9), [1, 2, 4]);

    for from in [2, 4] {
        report(&mut network, from, 6);
    }
    assert_eq!(next_hops(&network, 0, 9), [1]);
    assert_eq!(advertised(&mut network, 2), 5);
    offer(&mut network, 1, 6, 2, 21);
    assert_eq!(advertised(&mut network, 3), 3);
}

/// A neighbour tells node 0 that node 9 is unreachable.
fn report(network: &mut Network, from: usize, seq: u8) {
    let rerr = [[3, 0, 0, 1], sim::address(9).octets(), [0, 0, 0, seq]];
    network.inject(from, 0, 1, &rerr.concat());
    network.run_for(ms(5));
}

#[test]
fn an_error_removes_only_the_path_through_its_sender_and_only_if_it_is_not_older() {
    let mut network = star(&[]);
    offer(&mut network, 1, 5, 2, 21);
    offer(&mut network, 2, 5, 2, 22);
    advertised(&mut network, 1);
    for (from, seq, left) in [
        (3, 6, &[1, 2][..]),
        (1, 4, &[1, 2]),
        (1, 6, &[2]),
        (2, 6, &[]),
    ] {
        assert_eq!(sent(&network, "RERR").len(), 0);
        report(&mut network, from, seq);
        assert_eq!(next_hops(&network, 0, 9), left);
    }
    assert_eq!(sent(&network, "RERR")[0].to, Some(8));
}

#[test]
fn a_relay_rebroadcasts_one_copy_and_keeps_a_reverse_path_from_each() {
    let mut network = network("aomdv", &[IN_STEP, FLOOD], TWO_DIAMONDS, 1);
    network.send(0, 6);
    network.run_for(ms(100));
    assert_eq!(next_hops(&network, 3, 0), [1, 2]);
    let requests = sent(&network, "RREQ");
    let own: Vec<_> = requests.iter().filter(|frame| frame.from == 3).collect();
    assert_eq!(own.len(), 1);
    assert_eq!(extension(own[0], 100), Some(&sim::address(1).octets()[..]));
    // Both copies have that first hop. The destination answers both, and lists one.
    assert_eq!(next_hops(&network, 6, 0), [4]);
    assert_eq!(
        sent(&network, "RREP")
            .iter()
            .filter(|f| f.from == 6)
            .count(),
        2
    );
}

#[test]
fn a_relay_with_a_fresh_route_replies_unless_only_the_destination_may() {
    for (only, replier) in [("false", 0), ("true", 3)] {
        let paths = [DIAMOND, &[&[4, 0]]].concat();
        let mut network = network("aomdv", &[("DestinationOnly", only)], &paths, 1);
        stream(&mut network, 0, 3, 1);
        let replies = sent(&network, "RREP").len();
        let packets = stream(&mut network, 4, 3, 1);
        assert_eq!(missing(&network, &packets), 0);
        assert_eq!(sent(&network, "RREP")[replies].from, replier);
    }
}

#[test]
fn spare_paths_expire_unless_they_are_kept() {
    let paths: &[&[usize]] = &[&[0, 1, 2, 5], &[0, 3, 4, 5]];
    for (interval, searches) in [("0", 2), ("2s", 1)] {
        let mut network = network("aomdv", &[("KeepAliveInterval", interval)], paths, 1);
        let before = stream(&mut network, 0, 5, 40);
        network.isolate(last_path(&network, &before)[2]);
        let after = stream(&mut network, 0, 5, 2);
        assert!(missing(&network, &after) <= 1);
        assert_eq!(network.discoveries("route"), searches);
    }
}

#[test]
fn hellos_remove_a_stale_spare_path() {
    let mut network = network("aomdv", &[IN_STEP], DIAMOND, 1);
    stream(&mut network, 0, 3, 1);
    assert_eq!(next_hops(&network, 0, 3), [1, 2]);
    network.disconnect(2, 3);
    stream(&mut network, 0, 3, 3);
    assert_eq!(next_hops(&network, 0, 3), [1]);
}

#[test]
fn a_copy_that_the_destination_missed_is_recalled() {
    for protocol in ["aomdv", "aodvm"] {
        for (recall, paths) in [("true", 2), ("false", 1)] {
            let mut network = network(protocol, &[("RecallCopies", recall)], DIAMOND, 1);
            network.lose_if(|frame, to| (frame.from, frame.to, to) == (2, None, 3));
            stream(&mut network, 0, 3, 1);
            assert_eq!(next_hops(&network, 0, 3).len(), paths, "{protocol}");
        }
    }
}

#[test]
fn node_disjoint_paths_share_no_relay_in_random_networks() {
    let mut with_several = 0;
    for seed in 0..100 {
        let links = random_links(14, &mut fastrand::Rng::with_seed(seed));
        let attributes = [("Disjointness", "node"), FLOOD];
        let mut network = network_of_links("aomdv", &attributes, &links, seed);
        stream(&mut network, 0, 13, 1);
        let paths = relays_by_path(&network, 13);
        let relays = paths.concat();
        assert_eq!(BTreeSet::from_iter(&relays).len(), relays.len(), "{seed}");
        with_several += usize::from(paths.len() > 1);
    }
    assert!(with_several >= 10, "{with_several}");
}
