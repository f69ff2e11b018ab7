//! What a router reports about its work. ns-3 shows these as trace sources.

use std::net::Ipv4Addr;

use super::Search;
use crate::types::{Flow, Neighbour, Route};
use crate::wire::WireError;

#[derive(Clone, Debug)]
pub(crate) enum Trace {
    /// Bytes on port 654 were no message of this protocol.
    Malformed {
        from: Ipv4Addr,
        error: WireError,
    },
    Discovery(Search, Stage),
    RouteChanged(Route),
    /// A flow moved to a spare route.
    SwitchOver {
        flow: Flow,
        from: Neighbour,
        to: Neighbour,
    },
    LinkLost(Neighbour),
    /// An amount to add to one of the protocol's own figures.
    Count(&'static str, f64),
}

/// Each discovery starts, and later ends in one of three ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Started,
    Found,
    Failed,
    Abandoned,
}

impl Stage {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Started => "started",
            Self::Found => "found",
            Self::Failed => "failed",
            Self::Abandoned => "abandoned",
        }
    }
}
