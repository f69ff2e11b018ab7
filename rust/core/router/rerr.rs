//! Route errors for broken routes (RFC 3561, 6.11), whether these are kept by destination or
//! by flow.

use std::collections::BTreeSet;

use crate::parts::{Broken, RouteKey};
use crate::types::{Flow, Neighbour, SeqNum};
use crate::wire::{Flags, Rerr, Unreachable, WireError};

/// The extension that gives the source for each destination of a RERR.
const SOURCES: u8 = 64;

/// The flows that a route error lists.
pub fn unreachable_flows(rerr: &Rerr) -> Result<Vec<(Flow, SeqNum)>, WireError> {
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

/// A route error for those routes, and the neighbours that are to get it.
pub(super) fn listing<'a, K: RouteKey + 'a>(
    routes: impl IntoIterator<Item = &'a Broken<K>>,
    flags: Flags,
) -> (Rerr, BTreeSet<Neighbour>) {
    let mut rerr = Rerr {
        flags,
        ..Rerr::default()
    };
    let mut precursors = BTreeSet::new();
    for route in routes {
        let ((source, destination), seq) = (route.key.ends(), route.seq);
        rerr.unreachable.push(Unreachable { destination, seq });
        if let Some(source) = source {
            rerr.extensions.push(SOURCES, &source);
        }
        precursors.extend(&route.precursors);
    }
    (rerr, precursors)
}
