//! A routing protocol for ns-3, built on mpaodv.

use mpaodv::registry::Blueprint;

mod protocol;

/// What this crate adds to the program, the tests and the library for scripts.
pub const PROTOCOLS: &[Blueprint] = &[protocol::BLUEPRINT];

#[cfg(feature = "ns3")]
mpaodv::ns3_library!(PROTOCOLS);
