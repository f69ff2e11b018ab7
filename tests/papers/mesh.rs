//! What MNH and MRAODV have in common, and the helpers that their own tests use.

use std::collections::BTreeSet;

use mpaodv::RouteState;
use mpaodv::sim::{self, Network};

use crate::common::*;

const PROTOCOLS: [&str; 2] = ["mnh", "mraodv"];

/// A node's next hops, in a network with one flow.
pub fn next_hops(network: &Network, node: usize) -> Vec<usize> {
    let routes = network.routes(node).into_iter();
    routes
        .map(|route| sim::node(route.next_hop.address))
        .collect()
}

/// Every way that forward links give from node 0, wherever it ends, such as `s-1-d`.
pub fn ways(network: &Network, names: &str) -> Vec<String> {
    let names: Vec<_> = names.split(' ').collect();
    let (mut open, mut ways) = (vec![(0, names[0].to_owned())], BTreeSet::new());
    while let Some((node, way)) = open.pop() {
        let next = next_hops(network, node);
        open.extend(
            next.iter()
                .map(|&next| (next, format!("{way}-{}", names[next]))),
        );
        if next.is_empty() {
            ways.insert(way);
        }
    }
    ways.into_iter().collect()
}

/// The paper's Fig. 1, 3 and 4: the primary route s-1-4-5-d, and the branches 1-2-6 and 5-3.
/// The copy of the request that passes 2 and 3 reaches 5 after 5 has broadcast.
pub fn figure_3(protocol: &str, attributes: &[(&str, &str)], more: &[&[usize]]) -> Network {
    let paths = [&[&[0, 1, 4, 5, 9][..], &[1, 2, 6], &[5, 3, 2]], more].concat();
    let attributes = [&[("MaxJitter", "0")], attributes].concat();
    let mut network = network(protocol, &attributes, &paths, 1);
    network.connect_one_way(2, 3, ms(5));
    network
}

pub const FIGURE_NAMES: &str = "s 1 2 3 4 5 6 7 8 d";

/// S-A, then A-B-E and A-C-E, then E-D.
fn diamond(protocol: &str) -> Network {
    network(protocol, &[], &[&[0, 1, 2, 4, 5], &[1, 3, 4]], 1)
}

#[test]
fn a_spare_link_lives_as_long_as_the_flow_for_one_broadcast_a_node_each_half_minute() {
    for protocol in PROTOCOLS {
        let mut network = diamond(protocol);
        let before = stream(&mut network, 0, 5, 305);
        assert_eq!(sent(&network, "REFRESH").len(), 10 * 5);
        network.isolate(last_path(&network, &before)[2]);
        let after = stream(&mut network, 0, 5, 5);
        assert_eq!(missing(&network, &[before, after].concat()), 0);
        assert_eq!(network.discoveries("route"), 1);
        network.run_for(secs(100));
        assert!(network.is_idle());
    }
}

#[test]
fn a_spare_link_outlives_two_lost_refreshes() {
    for protocol in PROTOCOLS {
        let mut network = diamond(protocol);
        let mended = network.now() + secs(80);
        network.lose_if(move |frame, _| frame.kind == "REFRESH" && frame.at < mended);
        stream(&mut network, 0, 5, 150);
        assert_eq!(network.route_count(0, 5), 2.0);
    }
}

#[test]
fn the_source_floods_again_only_when_it_has_no_next_hop() {
    for protocol in PROTOCOLS {
        let mut network = diamond(protocol);
        for (relays_left, discoveries) in [(1.0, 1), (0.0, 2)] {
            let packets = stream(&mut network, 0, 5, 10);
            assert_eq!(network.time_until_cut(0, 5), None);
            network.disconnect(last_path(&network, &packets)[2], 4);
            stream(&mut network, 0, 5, 5);
            assert_eq!(network.route_count(0, 5), relays_left);
            assert_eq!(network.discoveries("route"), discoveries);
        }
        assert_eq!(routes(&network, 0, 5, RouteState::Active), []);
        let connected = network.time_until_cut(0, 5).unwrap();
        // The last link was cut at 25 s, and links are looked at every 100 ms.
        assert!((ms(24_900)..ms(25_100)).contains(&connected));
    }
}

#[test]
fn a_source_that_has_rebooted_is_not_taken_for_a_duplicate() {
    for protocol in PROTOCOLS {
        let mut network = diamond(protocol);
        stream(&mut network, 0, 5, 5);
        network.restart(0);
        network.run_for(secs(16));
        let packet = network.send(0, 5);
        network.run_for(ms(250));
        assert_eq!(missing(&network, &[packet]), 0);
    }
}

#[test]
fn a_packet_at_a_dead_end_goes_back_to_the_first_node_with_another_next_hop() {
    for protocol in PROTOCOLS {
        for (returns, arrivals) in [("true", &[[0, 1, 2, 3, 2, 1, 4, 5, 6]][..]), ("false", &[])] {
            let attributes = [("MaxJitter", "0"), ("ReturnPackets", returns)];
            let paths: &[&[usize]] = &[&[0, 1, 2, 3, 6], &[1, 4, 5, 6]];
            let mut network = network(protocol, &attributes, paths, 1);
            stream(&mut network, 0, 6, 2);
            network.disconnect(3, 6);
            let packet = network.send(0, 6);
            network.run_for(secs(1));
            assert_eq!(network.arrivals(packet), arrivals, "{protocol}");
        }
    }
}

#[test]
fn a_packet_that_came_back_to_its_source_does_not_discredit_the_new_route() {
    for protocol in PROTOCOLS {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3], &[4]], 1);
        stream(&mut network, 0, 3, 2);
        network.isolate(2);
        network.connect_path(&[1, 4, 3]);
        let packets = stream(&mut network, 0, 3, 2);
        assert_eq!(missing(&network, &packets), 0, "{protocol}");
        assert_eq!(network.discoveries("route"), 2, "{protocol}");
    }
}
