//! NDMR, as the paper of Su, Chen and Wu describes it. SNNDMR shares all of this.

use mpaodv::sim::{self, Network};
use mpaodv::{RouteState, registry};

use crate::common::*;

/// The source's next hops towards node 1.
fn first_hops(network: &Network, state: RouteState) -> Vec<usize> {
    let routes = routes(network, 0, 1, state).into_iter();
    routes.map(|r| sim::node(r.next_hop.address)).collect()
}

/// Paths of two, three and four hops from node 0 to node 1.
fn three_paths(attributes: &[(&str, &str)]) -> Network {
    let paths: [&[usize]; 3] = [&[0, 2, 1], &[0, 3, 4, 1], &[0, 5, 6, 7, 1]];
    network("ndmr", attributes, &paths, 1)
}

#[test]
fn the_source_uses_the_shortest_path_and_floods_only_when_none_is_left() {
    let mut network = three_paths(&[]);
    // Long enough for every lifetime to have run out, were the idle paths not kept alive.
    stream(&mut network, 0, 1, 40);
    for (relay, searches) in [(2, 1), (4, 1), (7, 1)] {
        let packets = stream(&mut network, 0, 1, 1);
        assert!(last_path(&network, &packets).contains(&relay));
        assert!(missing(&network, &packets) <= 1);
        assert_eq!(network.discoveries("route"), searches);
        network.disconnect(relay, 1);
    }
    network.connect(2, 1);
    network.connect(4, 1);
    let packets = stream(&mut network, 0, 1, 1);
    assert!(missing(&network, &packets) <= 1);
    assert_eq!(network.discoveries("route"), 2);
}

#[test]
fn a_break_on_an_idle_path_is_noticed() {
    let mut network = three_paths(&[]);
    stream(&mut network, 0, 1, 1);
    assert_eq!(first_hops(&network, RouteState::Spare), [3, 5]);
    network.disconnect(4, 1);
    stream(&mut network, 0, 1, 3);
    assert_eq!(first_hops(&network, RouteState::Spare), [5]);
}

#[test]
fn n_h_and_the_time_to_collect_bound_the_paths() {
    let cases: [(_, &[usize]); 4] = [
        (("MaxPaths", "2"), &[3]),
        (("MaxHops", "3"), &[3]),
        (("MaxHops", "1"), &[]),
        (("CollectTime", "500us"), &[]),
    ];
    for (attribute, spare) in cases {
        let mut network = three_paths(&[attribute, ("MaxJitter", "0")]);
        stream(&mut network, 0, 1, 1);
        assert_eq!(first_hops(&network, RouteState::Active), [2]);
        assert_eq!(first_hops(&network, RouteState::Spare), spare);
    }
}

#[test]
fn the_first_request_has_first_ttl() {
    for (first_ttl, expected) in [("255", 35), ("3", 3)] {
        let mut network = three_paths(&[("FirstTtl", first_ttl)]);
        stream(&mut network, 0, 1, 1);
        assert_eq!(sent(&network, "RREQ")[0].ttl, expected);
    }
}

#[test]
fn equal_copies_uncover_a_path_that_the_first_copy_hides() {
    // Relay 5 hears relay 2 before relay 3, and relay 2 is on the first path.
    let paths: [&[usize]; 3] = [&[0, 2, 4, 1], &[0, 3, 5, 1], &[2, 5]];
    for (forward, most, found) in [("false", "3", 1.0), ("true", "3", 2.0), ("true", "1", 1.0)] {
        let attributes = [
            ("MaxJitter", "0"),
            ("ForwardEqualCopies", forward),
            ("MaxForwardedCopies", most),
        ];
        let mut network = network("ndmr", &attributes, &paths, 1);
        stream(&mut network, 0, 1, 1);
        assert_eq!(network.figure("paths_chosen"), found);
    }
}

#[test]
fn it_has_no_neighbour_lists_and_makes_no_copies() {
    let paths: [&[usize]; 4] = [&[0, 2, 3, 1], &[0, 4, 5, 1], &[2, 6, 3], &[4, 6, 5]];
    let mut network = network("ndmr", &[("MaxJitter", "0")], &paths, 1);
    network.run_for(secs(2));
    assert!(network.transmissions().is_empty());
    let packets = stream(&mut network, 0, 1, 2);
    assert_eq!(sent(&network, "DATA").len(), 3 * packets.len());
    assert_eq!(sent(&network, "RREQ")[0].bytes.len(), 24);
    let mut settings = registry::find("ndmr").unwrap().settings();
    assert!(settings.set("MaxKeyNodes", "1").is_err());
}
