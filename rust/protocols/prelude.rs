//! What a protocol in one file is likely to need: `use super::prelude::*`.

#![allow(unused_imports, reason = "some serve only protocols that users add")]

pub(crate) use std::cmp::Ordering;
pub(crate) use std::net::Ipv4Addr;
pub(crate) use std::time::Duration;

pub(crate) use serde::{Deserialize, Serialize};

pub(crate) use super::aodv::Aodv;
pub(crate) use super::ranked::{Limits, Metric, Ranked, Scored};
pub(crate) use crate::params::params;
pub(crate) use crate::parts::SoftState;
pub(crate) use crate::router::{
    Blueprint, Claims, Context, Disjoint, DropReason, Event, Info, Needs, Overheard, Packet, Plan,
    Protocol, Search, Share, ms,
};
pub(crate) use crate::types::{Flow, Instant, Neighbour, Route, earliest};
pub(crate) use crate::wire::{CustomMessage, Flags, Message, RequestId, Rrep, Rreq, WireError};
