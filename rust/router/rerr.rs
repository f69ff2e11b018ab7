//! Telling precursors of broken routes (RFC 3561, 6.11), whether these are kept by destination or
//! by flow.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use super::{Context, Packet};
use crate::parts::Broken;
use crate::types::{Flow, Neighbour, SeqNum};
use crate::wire::{Flags, Rerr, Unreachable, WireError};

/// The extension that gives the source for each destination of a RERR.
const SOURCES: u8 = 64;

/// What a route is kept by.
pub(crate) trait RouteKey: Copy {
    /// Adds the key to a route error.
    fn list(self, seq: SeqNum, rerr: &mut Rerr);
}

impl RouteKey for Ipv4Addr {
    fn list(self, seq: SeqNum, rerr: &mut Rerr) {
        rerr.unreachable.push(Unreachable {
            destination: self,
            seq,
        });
    }
}

impl RouteKey for Flow {
    fn list(self, seq: SeqNum, rerr: &mut Rerr) {
        self.destination.list(seq, rerr);
        rerr.extensions.push(SOURCES, &self.source);
    }
}

/// The flows that a route error lists.
pub(crate) fn unreachable_flows(rerr: &Rerr) -> Result<Vec<(Flow, SeqNum)>, WireError> {
    let pairs = rerr
        .extensions
        .all(SOURCES)?
        .into_iter()
        .zip(&rerr.unreachable);
    let flows = pairs.map(|(source, &Unreachable { destination, seq })| {
        (
            Flow {
                source,
                destination,
            },
            seq,
        )
    });
    Ok(flows.collect())
}

impl Context {
    /// Reports those of the routes that have precursors.
    pub fn report_broken(&mut self, routes: &[Broken<impl RouteKey>]) {
        self.report(routes, Flags::NONE);
    }

    /// As [`report_broken`](Self::report_broken), with flags in the RERR.
    pub fn report(&mut self, routes: &[Broken<impl RouteKey>], flags: Flags) {
        let used: Vec<_> = routes
            .iter()
            .filter(|route| !route.precursors.is_empty())
            .collect();
        for routes in used.chunks(Rerr::MAX_DESTINATIONS) {
            let mut rerr = Rerr {
                flags,
                ..Rerr::default()
            };
            let mut precursors = BTreeSet::<Neighbour>::new();
            for route in routes {
                route.key.list(route.seq, &mut rerr);
                precursors.extend(&route.precursors);
            }
            self.send_rerr(rerr, &precursors);
        }
    }

    /// Drops a packet that cannot be relayed and tells its sender (case ii). One whose next hop was
    /// lost, which has just been reported, may first wait for a new route.
    pub fn refuse(&mut self, packet: Packet, missing: &Broken<impl RouteKey>) {
        if packet.failed_hop.is_some() {
            return self.strand(packet);
        }
        let mut rerr = Rerr::default();
        missing.key.list(missing.seq, &mut rerr);
        self.send_rerr(rerr, &missing.precursors);
        self.drop_unroutable(packet);
    }
}
