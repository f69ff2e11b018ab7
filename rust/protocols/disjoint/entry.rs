//! The paths that a node holds to one destination, all under one sequence number.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub next_hop: Neighbour,
    /// The node just before the destination.
    pub last_hop: Ipv4Addr,
    pub hops: u8,
    pub expiry: Instant,
}

/// Without paths it is invalid, and kept for its number.
#[derive(Debug)]
pub(crate) struct Entry<X = ()> {
    pub seq: SeqNum,
    /// What the protocol keeps for as long as the number stays.
    pub extra: X,
    /// The neighbours that may be sending data through this node.
    pub precursors: BTreeSet<Neighbour>,
    /// Data takes the first.
    pub(super) paths: Vec<Path>,
    /// The path that was lost last. Its expiry is when an invalid entry is deleted.
    pub(super) former: Path,
    /// When the number was learnt.
    pub(super) since: Instant,
    /// When the spare paths last had a keep-alive, or else when the number was learnt.
    pub(super) kept_alive: Instant,
    /// The flows that use the entry, and until when.
    pub(super) flows: BTreeMap<Flow, Instant>,
}

impl<X> Entry<X> {
    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// The length of the path in use, or else of the last one.
    pub fn last_hops(&self) -> u8 {
        self.paths.first().unwrap_or(&self.former).hops
    }

    pub(super) fn path_through(&mut self, next_hop: Neighbour) -> Option<&mut Path> {
        self.paths.iter_mut().find(|path| path.next_hop == next_hop)
    }

    pub(super) fn deadline(&self) -> Instant {
        let expiries = self.paths.iter().map(|path| path.expiry);
        expiries.min().unwrap_or(self.former.expiry)
    }

    /// Its lines in the routing table.
    pub(super) fn views(&self, (source, destination): (Option<Ipv4Addr>, Ipv4Addr)) -> Vec<Route> {
        let view = |path: &Path, state| {
            Route::new(destination, path.next_hop, path.hops, path.expiry)
                .for_source(source)
                .with_seq(self.seq)
                .in_state(state)
        };
        let Some((first, spares)) = self.paths.split_first() else {
            return vec![view(&self.former, RouteState::Invalid)];
        };
        let spares = spares.iter().map(|path| view(path, RouteState::Spare));
        std::iter::once(view(first, RouteState::Active))
            .chain(spares)
            .collect()
    }
}
