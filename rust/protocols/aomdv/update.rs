//! The route update rule and the advertised hop count, the same for requests, replies and hellos.
//!
//! Along any path, each next hop holds a newer sequence number, or the same number and a lower
//! advertised hop count. So there is no loop, whichever path each node takes.

use std::net::Ipv4Addr;

use mpaodv_core::router::Context;
use mpaodv_core::types::SeqNum;

use super::Aomdv;
use crate::disjoint::Path;

/// `None` is the paper's infinity: the destination has not been advertised under this number.
pub(super) type AdvertisedHopCount = Option<u8>;

/// What became of a route advertisement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Update {
    /// Its path is in the route list.
    Listed,
    /// Its path is disjoint and short enough, but the list is full.
    NoRoom,
    /// Its path is not disjoint from a listed one, but no longer than the one with its last hop.
    SharesLastHop,
    Discarded,
}

impl Aomdv {
    /// Applies the rule to the path that a neighbour advertises.
    pub(super) fn update(
        &mut self,
        destination: Ipv4Addr,
        seq: SeqNum,
        path: Path,
        cx: &mut Context,
    ) -> Update {
        let update = self.apply_rule(destination, seq, path, cx);
        if update == Update::Listed {
            cx.found_destination(destination);
        }
        update
    }

    fn apply_rule(
        &mut self,
        destination: Ipv4Addr,
        seq: SeqNum,
        path: Path,
        cx: &mut Context,
    ) -> Update {
        // Sequence number rule: paths are kept for the highest known number only.
        let entry = self.table.get(destination).filter(|entry| {
            !seq.is_newer_than(entry.seq) && (seq != entry.seq || !entry.paths().is_empty())
        });
        let Some(entry) = entry else {
            self.table.replace(destination, seq, path, cx);
            return Update::Listed;
        };

        // Route acceptance rule: the neighbour advertises fewer hops than this node has.
        if seq != entry.seq || entry.extra.is_some_and(|own| own < path.hops) {
            return Update::Discarded;
        }

        // Paths that differ in both their next hop and their last hop share no link.
        let paths = entry.paths();
        if let Some(known) = paths
            .iter()
            .find(|p| p.extra.last_hop == path.extra.last_hop)
        {
            return if known.neighbour == path.neighbour {
                self.table
                    .refresh(destination, path.neighbour, path.extra.expiry);
                Update::Listed
            } else if path.hops <= known.hops {
                Update::SharesLastHop
            } else {
                Update::Discarded
            };
        }
        let too_long = |p: &Path| path.hops > p.hops.saturating_add(self.params.max_extra_hops);
        if paths
            .iter()
            .any(|p| p.neighbour == path.neighbour || too_long(p))
        {
            return Update::Discarded;
        }
        if paths.len() >= self.params.max_paths.into() {
            return Update::NoRoom;
        }
        self.table.insert(destination, paths.len(), path, cx);
        Update::Listed
    }

    /// The number and the hop count that go in a message, if there is a path to advertise.
    ///
    /// Route advertisement rule: the first advertisement under a number fixes the count at the
    /// longest path, and it stays until the number changes.
    pub(super) fn advertise(&mut self, destination: Ipv4Addr) -> Option<(SeqNum, u8)> {
        let entry = self.table.valid(destination)?;
        let longest = entry.paths().iter().map(|path| path.hops).max()?;
        Some((entry.seq, *entry.extra.get_or_insert(longest)))
    }
}
