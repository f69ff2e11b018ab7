//! What every protocol shares: discovery with retries, the send buffer, link sensing, hellos, rate
//! limits and jitter. A [`Router`] turns its host's [`Input`]s into [`Event`]s for a [`Protocol`],
//! and the protocol's calls on the [`Context`] into [`Action`]s.

mod base;
mod buffer;
mod config;
mod context;
mod delivered;
mod dispatch;
mod hello;
mod host;
#[cfg(any(test, fuzzing))]
mod inspect;
mod link;
mod links;
mod node;
mod outbox;
mod own_flows;
mod packet;
mod plan;
mod protocol;
mod readings;
mod relayed;
mod rerr;
mod rest;
mod search;
mod state;
mod stranded;
mod table;
mod trace;

pub(crate) use crate::types::DatagramId;
pub(crate) use config::{Config, DAY, ms};
pub(crate) use context::Context;
pub(crate) use dispatch::Router;
pub(crate) use host::{Action, Frame, Input, Interface, Step, Target};
pub(crate) use own_flows::OwnFlows;
pub use packet::DropReason;
pub(crate) use packet::{Handle, Packet};
pub(crate) use plan::Plan;
pub(crate) use protocol::{
    Blueprint, Claims, Disjoint, Event, Needs, Overheard, Protocol, Received,
};
pub use protocol::{Info, Share};
pub(crate) use readings::Readings;
pub(crate) use rerr::unreachable_flows;
pub(crate) use search::Search;
pub(crate) use trace::{Stage, Trace};
