//! What a protocol in one file is likely to need: `use super::prelude::*`.

#![allow(unused_imports, reason = "some serve only protocols that users add")]

pub(crate) use std::cmp::Ordering;

pub(crate) use super::aodv::Aodv;
pub(crate) use super::ranked::{Limits, Metric, Ranked, Scored};
pub(crate) use crate::params::params;
pub(crate) use crate::parts::SoftState;
pub(crate) use crate::router::{Blueprint, Context, Event, Info, Needs, Protocol};
pub(crate) use crate::types::{Flow, Instant, Neighbour, Route, earliest};
pub(crate) use crate::wire::{Flags, Message, WireError};
