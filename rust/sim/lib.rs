//! A network in memory, the conformance suite and the model checker. They know no protocol.

mod air;
#[cfg(feature = "checker")]
pub mod checker;
pub mod conformance;
mod describe;
mod host;
mod invariants;
mod ledger;
mod network;
#[cfg(feature = "checker")]
pub mod properties;
mod routes;
mod sensors;
mod study;

pub use ledger::{Fate, PacketId};
pub use network::{Network, Transmission};

use std::net::Ipv4Addr;

use mpaodv_core::registry::{Blueprint, Registry};
use mpaodv_core::types::Neighbour;

/// The listing of this crate, by which a study tells that it has changed.
pub const SOURCE: &str = mpaodv_core::registry::whole_crate!();

/// Every node has this one interface.
const INTERFACE: u32 = 1;
/// The TTL that data starts with.
const DATA_TTL: u8 = 64;
const FIRST_ADDRESS: u32 = Ipv4Addr::new(10, 0, 0, 1).to_bits();

/// A node's address: 10.0.0.1 for node 0, and so on.
pub fn address(node: usize) -> Ipv4Addr {
    Ipv4Addr::from_bits(FIRST_ADDRESS + u32::try_from(node).expect("node numbers are small"))
}

/// The node that has, or would have, an address.
pub fn node(address: Ipv4Addr) -> usize {
    address.to_bits().wrapping_sub(FIRST_ADDRESS) as usize
}

/// The protocols, or those of them that `MPAODV_TEST_PROTOCOLS` lists, as in "aodv,mp-aodv".
fn tested(protocols: &[Blueprint]) -> Vec<&'static Blueprint> {
    assert!(!protocols.is_empty(), "there is no protocol to test");
    let registry = Registry::new(&[]).with(protocols);
    let registry = registry.unwrap_or_else(|error| panic!("{error}"));
    let find = |name| {
        registry
            .find(name)
            .unwrap_or_else(|error| panic!("{error}"))
    };
    match std::env::var("MPAODV_TEST_PROTOCOLS") {
        Ok(names) => names.split(',').map(find).collect(),
        Err(_) => registry.protocols().iter().collect(),
    }
}

fn neighbour(node: usize) -> Neighbour {
    Neighbour {
        address: address(node),
        interface: INTERFACE,
    }
}
