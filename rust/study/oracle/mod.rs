//! The baseline `oracle`, which knows every position and sends each packet along the path of least
//! cost. `docs/baselines.md` describes it.

mod links;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use mpaodv_measure::space::Grid;

use crate::movement::position;
use crate::simulation::Simulation;
use links::Links;

/// A tree of this age is made afresh.
const TREE_LIFE_NS: i64 = 100_000_000;

/// What a relay that drops all data adds to a path. That makes it the last resort.
const DROPPER_COST: f64 = 1e6;

/// Routes for all nodes of a simulation.
///
/// They share one tree for each destination, and a tree has no loop. So a packet can turn back only
/// when its tree is replaced.
pub struct Oracle<'a> {
    simulation: &'a Simulation,
    links: Links<'a>,
    dead: Vec<bool>,
    /// By destination.
    trees: BTreeMap<u32, Tree>,
}

/// The paths to one destination.
struct Tree {
    /// When it is too old, or a node comes or goes.
    until_ns: i64,
    /// For each node.
    next_hops: Vec<Option<u32>>,
}

impl<'a> Oracle<'a> {
    /// It searches only when it is asked for a next hop.
    pub fn new(simulation: &'a Simulation) -> Self {
        Self {
            simulation,
            links: Links::new(simulation),
            dead: vec![false; simulation.tracks.len()],
            trees: BTreeMap::new(),
        }
    }

    /// Where a node sends a packet, unless there is no path. The time must never go back.
    pub fn next_hop(&mut self, node: u32, destination: u32, time_ns: i64) -> Option<u32> {
        let is_fresh = |tree: &Tree| time_ns < tree.until_ns;
        if !self.trees.get(&destination).is_some_and(is_fresh) {
            self.trees.retain(|_, tree| is_fresh(tree));
            let tree = Tree {
                until_ns: self.expiry_ns(time_ns),
                next_hops: self.search(destination, time_ns),
            };
            self.trees.insert(destination, tree);
        }
        self.trees[&destination].next_hops[node as usize]
    }

    /// Takes a node whose battery is empty out of all paths, at once and for good.
    pub fn bury(&mut self, node: u32) {
        self.dead[node as usize] = true;
        self.trees.clear();
    }

    fn expiry_ns(&self, time_ns: i64) -> i64 {
        let presence = self.simulation.presence.iter();
        let changes = presence.flat_map(|at| [at.from_ns, at.until_ns]);
        let changes = changes.chain(self.simulation.faults.outage_ns);
        let later = changes.filter(|&change_ns| change_ns > time_ns);
        later.fold(time_ns + TREE_LIFE_NS, i64::min)
    }

    fn takes_part(&self, node: u32, time_ns: i64) -> bool {
        !self.dead[node as usize] && self.simulation.takes_part(node, time_ns)
    }

    /// Dijkstra's search, outward from the destination. Of next hops that cost the same, a node
    /// takes the one that is nearer by cost, and then the one with the lower number.
    fn search(&self, destination: u32, time_ns: i64) -> Vec<Option<u32>> {
        let tracks = &self.simulation.tracks;
        let mut next_hops = vec![None; tracks.len()];
        if !self.takes_part(destination, time_ns) {
            return next_hops;
        }
        let places = Vec::from_iter(tracks.iter().map(|track| position(track, time_ns)));
        let nodes = (0..tracks.len() as u32).filter(|&node| self.takes_part(node, time_ns));
        let grid = Grid::new(nodes, &places, self.links.longest_m());

        let mut costs = vec![f64::INFINITY; tracks.len()];
        costs[destination as usize] = 0.0;
        // Numbers that are not negative have the order of their bits.
        let mut queue = BinaryHeap::from([Reverse((0, destination))]);
        while let Some(Reverse((bits, near))) = queue.pop() {
            let (cost, here) = (f64::from_bits(bits), places[near as usize]);
            if cost > costs[near as usize] {
                continue;
            }
            let is_relay = f64::from(near != destination);
            let cost = cost + is_relay * DROPPER_COST * self.simulation.faults.dropped_share(near);
            for far in grid.around(here) {
                let (known, there) = (&mut costs[far as usize], places[far as usize]);
                // No link costs less than 1, so most need no look.
                if cost + 1.0 < *known
                    && let Some(link) = self.links.cost([far, near], [there, here], time_ns)
                    && cost + link < *known
                {
                    *known = cost + link;
                    next_hops[far as usize] = Some(near);
                    queue.push(Reverse((known.to_bits(), far)));
                }
            }
        }
        next_hops
    }
}
