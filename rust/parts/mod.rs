//! Small structures that routers and protocols are built from. They take the time as an argument
//! and return decisions.

mod rate_limit;
mod recent;
mod route_table;
mod soft_state;
mod timers;

pub(crate) use rate_limit::RateLimit;
pub(crate) use recent::Recent;
pub(crate) use route_table::{Broken, Entry, Offer, RouteTable};
pub(crate) use soft_state::{Seen, SoftState};
pub(crate) use timers::Timers;
