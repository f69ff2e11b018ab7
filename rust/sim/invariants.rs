//! What must hold in every run, whatever the protocol.

use std::collections::BTreeSet;

use super::{Network, node};
use crate::types::{Route, RouteState};

impl Network {
    /// A cycle that a changed route has closed must pass through the node that holds it.
    pub(super) fn assert_no_loop(&self, start: usize, changed: &Route) {
        let same_traffic = |route: &Route| {
            // No packet reaches an alternate route by following next hops.
            matches!(route.state, RouteState::Active | RouteState::Spare)
                && (route.source, route.destination) == (changed.source, changed.destination)
        };
        if !same_traffic(changed) {
            return;
        }
        let mut visited = BTreeSet::new();
        let mut paths = vec![vec![start]];
        while let Some(path) = paths.pop() {
            for route in self
                .routes(path[path.len() - 1])
                .iter()
                .filter(|route| same_traffic(route))
            {
                let next = node(route.next_hop.address);
                assert!(
                    next != start,
                    "the routes to node {} loop through {path:?} at {:?}",
                    node(changed.destination),
                    self.now - crate::types::Instant::ZERO,
                );
                if next < self.nodes.len() && visited.insert(next) {
                    paths.push([path.as_slice(), &[next]].concat());
                }
            }
        }
    }
}
