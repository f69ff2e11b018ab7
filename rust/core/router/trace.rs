//! What a router reports about its work. ns-3 shows these as trace sources.

use std::net::Ipv4Addr;

use super::Search;
use crate::types::{Flow, Neighbour, Route};
use crate::wire::WireError;

/// Something that has happened at a node. The base reports malformed messages, discoveries and
/// lost links, and the protocol reports the rest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trace {
    /// Bytes on port 654 were no message of this protocol.
    Malformed {
        /// Their sender.
        from: Ipv4Addr,
        /// What is wrong with them.
        error: WireError,
    },
    /// A search has started or ended.
    Discovery(Search, Stage),
    /// A route was added, changed or lost. The metrics of routes rest on these.
    RouteChanged(Route),
    /// A flow moved to a spare route.
    SwitchOver {
        /// The flow.
        flow: Flow,
        /// Its next hop until now.
        from: Neighbour,
        /// Its next hop from now on.
        to: Neighbour,
    },
    /// The link to a neighbour is lost.
    LinkLost(Neighbour),
    /// An amount to add to one of the protocol's own figures.
    Count(&'static str, f64),
}

/// Each discovery starts, and later ends in one of three ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The first request has left.
    Started,
    /// A route was found.
    Found,
    /// The last request went unanswered.
    Failed,
    /// The route is no longer wanted.
    Abandoned,
}

impl Stage {
    /// The name used in traces.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Started => "started",
            Self::Found => "found",
            Self::Failed => "failed",
            Self::Abandoned => "abandoned",
        }
    }
}
