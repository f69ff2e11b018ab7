//! MRAODV on random graphs. The network itself panics if forward links ever form a cycle.

use std::collections::BTreeSet;

use mpaodv::sim::{Fate, Network};

use crate::common::*;
use crate::mesh::next_hops;

const SOURCE: usize = 0;
const DESTINATION: usize = 1;

struct Graph {
    links: Vec<[usize; 2]>,
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// A graph in which the source can reach the destination. Even seeds place 20 to 60 nodes as
    /// the paper does, with a range of 100 m in a square of 500 m. Odd ones link 20 at random.
    fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        loop {
            let placed = seed.is_multiple_of(2);
            let nodes = if placed { 20 + seed as usize % 42 } else { 20 };
            let places: Vec<_> = (0..nodes).map(|_| (random.f64(), random.f64())).collect();
            let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| [a, b]));
            let linked = |&[a, b]: &[usize; 2]| match placed {
                true => (places[a].0 - places[b].0).hypot(places[a].1 - places[b].1) < 0.2,
                false => random.f64() < 0.13,
            };
            let links: Vec<_> = pairs.filter(linked).collect();
            let mut neighbours = vec![Vec::new(); nodes];
            for &[a, b] in &links {
                neighbours[a].push(b);
                neighbours[b].push(a);
            }
            if reach(&[SOURCE], |node| neighbours[node].clone()).contains(&DESTINATION) {
                return Self { links, neighbours };
            }
        }
    }

    /// By Menger's theorem, a node lies on a simple path between the two ends unless removing some
    /// one other node cuts it off from both.
    fn on_simple_paths(&self) -> BTreeSet<usize> {
        let mut nodes: BTreeSet<_> = (0..self.neighbours.len()).collect();
        for removed in 0..self.neighbours.len() {
            let onward = |node: usize| match node == removed {
                true => Vec::new(),
                false => self.neighbours[node].clone(),
            };
            let reached = reach(&[SOURCE, DESTINATION], onward);
            nodes.retain(|node| *node == removed || reached.contains(node));
        }
        nodes
    }

    fn network(&self, protocol: &str, attributes: &[(&str, &str)], seed: u64) -> Network {
        let last = self.neighbours.len() - 1;
        let mut network = network(protocol, attributes, &[&[last]], seed);
        self.links.iter().for_each(|&[a, b]| network.connect(a, b));
        network
    }
}

fn reach(starts: &[usize], onward: impl Fn(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let (mut reached, mut open) = (BTreeSet::from_iter(starts.iter().copied()), starts.to_vec());
    while let Some(node) = open.pop() {
        open.extend(
            onward(node)
                .into_iter()
                .filter(|next| reached.insert(*next)),
        );
    }
    reached
}

/// The nodes that forward links lead to from the source. None of them may be a dead end.
fn on_routes(network: &Network) -> BTreeSet<usize> {
    let nodes = reach(&[SOURCE], |node| next_hops(network, node));
    for &node in nodes
        .iter()
        .filter(|&&node| node != SOURCE && node != DESTINATION)
    {
        assert!(
            !next_hops(network, node).is_empty(),
            "node {node} would swallow data"
        );
    }
    nodes
}

#[test]
fn without_loss_exactly_the_nodes_on_simple_paths_end_up_on_routes() {
    for seed in 0..400 {
        let graph = Graph::random(seed);
        // Joins race most when nobody waits, and when frames overtake each other.
        let (wait, reordering) =
            [("100ms", 0), ("0", 0), ("0", 15), ("100ms", 15)][seed as usize / 2 % 4];
        let mut network = graph.network("mraodv", &[("ConstructionJitter", wait)], seed);
        network.set_jitter(ms(reordering));
        stream(&mut network, SOURCE, DESTINATION, 8);
        let expected = graph.on_simple_paths();
        assert_eq!(on_routes(&network), expected, "seed {seed}");
        let mut others = (0..graph.neighbours.len()).filter(|node| !expected.contains(node));
        assert!(
            others.all(|node| next_hops(&network, node).is_empty()),
            "seed {seed}"
        );
    }
}

#[test]
fn with_loss_and_reordering_a_half_built_detour_swallows_no_data() {
    let (mut found, mut possible) = (0, 0);
    for seed in 0..100 {
        let graph = Graph::random(seed);
        let mut network = graph.network("mraodv", &[], seed);
        let mut random = fastrand::Rng::with_seed(seed);
        network.lose_if(move |frame, _| {
            frame.to.is_none() && frame.kind != "RREQ" && random.f64() < 0.3
        });
        network.set_jitter(ms(15));
        let mut packets = Vec::new();
        for _ in 0..150 {
            packets.push(network.send(SOURCE, DESTINATION));
            network.run_for(ms(30));
            on_routes(&network);
        }
        network.run_for(secs(1));
        assert_eq!(missing(&network, &packets), 0, "seed {seed}");
        let (on_routes, expected) = (on_routes(&network), graph.on_simple_paths());
        assert!(on_routes.is_subset(&expected), "seed {seed}");
        found += on_routes.len();
        possible += expected.len();
    }
    println!("{found} of {possible} nodes are on routes");
    assert!(found * 10 >= possible * 9);
}

#[test]
fn breaks_during_construction_close_no_cycle_and_leave_no_black_hole() {
    for seed in 0..100 {
        let graph = Graph::random(seed);
        let mut network = graph.network("mraodv", &[], seed);
        let mut random = fastrand::Rng::with_seed(seed);
        network.set_loss(0.15);
        network.set_jitter(ms(15));
        let mut cut = Vec::new();
        for step in 0..40 {
            network.send(SOURCE, DESTINATION);
            network.run_for(ms(40));
            if step % 4 == 0 {
                let [a, b] = graph.links[random.usize(..graph.links.len())];
                network.disconnect(a, b);
                cut.push([a, b]);
            }
        }
        network.set_loss(0.0);
        let after = stream(&mut network, SOURCE, DESTINATION, 25);
        let intact = |node: usize| {
            let neighbours = graph.neighbours[node].iter().copied();
            neighbours
                .filter(|&other| !cut.contains(&[node.min(other), node.max(other)]))
                .collect()
        };
        if reach(&[SOURCE], intact).contains(&DESTINATION) {
            // Each broken link can cost the packet that finds it, and a dead end the one that does.
            let lost = after
                .iter()
                .filter(|&&packet| network.fate(packet) != Fate::Delivered);
            assert!(lost.count() <= 5, "seed {seed}");
            assert_eq!(
                missing(&network, &after[60..after.len() - 4]),
                0,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn finds_more_routes_than_mnh_and_aodv_br() {
    let median = |protocol| {
        let count = |seed| {
            let mut network = Graph::random(seed).network(protocol, &[], seed);
            stream(&mut network, SOURCE, DESTINATION, 4);
            network.route_count(SOURCE, DESTINATION)
        };
        // The seeds that give 60 nodes.
        let mut counts: Vec<_> = (0..21).map(|run| count(40 + 42 * run)).collect();
        counts.sort_by(f64::total_cmp);
        counts[10]
    };
    let medians @ [mraodv, mnh, aodv_br] = ["mraodv", "mnh", "aodv-br"].map(median);
    println!("{medians:?}");
    assert!(mraodv > 10.0 * mnh.max(aodv_br));
}
