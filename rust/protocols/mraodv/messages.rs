//! What MRAODV adds to RFC 3561's messages.

use std::net::Ipv4Addr;

use mpaodv_core::types::{Flow, SeqNum};
use mpaodv_core::wire::{CustomMessage, Layout};
use serde::{Deserialize, Serialize};

use super::number::Number;

/// The extension of a RREQ that names its sender's upstream node, or the source itself.
pub(super) const UPSTREAM: u8 = 71;
/// The extension of a RREP that holds a [`Reply`].
pub(super) const REPLY: u8 = 72;

/// How far a node has come in the construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u8", into = "u8")]
pub(super) enum Stage {
    /// It has no branch number yet.
    Unnumbered,
    /// A leaf with nobody to join.
    Pruned,
    /// On a branch, with nobody to join so far.
    Branch,
    /// It has somebody to join, and waits for the nodes up its branch.
    Joining,
    /// Its number is its own, and never changes again.
    OnRoute,
}

impl From<Stage> for u8 {
    fn from(stage: Stage) -> Self {
        stage as Self
    }
}

impl TryFrom<u8> for Stage {
    type Error = &'static str;

    fn try_from(byte: u8) -> Result<Self, Self::Error> {
        let stages = [
            Self::Unnumbered,
            Self::Pruned,
            Self::Branch,
            Self::Joining,
            Self::OnRoute,
        ];
        stages
            .get(usize::from(byte))
            .copied()
            .ok_or("no such stage")
    }
}

/// What a node says of itself in every construction message, so that any one makes up for those
/// that were lost.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Status {
    pub stage: Stage,
    /// To the destination, or [`Self::NO_NEXT_HOP`].
    pub hops: u8,
    pub number: Number,
}

impl Status {
    pub const NO_NEXT_HOP: u8 = u8::MAX;

    pub fn is_on_route(&self) -> bool {
        self.stage == Stage::OnRoute
    }

    /// Only such a node may become a next hop, so that a half-built detour gets no data.
    pub fn has_next_hop(&self) -> bool {
        self.is_on_route() && self.hops != Self::NO_NEXT_HOP
    }

    /// It never falls, so it shows up a message that was overtaken.
    pub fn progress(&self) -> impl Ord + use<> {
        (self.is_on_route(), self.number.depth(), self.has_next_hop())
    }

    pub fn as_target(&self) -> Target {
        Target {
            fixed: self.is_on_route(),
            number: self.number.clone(),
        }
    }
}

/// The far side of a join: a neighbour of some node of the branch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Target {
    /// Whether it is on a route, so that the number is its own.
    pub fixed: bool,
    pub number: Number,
}

impl Target {
    /// Whether it is sure to lie outside a branch with that number. If it has the number of a node
    /// that the branch hangs from, it may be of this very branch and not renumbered yet. If it is
    /// not, it starts the join itself.
    pub fn is_outside(&self, branch: &Number) -> bool {
        self.number != *branch && (self.fixed || !self.number.is_prefix_of(branch))
    }
}

/// A RREP's hop count is its sender's branch number, as in the paper. This is the rest.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Reply {
    pub id: SeqNum,
    /// The next node of the primary route, or 0.0.0.0 in a reply that goes down a branch.
    pub upstream: Ipv4Addr,
    pub stage: Stage,
    pub hops: u8,
}

/// How each construction message begins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Report {
    pub flow: Flow,
    pub id: SeqNum,
    pub seq: SeqNum,
    /// Scripts that read ns-3's traces know it by this name.
    #[serde(rename = "standing")]
    pub status: Status,
}

/// Up the branch from the smaller side of a join.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Rfor(pub Report, pub Target);

/// Up the branch from the larger side of a join.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Rrev(pub Report, pub Target);

/// A new number. The flag asks the receiver for its own.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Rnum(pub Report, pub bool);

/// A leaf prunes itself.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Rdel(pub Report);

/// To the node that has become the active next hop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rswitch {
    pub flow: Flow,
    pub id: SeqNum,
}

/// The sender is on no route any more.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rinvalid {
    pub flow: Flow,
    pub id: SeqNum,
}

impl CustomMessage for Rfor {
    const TYPE: u8 = 71;
}

impl CustomMessage for Rrev {
    const TYPE: u8 = 72;
}

impl CustomMessage for Rnum {
    const TYPE: u8 = 73;
}

impl CustomMessage for Rdel {
    const TYPE: u8 = 74;
}

impl CustomMessage for Rswitch {
    const TYPE: u8 = 75;
}

impl CustomMessage for Rinvalid {
    const TYPE: u8 = 76;
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Rfor>(),
    Layout::message::<Rrev>(),
    Layout::message::<Rnum>(),
    Layout::message::<Rdel>(),
    Layout::message::<Rswitch>(),
    Layout::message::<Rinvalid>(),
    Layout::extension::<Ipv4Addr>(UPSTREAM, "upstream"),
    Layout::extension::<Reply>(REPLY, "reply"),
];
