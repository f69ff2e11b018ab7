//! What braid adds to RFC 3561's messages.

use std::net::Ipv4Addr;

use mpaodv_core::wire::{CustomMessage, Layout};
use serde::{Deserialize, Serialize};

use super::label::Label;

/// The extension with an [`Advert`], in hellos and replies.
pub(super) const ADVERT: u8 = 105;
/// The extension with a request's [`Quest`].
pub(super) const QUEST: u8 = 106;
/// The extension with the RREQ ID that a reply answers.
pub(super) const ANSWERS: u8 = 107;

/// Expected transmissions, in hundredths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Cost(pub u16);

impl From<f64> for Cost {
    fn from(transmissions: f64) -> Self {
        Self((100.0 * transmissions).round() as u16)
    }
}

impl From<Cost> for f64 {
    fn from(cost: Cost) -> Self {
        Self::from(cost.0) / 100.0
    }
}

/// A node's route to one destination. By itself it is a broadcast, which goes one hop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Advert {
    pub hops: u8,
    pub cost: Cost,
    pub destination: Ipv4Addr,
    pub label: Label,
    /// Where the node sends data, if it carries any, and otherwise 0.0.0.0. Naming a next hop
    /// invites every other neighbour to offer a cheaper way.
    pub next_hop: Ipv4Addr,
}

impl Advert {
    pub const fn is_in_use(&self) -> bool {
        !self.next_hop.is_unspecified()
    }
}

impl CustomMessage for Advert {
    const TYPE: u8 = 105;
}

/// What a request gathers on its way. With the request's sequence number, `rank` makes the label
/// that an answer must precede.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Quest {
    pub rank: u32,
    /// Of the way from the originator to the sender.
    pub cost: Cost,
    /// How far the originator last was from the destination, or 0.
    pub former_hops: u8,
    /// A node that has heard so many copies does not pass the request on. With 0, all do.
    pub enough_copies: u8,
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Advert>(),
    Layout::extension::<Advert>(ADVERT, "advert"),
    Layout::extension::<Quest>(QUEST, "quest"),
    Layout::extension::<u32>(ANSWERS, "answers"),
];
