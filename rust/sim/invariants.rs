//! What must hold in every run, whatever the protocol.

use std::collections::BTreeSet;

use mpaodv_core::types::{Instant, Route, RouteState};

use super::{Network, node};

impl Network {
    pub(super) fn assert_no_loop(&self, start: usize, changed: &Route) {
        let table = |node: usize| self.nodes.get(node).map(|node| node.router.routes());
        if let Some(path) = find_loop(table, start, changed) {
            panic!(
                "the routes to node {} loop through {path:?} at {:?}",
                node(changed.destination),
                self.now - Instant::ZERO,
            );
        }
    }
}

/// A cycle that a changed route has closed must pass through the node that holds it.
pub(super) fn find_loop<T: AsRef<[Route]>>(
    table: impl Fn(usize) -> Option<T>,
    start: usize,
    changed: &Route,
) -> Option<Vec<usize>> {
    let same_traffic = |route: &&Route| {
        // No packet reaches an alternate route by following next hops.
        matches!(route.state, RouteState::Active | RouteState::Spare)
            && (route.source, route.destination) == (changed.source, changed.destination)
    };
    if !same_traffic(&changed) {
        return None;
    }
    let mut visited = BTreeSet::new();
    let mut paths = vec![vec![start]];
    while let Some(path) = paths.pop() {
        let Some(routes) = table(path[path.len() - 1]) else {
            continue;
        };
        for route in routes.as_ref().iter().filter(same_traffic) {
            let next = node(route.next_hop.address);
            if next == start {
                return Some(path);
            }
            if visited.insert(next) {
                paths.push([path.as_slice(), &[next]].concat());
            }
        }
    }
    None
}
