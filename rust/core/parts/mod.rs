//! Small structures that routers and protocols are built from. They take the time as an argument
//! and return decisions.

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
pub use rate_limit::RateLimit;
pub use recent::Recent;
pub use route_key::RouteKey;
pub use route_table::{Broken, Entry, Offer, RouteTable};
pub use soft_state::{Seen, SoftState};
pub use timers::Timers;
