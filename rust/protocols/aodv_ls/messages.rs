//! What AODV-LS adds to the messages of ranked AODV.

use mpaodv_core::wire::{CustomMessage, Flags, Layout};
use serde::{Deserialize, Serialize};

use super::weight::Weight;

/// A RREQ that no relay may refuse.
pub(super) const INSISTENT: Flags = Flags(0x0080);
/// The extension with the sender's [`Weight`], in a hello.
pub(super) const WEIGHT: u8 = 93;
/// The extension with a [`Repair`], in a request.
pub(super) const REPAIR: u8 = 94;

/// Marks the request of a node that seeks a way round its next hop.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Repair {
    /// The length of the route that is being repaired.
    pub hops: u8,
    /// Whether the next hop is overloaded, and not lost.
    pub detour: bool,
}

/// LRRERR: the sender is overloaded.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Lrrerr {
    reserved: u8,
    weight: Weight,
}

impl Lrrerr {
    pub const fn new(weight: Weight) -> Self {
        Self {
            reserved: 0,
            weight,
        }
    }
}

impl CustomMessage for Lrrerr {
    const TYPE: u8 = 90;
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Lrrerr>(),
    Layout::extension::<Weight>(WEIGHT, "weight"),
    Layout::extension::<Repair>(REPAIR, "repair"),
];
