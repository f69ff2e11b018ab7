//! MRAODV against the paper of Hatsuta, Morita and Higaki.

use insta::assert_snapshot;
use mpaodv::Instant;
use mpaodv::sim::Network;

use crate::common::*;
use crate::mesh::*;

/// Sends one packet, and returns the story of the discovery that it starts.
fn discover(network: &mut Network, destination: usize, names: &str) -> String {
    network.send(0, destination);
    network.run_for(secs(2));
    network.story(Instant::ZERO, names)
}

fn hops_of<'a>(network: &Network, kind: &str, names: &'a str) -> Vec<(&'a str, &'a str)> {
    let name = |node| names.split(' ').nth(node).unwrap();
    let frames = sent(network, kind).into_iter();
    frames
        .map(|frame| (name(frame.from), frame.to.map_or("*", name)))
        .collect()
}

#[test]
fn figures_5_and_6_two_joins_give_three_routes() {
    let names = "s 1 2 3 4 5 6 7 8 9 d";
    let paths: &[&[usize]] = &[&[0, 1, 2, 3, 4, 10], &[1, 5, 6, 8, 9, 4], &[5, 7, 8]];
    let mut network = network("mraodv", &[("MaxJitter", "0")], paths, 1);
    // So that 8 hangs from 6, and 9 from 4.
    network.connect_one_way(7, 8, ms(2));
    network.connect_one_way(8, 9, ms(2));
    let story = discover(&mut network, 10, names);
    assert_eq!(
        ways(&network, names),
        ["s-1-2-3-4-d", "s-1-5-6-8-9-4-d", "s-1-5-7-8-9-4-d"]
    );
    assert_eq!(network.route_count(0, 10), 3.0);
    assert_eq!(hops_of(&network, "RREV", names), [("9", "4")]);
    assert_eq!(
        hops_of(&network, "RFOR", names),
        [("8", "6"), ("6", "5"), ("5", "1"), ("7", "5")]
    );
    assert_snapshot!(story);
}

#[test]
fn figures_3_and_4_a_link_is_turned_round_and_a_leaf_prunes_itself() {
    let mut network = figure_3("mraodv", &[], &[]);
    let story = discover(&mut network, 9, FIGURE_NAMES);
    assert_eq!(ways(&network, FIGURE_NAMES), ["s-1-2-3-5-d", "s-1-4-5-d"]);
    assert_eq!(hops_of(&network, "RREV", FIGURE_NAMES), [("3", "5")]);
    assert_eq!(hops_of(&network, "RDEL", FIGURE_NAMES), [("6", "*")]);
    assert_snapshot!(story);
}

/// Fig. 3 with the detours 4-8-5 and 6-7-d, and data on the primary route. As in the paper, a
/// packet at a dead end is lost.
fn figure_7() -> Network {
    let mut network = figure_3(
        "mraodv",
        &[("ReturnPackets", "false")],
        &[&[4, 8, 5], &[6, 7, 9]],
    );
    let packets = stream(&mut network, 0, 9, 5);
    assert_eq!(last_path(&network, &packets), [0, 1, 4, 5, 9]);
    network
}

#[test]
fn figure_7_a_relay_switches_and_the_source_hears_nothing() {
    let mut network = figure_7();
    network.disconnect(4, 5);
    let start = network.now();
    let packet = network.send(0, 9);
    network.run_for(ms(400));
    assert_eq!(network.arrivals(packet), [[0, 1, 4, 8, 5, 9]]);
    let near_source = |from| from <= 1;
    let mut since = network
        .transmissions()
        .iter()
        .filter(|frame| frame.at >= start);
    assert!(since.all(|frame| !near_source(frame.from) || ["DATA", "HELLO"].contains(&frame.kind)));
    assert_eq!(hops_of(&network, "RSWITCH", FIGURE_NAMES)[0], ("4", "8"));
    assert_snapshot!(network.story(start, FIGURE_NAMES));
}

#[test]
fn figure_8_rinvalid_goes_up_to_the_first_node_with_another_next_hop() {
    let mut network = figure_7();
    network.disconnect(4, 5);
    stream(&mut network, 0, 9, 1);
    network.disconnect(5, 9);
    let start = network.now();
    network.send(0, 9);
    network.run_for(ms(400));
    let packet = network.send(0, 9);
    network.run_for(ms(100));
    assert_eq!(network.arrivals(packet), [[0, 1, 2, 6, 7, 9]]);
    assert_eq!(ways(&network, FIGURE_NAMES), ["s-1-2-6-7-d"]);
    let rinvalids = hops_of(&network, "RINVALID", FIGURE_NAMES);
    for hop in [("5", "8"), ("5", "*"), ("8", "4"), ("4", "1")] {
        assert!(rinvalids.contains(&hop), "{hop:?}");
    }
    assert!(hops_of(&network, "RSWITCH", FIGURE_NAMES).contains(&("1", "2")));
    assert_eq!(network.discoveries("route"), 1);
    assert_snapshot!(network.story(start, FIGURE_NAMES));
}

#[test]
fn a_node_with_no_upstream_node_left_tells_its_next_hops() {
    let mut network = network("mraodv", &[], &[&[0, 1, 5], &[0, 2, 3, 4, 5]], 1);
    stream(&mut network, 0, 5, 2);
    assert_eq!(next_hops(&network, 4), [5]);
    // Node 2 notices the break through a flow of its own.
    stream(&mut network, 2, 0, 1);
    network.disconnect(0, 2);
    stream(&mut network, 2, 0, 1);
    for node in [2, 3, 4] {
        assert_eq!(routes(&network, node, 5, mpaodv::RouteState::Spare), []);
    }
}

#[test]
fn the_first_packet_is_away_before_any_detour_is_built() {
    let mut network = figure_3("mraodv", &[], &[]);
    let packet = network.send(0, 9);
    network.run_for(ms(12));
    assert_eq!(network.arrivals(packet).len(), 1);
    network.run_for(ms(80));
    let is_detours = |frame: &mpaodv::sim::Transmission| {
        frame.to.is_none() && !["RREQ", "HELLO"].contains(&frame.kind)
    };
    assert!(!network.transmissions().iter().any(is_detours));
}

#[test]
fn detours_are_built_though_every_broadcast_after_the_flood_is_lost() {
    for seed in 0..20 {
        let mut network = network("mraodv", &[], &[&[0, 1, 2, 5], &[0, 3, 4, 5]], seed);
        network.lose_if(|frame, _| frame.to.is_none() && frame.kind != "RREQ");
        stream(&mut network, 0, 5, 5);
        assert_eq!(network.route_count(0, 5), 2.0, "seed {seed}");
    }
}
