//! What ranking adds to RFC 3561's messages.

use std::net::Ipv4Addr;

use mpaodv_core::types::SeqNum;
use mpaodv_core::wire::{Extensions, Flags, Layout, WireError};
use serde::{Deserialize, Serialize};

/// The extension with the metric's value, in requests, replies and hellos.
pub(super) const VALUE: u8 = 90;
/// The extension with a [`Trail`]'s fixed part.
const TRAIL: u8 = 91;
/// The extension with a list of nodes, the one nearest to the destination first.
pub(super) const NODES: u8 = 92;

/// A RREQ that is not flooded. It is unicast along its list of nodes, and then along the route.
pub const STEERED: Flags = Flags(0x0200);
/// A RREQ for the path that its source has chosen, to be answered with a new sequence number.
pub(super) const CHOSEN: Flags = Flags(0x0100);

/// The way that a reply has come, which is the path that its value describes. The reply's own hop
/// count and sequence number describe its sender's route, and that may be another.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Trail {
    /// The RREQ ID that it answers.
    pub id: SeqNum,
    /// From the sender to the destination.
    pub hops: u8,
    /// Whether every node on it routes along it.
    pub in_use: bool,
    /// Those before the sender, from the replier on.
    #[serde(skip)]
    pub nodes: Vec<Ipv4Addr>,
}

impl Trail {
    /// The trail at a replier that is `hops` from the destination.
    pub const fn new(id: SeqNum, hops: u8) -> Self {
        Self {
            id,
            hops,
            in_use: true,
            nodes: Vec::new(),
        }
    }

    pub fn read(extensions: &Extensions) -> Result<Option<Self>, WireError> {
        let nodes = extensions.all(NODES)?;
        Ok(extensions
            .first(TRAIL)?
            .map(|trail| Self { nodes, ..trail }))
    }

    pub fn write(&self, extensions: &mut Extensions) {
        extensions.push(TRAIL, self);
        extensions.replace(NODES, &self.nodes);
    }
}

/// How traces print the extensions of [`Ranked`](super::Ranked), for a blueprint's `with_layouts`.
pub const LAYOUTS: &[Layout] = &[
    Layout::opaque(VALUE, "metric"),
    Layout::extension::<Trail>(TRAIL, "trail"),
    Layout::extension::<Ipv4Addr>(NODES, "nodes"),
];
