//! Small structures that routers and protocols are built from. They take the time as an argument
//! and return decisions.
//!
//! | To keep | Use |
//! |---|---|
//! | One next hop for each destination or flow, by RFC 3561's rules | [`RouteTable`] |
//! | Several next hops, by rules of your own | [`NextHopTable`] |
//! | Spare routes alive | [`KeepAliveTimer`] |
//! | Anything else for a while | [`SoftState`], or [`Seen`] for keys alone |
//! | Something about each recent packet | [`Recent`] |
//! | A time at which to act | [`Timers`] |
//!
//! A protocol passes a part's `deadline` on from its own
//! [`deadline`](crate::router::Protocol::deadline), and lets the part expire on
//! [`Event::Timeout`](crate::router::Event::Timeout).

mod keep_alive;
mod next_hop_table;
mod rate_limit;
mod recent;
mod route_key;
mod route_table;
mod soft_state;
mod timers;

pub use keep_alive::KeepAliveTimer;
pub use next_hop_table::{NextHop, NextHopTable, NextHops};
pub(crate) use rate_limit::RateLimit;
pub use recent::Recent;
pub use route_key::RouteKey;
pub use route_table::{Broken, Offer, RouteEntry, RouteTable};
pub use soft_state::{Seen, SoftState};
pub use timers::Timers;

/// No table of a node grows much beyond this many entries, whatever its neighbours send.
pub(crate) const MOST_ENTRIES: usize = 1 << 16;
