//! The oracle against its formulas, and against a search of all pairs.

use fastrand::Rng;
use serde_json::json;

use super::*;
use crate::simulation::{Place, Presence, Track, Waypoint};

const MS: i64 = 1_000_000;

fn still(places: &[Place]) -> Simulation {
    let simulation = json!({
        "routing": { "protocol": "oracle", "attributes": [] }, "run": 1, "end_ns": 0,
        "range_m": 250, "tracks": [], "flows": [], "pcap_prefix": "",
    });
    Simulation {
        tracks: places.iter().copied().map(Track::still).collect(),
        ..serde_json::from_value(simulation).unwrap()
    }
}

/// Nodes 0 and 3 are joined by node 1 and by node 2, at the same cost.
fn diamond() -> Simulation {
    let places = [[0.0, 0.0], [200.0, 50.0], [200.0, -50.0], [400.0, 0.0]];
    still(&places.map(|[x, y]| [x, y, 0.0]))
}

#[test]
fn a_link_costs_what_its_formula_says() {
    let cost = |fading_m, length_m| {
        let mut simulation = diamond();
        simulation.radio.fading_m = fading_m;
        Links::new(&simulation).cost([0, 1], [[0.0; 3], [0.0, 0.0, length_m]], 0)
    };
    let near = |cost: Option<f64>, expected: f64| (cost.unwrap() / expected - 1.0).abs() < 1e-9;
    assert!(near(cost(None, 240.0), 1.0 + 0.96_f64.powi(32)));
    assert_eq!([250.0, 250.1].map(|m| cost(None, m)), [Some(2.0), None]);
    // Rayleigh fading over two-ray ground has p = exp(-(d/R)^4), which is 0.05 at 328.9 m.
    for length_m in [100.0_f64, 250.0, 328.8] {
        let chance = (-(length_m / 250.0).powi(4)).exp();
        assert!(near(cost(Some(1.0), length_m), 1.0 / (chance * chance)));
    }
    assert_eq!(cost(Some(1.0), 329.0), None);
}

#[test]
fn every_path_is_as_cheap_as_a_search_of_all_pairs_finds() {
    let mut rng = Rng::with_seed(1);
    let mut joined = [0; 2];
    for case in 0..60 {
        let area = [2500.0 * rng.f64(), 1500.0 * rng.f64(), 200.0 * rng.f64()];
        let place = |_| area.map(|side| side * (rng.f64() - 0.5));
        let places = Vec::from_iter((0..25).map(place));
        let mut simulation = still(&places);
        simulation.radio.fading_m = (case % 2 == 1).then_some(1.5);
        simulation.radio.shadowing_db = if case % 3 == 0 { 6.0 } else { 0.0 };
        let links = Links::new(&simulation);
        let link = |a: usize, b: usize| {
            let cost = links.cost([a as u32, b as u32], [places[a], places[b]], 0);
            cost.unwrap_or(f64::INFINITY)
        };
        let all = Vec::from_iter((0..25 * 25).map(|at| (at / 25, at % 25, link(at / 25, at % 25))));
        let mut least = [f64::INFINITY; 25];
        least[0] = 0.0;
        for &(a, b, cost) in all.iter().cycle().take(25 * all.len()) {
            least[a] = least[a].min(least[b] + cost);
        }
        let mut oracle = Oracle::new(&simulation);
        for node in 1..25 {
            let next = oracle.next_hop(node as u32, 0, 0).map(|next| next as usize);
            let cost = next.map_or(f64::INFINITY, |next| least[next] + link(node, next));
            assert_eq!(cost, least[node], "node {node} in case {case}");
            joined[usize::from(next.is_some())] += 1;
        }
    }
    assert!(joined.iter().all(|&count| count > 100), "{joined:?}");
}

#[test]
fn a_tree_lasts_100_ms_and_only_those_in_use_are_kept() {
    let mut simulation = diamond();
    let leaving = Waypoint::at(2 * MS, [200.0, 900.0, 0.0]);
    simulation.tracks[1].waypoints.push(leaving);
    let mut oracle = Oracle::new(&simulation);
    let hops = [0, 100 * MS - 1, 100 * MS].map(|time_ns| oracle.next_hop(0, 3, time_ns));
    assert_eq!(hops, [1, 1, 2].map(Some));
    assert_eq!(oracle.next_hop(0, 1, 200 * MS), None);
    assert_eq!(Vec::from_iter(oracle.trees.keys()), [&1]);
}

#[test]
fn a_node_that_is_absent_or_dead_is_left_out_at_once() {
    let mut simulation = diamond();
    let stay = |(from_ns, until_ns)| Presence { from_ns, until_ns };
    simulation.presence = [(0, 99), (10, 20), (0, 99), (0, 99)].map(stay).into();
    let mut oracle = Oracle::new(&simulation);
    let hops = [9, 10, 19, 20].map(|time_ns| oracle.next_hop(0, 3, time_ns));
    assert_eq!(hops, [2, 1, 1, 2].map(Some));
    assert_eq!(oracle.next_hop(0, 1, 20), None);
    oracle.bury(2);
    assert_eq!(oracle.next_hop(0, 3, 20), None);
}

#[test]
fn the_nodes_that_a_search_looks_at_do_not_grow_with_the_network() {
    let place = |at: u32| [at % 70, at / 70, 0].map(|step| 200.0 * f64::from(step));
    let places = Vec::from_iter((0..4900).map(place));
    let grid = Grid::new(0..4900, &places, 250.0);
    assert!(places.iter().all(|&at| grid.around(at).count() <= 16));
}
