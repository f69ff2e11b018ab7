//! A network in memory, for testing protocols without ns-3.
//!
//! It drives the same routers as ns-3 does, with the same encoded bytes. Links are ideal unless a
//! fault is asked for: nothing collides, and a frame takes a millisecond. The link layer reports
//! whether each unicast arrived, as 802.11 does. Nodes are numbered from 0.
//!
//! ```
//! use std::time::Duration;
//! use mpaodv::{registry, sim::{Fate, Network}};
//!
//! let mut network = Network::new(&registry::find("mp-aodv")?.settings(), 4, 1)?;
//! network.connect_path(&[0, 1, 3, 2, 0]);
//! network.send(0, 3);
//! network.run_for(Duration::from_secs(1));
//!
//! network.disconnect(0, 1);
//! let packet = network.send(0, 3);
//! network.run_for(Duration::from_secs(1));
//! assert_eq!(network.fate(packet), Fate::Delivered);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod air;
#[cfg(all(test, feature = "_verification"))]
mod checker;
mod describe;
mod host;
mod invariants;
mod ledger;
mod network;
#[cfg(all(test, feature = "_verification"))]
mod properties;
mod routes;
mod sensors;
#[cfg(feature = "_study")]
mod study;

pub use ledger::{Fate, PacketId};
pub use network::{Network, Transmission};

use std::net::Ipv4Addr;

use crate::types::Neighbour;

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

/// All protocols, or those that `MPAODV_TEST_PROTOCOLS` lists, as in "aodv,mp-aodv".
#[cfg(all(test, feature = "_verification"))]
fn tested_protocols() -> Vec<&'static crate::registry::Registered> {
    let find = |name| crate::registry::find(name).unwrap();
    match std::env::var("MPAODV_TEST_PROTOCOLS") {
        Ok(names) => names.split(',').map(find).collect(),
        Err(_) => crate::registry::protocols().iter().collect(),
    }
}

fn neighbour(node: usize) -> Neighbour {
    Neighbour {
        address: address(node),
        interface: INTERFACE,
    }
}
