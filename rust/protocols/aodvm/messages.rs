//! What AODVM adds to AODV's messages.

use std::net::Ipv4Addr;

use mpaodv_core::types::{Flow, SeqNum};
use mpaodv_core::wire::{CustomMessage, Layout, RequestId, Rrep, WireError};
use serde::{Deserialize, Serialize};

const REPLY: u8 = 102;

/// Names one reply of a discovery, and so one path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct PathId {
    pub rreq_id: SeqNum,
    /// The destination's neighbour through which the reply left.
    pub last_hop: Ipv4Addr,
}

impl PathId {
    pub const fn request(self, flow: Flow) -> RequestId {
        (flow.source, self.rreq_id.0)
    }
}

/// The extension of a RREP.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Reply {
    pub path: PathId,
    /// The RDERs that the reply has caused.
    pub rders: u8,
}

impl Reply {
    pub fn of(rrep: &Rrep) -> Result<Option<Self>, WireError> {
        rrep.extensions.first(REPLY)
    }

    pub fn put_in(self, mut rrep: Rrep) -> Rrep {
        rrep.extensions.replace(REPLY, [self]);
        rrep
    }
}

/// Route discovery error: the sender cannot pass a reply on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rder {
    /// Those that the reply has caused, with this one.
    pub rders: u8,
    pub reserved: [u8; 2],
    pub flow: Flow,
    pub path: PathId,
}

impl CustomMessage for Rder {
    const TYPE: u8 = 101;
}

/// Route confirmation message: a reply has reached the source.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rrcm {
    /// The length of the path.
    pub hops: u8,
    pub reserved: [u8; 2],
    pub flow: Flow,
    pub path: PathId,
}

impl CustomMessage for Rrcm {
    const TYPE: u8 = 102;
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Rder>(),
    Layout::message::<Rrcm>(),
    Layout::extension::<Reply>(REPLY, "reply"),
];
