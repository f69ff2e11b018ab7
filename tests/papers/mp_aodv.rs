//! MP-AODV against the paper of Kim, Chung, Kang and Yoo.

use insta::assert_snapshot;
use mpaodv::sim::{self, Network};
use mpaodv::{Instant, RouteState};

use crate::common::*;

const NAMES: &str = "S D A B C E F";

/// S-A-D, the longer S-B-C-D and, for later use, nodes E and F. B also hears A.
fn two_routes(attributes: &[(&str, &str)]) -> Network {
    let attributes = [&[("MaxJitter", "0"), ("TtlStart", "5")], attributes].concat();
    network(
        "mp-aodv",
        &attributes,
        &[&[0, 2, 1], &[0, 3, 4, 1], &[2, 3], &[6]],
        1,
    )
}

/// The relays of each route that a source holds, by following the next hops.
fn relays(network: &Network, source: usize, destination: usize) -> Vec<Vec<usize>> {
    let next_hops = |node| {
        let mut routes = network.routes(node);
        routes.retain(|route| {
            (route.source, route.destination)
                == (Some(sim::address(source)), sim::address(destination))
                && route.state != RouteState::Invalid
        });
        routes
            .into_iter()
            .map(|route| sim::node(route.next_hop.address))
    };
    let walk = |first| {
        let hops = std::iter::successors(Some(first), |&node| next_hops(node).next());
        hops.take_while(|&node| node != destination).collect()
    };
    next_hops(source).map(walk).collect()
}

#[test]
fn figures_3_to_6_main_route_then_data_then_backup() {
    let mut network = two_routes(&[]);
    network.send(0, 1);
    network.run_for(ms(100));
    assert_eq!(relays(&network, 0, 1), [vec![2], vec![3, 4]]);
    assert_snapshot!(network.story(Instant::ZERO, NAMES));
}

fn break_main_route(attributes: &[(&str, &str)]) -> String {
    let mut network = two_routes(attributes);
    stream(&mut network, 0, 1, 1);
    network.isolate(2);
    network.connect_path(&[0, 5, 1]);
    let start = network.now();
    let packet = network.send(0, 1);
    network.run_for(ms(400));
    assert_eq!(network.arrivals(packet), [[0, 3, 4, 1]]);
    assert_eq!(
        (
            network.figure("main_route_breaks"),
            network.figure("backups_ready")
        ),
        (1.0, 1.0)
    );
    network.story(start, NAMES)
}

#[test]
fn a_broken_main_route_moves_data_at_once_and_both_are_sought_again() {
    assert_snapshot!(break_main_route(&[]));
}

#[test]
fn a_promoted_backup_saves_a_flood() {
    assert_snapshot!(break_main_route(&[("PromoteBackup", "true")]));
}

#[test]
fn a_broken_backup_is_replaced_without_disturbing_the_main_route() {
    let mut network = two_routes(&[]);
    stream(&mut network, 0, 1, 30);
    let main = routes(&network, 0, 1, RouteState::Active)[0];
    network.isolate(4);
    network.connect_path(&[3, 5, 6, 1]);
    let packets = stream(&mut network, 0, 1, 3);

    assert_eq!(relays(&network, 0, 1), [vec![2], vec![3, 5, 6]]);
    assert_eq!(routes(&network, 0, 1, RouteState::Active)[0].seq, main.seq);
    assert!(
        packets
            .iter()
            .all(|packet| network.arrivals(*packet) == [[0, 2, 1]])
    );
    assert_eq!(
        (network.discoveries("route"), network.discoveries("backup")),
        (1, 2)
    );
    assert_eq!(network.figure("main_route_breaks"), 0.0);
}

#[test]
fn a_search_while_the_backup_carries_the_data_is_no_discovery() {
    let mut network = two_routes(&[]);
    stream(&mut network, 0, 1, 1);
    network.isolate(2);
    stream(&mut network, 0, 1, 1);
    assert_eq!(["route", "main"].map(|p| network.discoveries(p)), [1, 1]);
}

#[test]
fn a_break_without_a_backup_is_counted_as_such() {
    let mut network = network("mp-aodv", &[], &[&[0, 2, 1]], 1);
    stream(&mut network, 0, 1, 2);
    network.disconnect(2, 1);
    stream(&mut network, 0, 1, 2);
    assert_eq!(
        (
            network.figure("main_route_breaks"),
            network.figure("backups_ready")
        ),
        (1.0, 0.0)
    );
}

#[test]
fn the_backup_of_a_one_hop_route_has_a_relay() {
    let mut network = network("mp-aodv", &[], &[&[0, 1, 2, 0]], 1);
    stream(&mut network, 0, 1, 1);
    assert_eq!(relays(&network, 0, 1), [vec![], vec![2]]);
}

#[test]
fn the_search_for_an_impossible_backup_backs_off_and_stops_with_the_flow() {
    let mut network = network("mp-aodv", &[("TtlStart", "35")], &[&[0, 2, 1]], 1);
    stream(&mut network, 0, 1, 100);
    let end = network.now();
    network.run_for(secs(100));
    let requests = sent(&network, "RREQ");
    let backups: Vec<_> = requests
        .iter()
        .filter(|request| request.bytes[1] & 0x04 != 0)
        .collect();
    assert_eq!(backups.len(), 10);
    assert!(
        backups
            .iter()
            .all(|request| request.from == 0 && request.at < end + secs(3))
    );
}

#[test]
fn a_slow_flow_backs_off_as_well() {
    let mut network = network("mp-aodv", &[], &[&[0, 2, 1]], 1);
    for _ in 0..60 {
        network.send(0, 1);
        network.run_for(secs(5));
    }
    let backups = sent(&network, "RREQ")
        .into_iter()
        .filter(|request| request.bytes[1] & 0x04 != 0);
    assert!((10..=16).contains(&backups.count()));
}

#[test]
fn a_backup_is_watched_without_link_layer_feedback() {
    let mut network = two_routes(&[]);
    network.set_link_layer_acks(false);
    stream(&mut network, 0, 1, 10);
    network.isolate(4);
    network.connect_path(&[3, 5, 1]);
    stream(&mut network, 0, 1, 5);
    assert_eq!(relays(&network, 0, 1), [vec![2], vec![3, 5]]);
}

#[test]
fn figures_8_to_10_another_source_does_not_bend_the_routes() {
    let mut network = two_routes(&[]);
    stream(&mut network, 0, 1, 1);
    network.disconnect(2, 3);
    network.connect_path(&[5, 3, 2]);
    let others = stream(&mut network, 5, 1, 1);
    assert_eq!(missing(&network, &others), 0);
    assert_eq!(relays(&network, 0, 1), [vec![2], vec![3, 4]]);
}

#[test]
fn the_routes_never_share_a_relay() {
    let (mut both, mut looks) = (0, 0);
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let links = [random_links(16, &mut random), random_links(16, &mut random)].concat();
        let promote = if seed % 4 == 3 { "true" } else { "false" };
        let mut network = network_of_links("mp-aodv", &[("PromoteBackup", promote)], &links, seed);
        // Delays longer than the rings' waits make retries cross the replies to earlier requests.
        network.set_jitter(ms([0, 20, 150][seed as usize % 3]));
        network.set_loss(if seed % 2 == 0 { 0.0 } else { 0.1 });
        for _ in 0..100 {
            let [a, b] = links[random.usize(..links.len())];
            if random.u8(..10) == 0 {
                network.disconnect(a, b);
            } else {
                network.connect(a, b);
            }
            network.send(0, 15);
            network.run_for(ms(200));
            looks += 1;
            if let [main, backup] = &relays(&network, 0, 15)[..] {
                assert!(
                    main != backup && main.iter().all(|relay| !backup.contains(relay)),
                    "seed {seed}: {main:?} and {backup:?}"
                );
                both += 1;
            }
        }
    }
    assert!(
        both > looks / 5,
        "two routes stood at only {both} of {looks} looks"
    );
}
