//! What all of mpaodv's protocols stand on: time, messages, small data structures and the router.
//! It does no I/O and reads no clock. The package `mpaodv` re-exports what users may rely on.

// Much of the router is reached only through `host`.
#![cfg_attr(not(feature = "host"), allow(dead_code, unused_imports))]

pub mod params;
pub mod parts;
pub mod prelude;
pub mod registry;
#[cfg(feature = "host")]
pub mod route_graph;
pub mod router;
pub mod types;
pub mod units;
pub mod wire;

/// What a host needs to run a router. There are two hosts: ns-3 and the network in memory.
#[cfg(feature = "host")]
pub mod host {
    pub use crate::router::black_hole::{Forger, Forgery};
    pub use crate::router::dispatch::Router;
    pub use crate::router::host::{Action, Frame, Input, Interface, Network, Sample, Step, Target};
    pub use crate::router::packet::Handle;
}

/// The listing of this crate, by which a study tells that it has changed.
pub const SOURCE: &str = mpaodv_digest::whole_crate!();
