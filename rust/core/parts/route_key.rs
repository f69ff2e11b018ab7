//! What the tables keep routes by, and their index from neighbours to keys.

use std::collections::btree_map::Entry::Occupied;
use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use crate::types::{Flow, Neighbour};

/// What routes are kept by: a destination's address, or a [`Flow`] if each source has its own.
pub trait RouteKey: Copy + Ord {
    /// The key of the routes that a flow's packets take.
    fn of(flow: Flow) -> Self;

    /// The only source that may use the routes, if there is one, and their destination.
    fn ends(self) -> (Option<Ipv4Addr>, Ipv4Addr);
}

impl RouteKey for Ipv4Addr {
    fn of(flow: Flow) -> Self {
        flow.destination
    }

    fn ends(self) -> (Option<Ipv4Addr>, Ipv4Addr) {
        (None, self)
    }
}

impl RouteKey for Flow {
    fn of(flow: Flow) -> Self {
        flow
    }

    fn ends(self) -> (Option<Ipv4Addr>, Ipv4Addr) {
        (Some(self.source), self.destination)
    }
}

/// The keys with a valid route through each neighbour, so that a lost link needs no scan.
#[derive(Debug)]
pub(super) struct KeysByNeighbour<K>(BTreeMap<Neighbour, BTreeSet<K>>);

impl<K: Ord + Copy> KeysByNeighbour<K> {
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    pub fn get(&self, neighbour: Neighbour) -> Vec<K> {
        let keys = self.0.get(&neighbour);
        keys.into_iter().flatten().copied().collect()
    }

    pub fn insert(&mut self, neighbour: Neighbour, key: K) {
        self.0.entry(neighbour).or_default().insert(key);
    }

    pub fn remove(&mut self, neighbour: Neighbour, key: K) {
        if let Occupied(mut keys) = self.0.entry(neighbour)
            && keys.get_mut().remove(&key)
            && keys.get().is_empty()
        {
            keys.remove();
        }
    }
}
