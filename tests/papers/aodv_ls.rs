//! AODV-LS against the paper of Liu, Huang and Xia.

use insta::assert_snapshot;
use mpaodv::sim::{Network, Transmission};

use crate::common::*;

const VALUE: u8 = 90;
const WEIGHT: u8 = 93;

/// Without jitter, replies come in a known order.
fn with_paths(attributes: &[(&str, &str)], paths: &[&[usize]]) -> Network {
    network(
        "aodv-ls",
        &[&[("MaxJitter", "0")], attributes].concat(),
        paths,
        1,
    )
}

/// Gives a node a weight from 10 to 30, which it has in full after one window.
fn set_weight(network: &mut Network, node: usize, weight: f64) {
    let load = (30.0 - weight) / 20.0;
    network.set_load(node, load, load);
}

/// Xmin and W, in hundredths.
fn weights(frame: &Transmission) -> (u16, u32) {
    let (x_min, w) = extension(frame, VALUE).unwrap().split_at(2);
    (
        u16::from_be_bytes(x_min.try_into().unwrap()),
        u32::from_be_bytes(w.try_into().unwrap()),
    )
}

fn path_after(network: &mut Network, seconds: usize) -> Vec<usize> {
    let packets = stream(network, 0, 1, seconds);
    assert_eq!(missing(network, &packets), 0);
    last_path(network, &packets)
}

fn last_from<'a>(network: &'a Network, node: usize, kind: &str) -> &'a Transmission {
    let frames = sent(network, kind);
    frames.iter().rfind(|frame| frame.from == node).unwrap()
}

#[test]
fn requests_replies_and_hellos_carry_the_weights() {
    let mut network = with_paths(&[("DestinationOnly", "true")], &[&[0, 2, 3, 4, 1]]);
    network.set_load(2, 0.5, 0.0);
    network.set_load(3, 0.8, 0.4);
    network.set_load(1, 1.0, 1.0);
    network.run_for(secs(3));
    let hello = extension(last_from(&network, 3, "HELLO"), WEIGHT);
    assert_eq!(hello, Some(&1800_u16.to_be_bytes()[..]));

    // The destination answers however loaded it is, and is no relay.
    path_after(&mut network, 2);
    assert_eq!(weights(last_from(&network, 0, "RREQ")), (3000, 0));
    assert_eq!(
        weights(last_from(&network, 4, "RREQ")),
        (1800, 2500 + 1800 + 3000)
    );
    assert_eq!(
        weights(last_from(&network, 2, "RREP")),
        (1800, 3000 + 1800 + 2500)
    );
}

#[test]
fn a_relay_with_a_fresh_route_adds_itself_to_that_route() {
    let mut network = with_paths(&[], &[&[0, 2, 3, 1], &[4, 2]]);
    set_weight(&mut network, 2, 25.0);
    set_weight(&mut network, 3, 20.0);
    network.run_for(secs(3));
    path_after(&mut network, 2);
    network.send(4, 1);
    network.run_for(ms(100));
    let replies = sent(&network, "RREP");
    let reply = replies.iter().find(|reply| reply.to == Some(4)).unwrap();
    assert_eq!(weights(reply), (2000, 4500));
    assert!(last_from(&network, 2, "RREQ").at < last_from(&network, 4, "RREQ").at);
}

#[test]
fn the_best_of_the_first_three_replies_wins() {
    let paths: &[&[usize]] = &[&[0, 2, 1], &[0, 3, 1], &[0, 4, 1], &[0, 5, 1]];
    for destination_only in ["true", "false"] {
        let mut network = with_paths(&[("DestinationOnly", destination_only)], paths);
        for (node, weight) in [(2, 20.0), (3, 25.0), (4, 22.0), (5, 30.0)] {
            set_weight(&mut network, node, weight);
        }
        network.run_for(secs(3));
        assert_eq!(path_after(&mut network, 3), [0, 3, 1]);
    }
}

#[test]
fn alpha_weighs_the_weakest_relay_against_the_mean() {
    // 20 and 20 score 20. With 18 and 30, P is 19.8 at an alpha of 0.7, and 20.4 at 0.6.
    let paths: &[&[usize]] = &[&[0, 2, 3, 1], &[0, 4, 5, 1]];
    for (alpha, path) in ["0.7", "0.6"].iter().zip(paths) {
        let mut network = with_paths(&[("Alpha", alpha)], paths);
        for (node, weight) in [(2, 20.0), (3, 20.0), (4, 18.0)] {
            set_weight(&mut network, node, weight);
        }
        network.run_for(secs(3));
        assert_eq!(path_after(&mut network, 3), *path);
    }
}

#[test]
fn a_tie_goes_to_the_shorter_path() {
    let mut network = with_paths(&[("TtlStart", "5")], &[&[0, 2, 3, 4, 1], &[0, 5, 1]]);
    network.connect_one_way(0, 5, ms(20));
    let packets = stream(&mut network, 0, 1, 3);
    assert_eq!(network.arrivals(packets[0]), [[0, 2, 3, 4, 1]]);
    assert_eq!(last_path(&network, &packets), [0, 5, 1]);
}

#[test]
fn an_overloaded_node_drops_requests_until_it_has_recovered_by_a_margin() {
    for (weight, relay) in [(14.0, false), (17.0, false), (19.0, true)] {
        let mut network = with_paths(&[], &[&[0, 2, 1]]);
        set_weight(&mut network, 2, 10.0);
        network.run_for(secs(3));
        set_weight(&mut network, 2, weight);
        network.run_for(secs(3));
        let packet = network.send(0, 1);
        network.run_for(secs(1));
        assert_eq!(missing(&network, &[packet]) == 0, relay, "{weight}");

        // The only path is not cut.
        network.run_for(secs(1));
        assert_eq!(missing(&network, &[packet]), 0);
    }
}

const NAMES: &str = "S D A B C E F G";

/// The paper's Fig. 1, S-A-B-C-D with E beside B, and a tail F-G that only a flood would reach.
fn figure_1() -> Network {
    figure_1_with(&[])
}

fn figure_1_with(attributes: &[(&str, &str)]) -> Network {
    let mut network = with_paths(attributes, &[&[7, 6, 0, 2, 3, 4, 1]]);
    assert_eq!(path_after(&mut network, 3), [0, 2, 3, 4, 1]);
    network.connect_path(&[2, 5, 4]);
    network
}

#[test]
fn figure_1_a_break_is_repaired_with_a_ttl_of_3() {
    let mut network = figure_1();
    network.isolate(3);
    let start = network.now();
    let packet = network.send(0, 1);
    network.run_for(ms(250));
    assert_eq!(network.arrivals(packet), [[0, 2, 5, 4, 1]]);
    assert_snapshot!(network.story(start, NAMES));
}

#[test]
fn a_repair_that_times_out_is_reported_to_the_source() {
    let mut network = figure_1();
    network.isolate(3);
    network.isolate(5);
    stream(&mut network, 0, 1, 2);
    assert_eq!(last_from(&network, 2, "RERR").to, Some(0));
    assert_eq!(network.discoveries("route"), 2);
}

#[test]
fn a_repair_waits_for_the_longer_of_repair_wait_and_its_ring() {
    for (repair_wait, expected) in [("0s", 400), ("300ms", 400), ("900ms", 900)] {
        let mut network = figure_1_with(&[("RepairWait", repair_wait)]);
        network.isolate(3);
        network.isolate(5);
        network.send(0, 1);
        network.run_for(ms(1500));
        let [asked, gave_up] = ["RREQ", "RERR"].map(|kind| last_from(&network, 2, kind).at);
        assert_eq!(gave_up, asked + ms(expected), "{repair_wait}");
    }
}

#[test]
fn an_overloaded_relay_is_left_without_a_flood_or_a_loss() {
    for lost in ["", "LRRERR", "HELLO"] {
        let mut network = figure_1();
        network.lose_if(move |frame, _| (frame.kind, frame.from, frame.to) == (lost, 3, None));
        let start = network.now();
        set_weight(&mut network, 3, 10.0);
        assert_eq!(path_after(&mut network, 4), [0, 2, 5, 4, 1], "{lost}");
        assert!(last_from(&network, 6, "RREQ").ttl == 1);
        assert!(
            sent(&network, "RREQ")
                .iter()
                .all(|rreq| rreq.from != 7 || rreq.at < start)
        );
        assert_eq!(network.discoveries("route"), 1);
        assert_eq!(network.figure("detours_succeeded"), 1.0);
    }
}

#[test]
fn the_only_path_stays_in_use_and_the_messages_about_it_are_few() {
    let mut network = with_paths(&[], &[&[0, 2, 3, 4, 1]]);
    path_after(&mut network, 3);
    set_weight(&mut network, 3, 10.0);
    path_after(&mut network, 60);
    assert!((55..=60).contains(&sent(&network, "LRRERR").len()));
    // After waits of 1, 2, 4 and 8 s, one every 10 s.
    assert_eq!(network.discoveries("detour"), 9);
}

#[test]
fn overload_that_follows_the_flow_moves_it_only_once() {
    let mut network = figure_1();
    let mut relays = vec![3];
    for _ in 0..100 {
        let relay = *relays.last().unwrap();
        set_weight(&mut network, relay, 10.0);
        set_weight(&mut network, 8 - relay, 30.0);
        relays.push(path_after(&mut network, 1)[2]);
    }
    relays.dedup();
    assert_eq!(relays, [3, 5]);

    // After a quiet spell, a new overload is a reason to move again.
    set_weight(&mut network, 5, 30.0);
    path_after(&mut network, 15);
    set_weight(&mut network, 5, 10.0);
    assert_eq!(path_after(&mut network, 4)[2], 3);
}
