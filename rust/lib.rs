#![doc = include_str!("front-page.md")]

#[cfg(any(test, fuzzing))]
pub mod fuzzing;
pub mod registry;

#[cfg(feature = "_benchmark")]
mod benchmark;
#[cfg(feature = "bridge")]
mod bridge;
#[cfg(feature = "ns3")]
mod cli;

#[cfg(feature = "bridge")]
#[doc(hidden)]
pub use bridge::registry::offer_at_load;
#[cfg(feature = "ns3")]
pub use cli::{main, main_with};
pub use mpaodv_core::router::DropReason;
pub use mpaodv_core::types::{
    DatagramId, Flow, Instant, Neighbour, Route, RouteState, SeqNum, earliest,
};
#[doc(inline)]
pub use mpaodv_core::{params, parts, router, wire};

/// What a protocol is likely to need: `use mpaodv::prelude::*`.
pub mod prelude {
    pub use mpaodv_core::prelude::*;
    pub use mpaodv_protocols::aodv::Aodv;
    pub use mpaodv_protocols::ranked::{Limits, Metric, Ranked, Scored};
}

/// The protocols that others can be built on.
pub mod protocols {
    #[doc(inline)]
    pub use mpaodv_protocols::{aodv, ranked};
}

/// A network in memory, for testing protocols without ns-3.
///
/// It drives the same routers as ns-3 does, with the same encoded bytes. Links are ideal unless a
/// fault is asked for: nothing collides, and a frame takes a millisecond. The link layer reports
/// whether each unicast arrived, as 802.11 does. Nodes are numbered from 0.
///
/// ```
/// use std::time::Duration;
/// use mpaodv::{registry, sim::{Fate, Network}};
///
/// let mut network = Network::new(&registry::find("mp-aodv")?.settings(), 4, 1)?;
/// network.connect_path(&[0, 1, 3, 2, 0]);
/// network.send(0, 3);
/// network.run_for(Duration::from_secs(1));
///
/// network.disconnect(0, 1);
/// let packet = network.send(0, 3);
/// network.run_for(Duration::from_secs(1));
/// assert_eq!(network.fate(packet), Fate::Delivered);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub mod sim {
    #[cfg(feature = "checker")]
    pub use mpaodv_sim::checker_tests;
    pub use mpaodv_sim::{Fate, Network, PacketId, Transmission, address, conformance_tests, node};
}
