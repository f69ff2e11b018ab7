//! Small structures that routers and protocols are built from. They take the time as an argument
//! and return decisions.

mod duplicates;
mod rate_limit;
mod route_table;
mod soft_state;
mod timers;

pub(crate) use duplicates::DuplicateFilter;
pub(crate) use rate_limit::RateLimit;
pub(crate) use route_table::{Broken, Entry, Offer, RouteTable};
pub(crate) use soft_state::{Seen, SoftState};
pub(crate) use timers::Timers;
