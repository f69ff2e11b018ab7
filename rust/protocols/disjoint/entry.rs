//! The paths that a node holds to one destination, all under one sequence number.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use mpaodv_core::parts::{KeepAliveTimer, NextHop, NextHops, RouteKey};
use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};

pub(crate) type Path = NextHop<PathInfo>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PathInfo {
    /// The node just before the destination.
    pub last_hop: Ipv4Addr,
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
    /// Packets ask it, so it is no part of the deadline.
    pub(super) keep_alive: KeepAliveTimer,
    /// The flows that use the entry, and until when.
    pub(super) flows: BTreeMap<Flow, Instant>,
}

impl<X: Default> Entry<X> {
    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// The length of the path in use, or else of the last one.
    pub fn last_hops(&self) -> u8 {
        self.paths.first().unwrap_or(&self.former).hops
    }

    pub(super) fn path_through(&mut self, next_hop: Neighbour) -> Option<&mut Path> {
        self.paths
            .iter_mut()
            .find(|path| path.neighbour == next_hop)
    }

    /// Deletes paths of a valid entry. With the last, the number rises, at least to the `reported`.
    pub(super) fn delete(
        &mut self,
        reported: Option<SeqNum>,
        cx: &Context,
        is_gone: impl Fn(&Path) -> bool,
    ) {
        let first = self.paths[0];
        self.paths.retain(|path| !is_gone(path));
        if self.paths.is_empty() {
            let raised = self.seq + 1;
            self.seq = reported.map_or(raised, |reported| raised.newest(reported));
            self.extra = X::default();
            self.flows.clear();
            self.former = first;
            self.former.extra.expiry = cx.now() + cx.config().delete_period;
        }
    }
}

impl<X> NextHops for Entry<X> {
    fn routes(&self, key: impl RouteKey) -> Vec<Route> {
        let route =
            |path: &Path, state| path.route(key, state, path.extra.expiry).with_seq(self.seq);
        let Some((first, spares)) = self.paths.split_first() else {
            return vec![route(&self.former, RouteState::Invalid)];
        };
        let spares = spares.iter().map(|path| route(path, RouteState::Spare));
        std::iter::once(route(first, RouteState::Active))
            .chain(spares)
            .collect()
    }

    fn deadline(&self) -> Instant {
        let expiries = self.paths.iter().map(|path| path.extra.expiry);
        expiries.min().unwrap_or(self.former.extra.expiry)
    }
}
