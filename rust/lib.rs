//! Multipath AODV routing for ns-3.
//!
//! The protocols are plain Rust, free of I/O. [`registry`] lists them and their parameters, and
//! [`sim`] runs them on a network in memory. With `default-features = false`, that needs neither
//! ns-3 nor a C++ compiler.

#[cfg(any(test, fuzzing))]
pub mod fuzzing;
pub mod params;
pub mod registry;
pub mod sim;

#[cfg(feature = "_benchmark")]
mod benchmark;
#[cfg(feature = "bridge")]
mod bridge;
#[cfg(feature = "ns3")]
mod cli;
// Parts of it serve the program alone.
#[cfg(any(feature = "bridge", feature = "_study"))]
#[cfg_attr(not(feature = "ns3"), allow(dead_code, unused_imports))]
mod measure;
#[cfg(any(test, feature = "bridge"))]
mod message_text;
mod parts;
mod protocols;
// Without the program, only tests and fuzzing use it.
#[cfg(feature = "_study")]
#[cfg_attr(not(feature = "ns3"), allow(dead_code, unused_imports))]
mod report;
mod route_graph;
// Parts of it serve ns-3 alone.
#[cfg_attr(not(feature = "bridge"), expect(dead_code))]
mod router;
// Without the program, only tests and fuzzing use it.
#[cfg(feature = "_study")]
#[cfg_attr(not(feature = "ns3"), allow(dead_code, unused_imports))]
mod study;
mod types;
mod wire;

#[cfg(feature = "ns3")]
#[doc(hidden)]
pub use cli::main;
pub use router::DropReason;
pub use types::{Instant, Neighbour, Route, RouteState, SeqNum};
