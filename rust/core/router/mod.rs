//! What every protocol shares: discovery with retries, the send buffer, link sensing, hellos, rate
//! limits and jitter. The router tells a [`Protocol`] of each [`Event`], and carries out what
//! the protocol asks of the [`Context`].

mod base;
pub(crate) mod black_hole;
mod buffer;
pub(crate) mod classic;
mod config;
mod context;
mod delivered;
pub(crate) mod dispatch;
mod hello;
pub(crate) mod host;
mod inspect;
mod link;
mod links;
mod mistakes;
mod needs;
mod node;
mod outbox;
mod outgoing;
pub(crate) mod packet;
mod plan;
mod protocol;
mod proxy;
mod readings;
mod relayed;
mod rerr;
mod rest;
mod room;
mod search;
mod state;
mod stranded;
mod table;
mod trace;

use crate::types::DatagramId;
pub use config::{Config, DAY, ms};
pub use context::Context;
use dispatch::Router;
use host::{Action, Frame, Input, Interface, Sample, Step, Target};
pub use needs::Needs;
pub use outgoing::Outgoing;
use packet::Handle;
pub use packet::{DropReason, Packet};
pub use plan::Plan;
pub use protocol::{Event, Overheard, Protocol, Received};
pub use readings::{Outcome, Readings, Signal};
pub use rerr::unreachable_flows;
pub use search::Search;
pub use trace::{Stage, Trace};
