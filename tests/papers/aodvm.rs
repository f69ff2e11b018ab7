//! AODVM against the rules of Ye, Krishnamurthy and Tripathi.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use mpaodv::Instant;
use mpaodv::sim::Network;

use crate::aomdv::{TWO_DIAMONDS, next_hops, relays_by_path};
use crate::common::*;

const IN_STEP: (&str, &str) = ("MaxJitter", "0");

#[test]
fn three_parallel_paths_give_three_confirmed_routes() {
    for seed in 0..20 {
        let paths: &[&[usize]] = &[&[0, 1, 2, 7], &[0, 3, 4, 7], &[0, 5, 6, 7]];
        let mut network = network("aodvm", &[], paths, seed);
        stream(&mut network, 0, 7, 1);
        let mut found = relays_by_path(&network, 7);
        found.sort();
        assert_eq!(found, [[1, 2], [3, 4], [5, 6]]);
        assert_eq!(network.figure("paths_confirmed"), 3.0);
    }
}

#[test]
fn a_cut_vertex_gives_exactly_one_route() {
    let beside_source: &[&[usize]] = &[&[0, 1, 2, 6], &[1, 3, 6], &[1, 4, 5, 6]];
    let beside_destination: &[&[usize]] = &[&[0, 1, 5, 6], &[0, 2, 5], &[0, 3, 4, 5]];
    for paths in [beside_source, TWO_DIAMONDS, beside_destination] {
        for seed in 0..20 {
            let mut network = network("aodvm", &[], paths, seed);
            stream(&mut network, 0, 6, 1);
            assert_eq!(relays_by_path(&network, 6).len(), 1);
            assert_eq!(network.figure("paths_confirmed"), 1.0);
        }
    }
}

/// S-A-B-D is shortest. The reply through C tries E first, whose only way on is A, and then F.
fn dead_end(attributes: &[(&str, &str)]) -> Network {
    let paths: &[&[usize]] = &[&[0, 1, 2, 4], &[1, 5, 3, 4], &[0, 8, 7, 6, 3]];
    network("aodvm", &[&[IN_STEP], attributes].concat(), paths, 1)
}

const NAMES: &str = "S A B C D E F G H";

#[test]
fn a_reply_backs_out_of_a_dead_end() {
    let mut network = dead_end(&[]);
    network.send(0, 4);
    network.run_for(ms(100));
    assert_eq!(relays_by_path(&network, 4), [&[1, 2][..], &[8, 7, 6, 3]]);
    assert!(next_hops(&network, 5, 4).is_empty());
    assert_snapshot!(network.story(Instant::ZERO, NAMES));
}

#[test]
fn overhearing_spares_a_relay_the_second_reply_and_without_it_the_relay_refuses() {
    for (overhears, rders) in [(true, &[5][..]), (false, &[1, 5])] {
        let mut network = dead_end(&[]);
        network.lose_if(move |frame, to| !overhears && frame.to.is_some_and(|meant| meant != to));
        stream(&mut network, 0, 4, 1);
        let senders: Vec<_> = sent(&network, "RDER").iter().map(|f| f.from).collect();
        assert_eq!(senders, rders);
        assert_eq!(relays_by_path(&network, 4).len(), 2);
    }
}

#[test]
fn a_reply_causes_at_most_max_rders() {
    for (most, paths) in [(1, 1), (2, 2)] {
        let mut network = dead_end(&[("MaxRders", &most.to_string())]);
        network.lose_if(|frame, to| frame.to.is_some_and(|meant| meant != to));
        stream(&mut network, 0, 4, 1);
        assert_eq!(sent(&network, "RDER").len(), most);
        assert_eq!(relays_by_path(&network, 4).len(), paths);
    }
}

#[test]
fn a_reply_that_cannot_be_delivered_takes_the_next_neighbour() {
    let mut network = network("aodvm", &[IN_STEP], &[&[0, 1, 2, 3, 4]], 1);
    network.connect_one_way(0, 3, ms(1));
    let packets = stream(&mut network, 0, 4, 1);
    assert_eq!(missing(&network, &packets), 0);
    assert_eq!(network.figure("discoveries_answered"), 1.0);
}

#[test]
fn a_relay_rebroadcasts_one_copy_and_never_replies() {
    let mut network = network("aodvm", &[], TWO_DIAMONDS, 1);
    stream(&mut network, 0, 6, 1);
    assert_eq!(sent(&network, "RREQ").len(), 6);
    let replies = sent(&network, "RREP").len();
    stream(&mut network, 1, 6, 1);
    assert_eq!(sent(&network, "RREP")[replies].from, 6);
}

#[test]
fn the_source_takes_its_paths_shortest_first_and_then_searches_again() {
    let paths: &[&[usize]] = &[&[0, 2, 1], &[0, 3, 4, 1], &[0, 5, 6, 7, 1]];
    let mut network = network("aodvm", &[IN_STEP], paths, 1);
    // The shortest path's reply comes last.
    network.connect_one_way(0, 2, ms(20));
    // Long enough for every lifetime to have run out, were the idle paths not kept alive.
    stream(&mut network, 0, 1, 40);
    for relay in [2, 4, 7] {
        let packets = stream(&mut network, 0, 1, 1);
        assert!(last_path(&network, &packets).contains(&relay));
        assert!(missing(&network, &packets) <= 1);
        assert_eq!(network.discoveries("route"), 1);
        network.disconnect(relay, 1);
    }
    network.connect(4, 1);
    let packets = stream(&mut network, 0, 1, 1);
    assert!(missing(&network, &packets) <= 1);
    assert_eq!(network.discoveries("route"), 2);
}

#[test]
fn paths_share_no_relay_in_random_networks_when_overhearing_is_unreliable() {
    let mut with_several = 0;
    for seed in 0..100 {
        let links = random_links(14, &mut fastrand::Rng::with_seed(seed));
        let mut network = network_of_links("aodvm", &[], &links, seed);
        let mut random = fastrand::Rng::with_seed(seed);
        network
            .lose_if(move |frame, to| frame.to.is_some_and(|meant| meant != to) && random.bool());
        network.set_jitter(ms(10));
        stream(&mut network, 0, 13, 2);
        let paths = relays_by_path(&network, 13);
        let relays = paths.concat();
        assert!(!paths.is_empty(), "{seed}");
        assert_eq!(BTreeSet::from_iter(&relays).len(), relays.len(), "{seed}");
        with_several += usize::from(paths.len() > 1);
    }
    assert!(with_several >= 20, "{with_several}");
}
