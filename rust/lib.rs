//! Multipath AODV routing for ns-3.

#[cfg(feature = "ns3")]
mod cli;

#[cfg(feature = "ns3")]
#[doc(hidden)]
pub use cli::main;
