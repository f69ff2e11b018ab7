//! What a protocol is likely to need.

pub use std::cmp::Ordering;
pub use std::net::Ipv4Addr;
pub use std::time::Duration;

pub use serde::{Deserialize, Serialize};

pub use crate::params::params;
pub use crate::parts::SoftState;
pub use crate::registry::{Blueprint, Claims, Disjoint, Info, Share, source};
pub use crate::router::{
    Context, DropReason, Event, Needs, Outcome, Overheard, Packet, Plan, Protocol, Search, Signal,
    ms,
};
pub use crate::types::{Flow, Instant, Neighbour, Route, RouteState, earliest};
pub use crate::wire::{CustomMessage, Flags, Layout, Message, RequestId, Rrep, Rreq, WireError};
