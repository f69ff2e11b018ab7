//! The rounds of broadcasts that keep a living flow's spare links.
//!
//! They have the timer of the other protocols' keep-alives, but not the message. A unicast down
//! each link would cost a frame for each link of the mesh, and not for each node.

use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Neighbour, SeqNum};
use mpaodv_core::wire::CustomMessage;
use serde::{Deserialize, Serialize};

use super::{MeshEntry, Meshes};

/// Passed from the source through the whole mesh, most of which sees no data.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Refresh {
    /// From the sender to the destination.
    hops: u8,
    reserved: [u8; 2],
    flow: Flow,
    id: SeqNum,
    round: SeqNum,
}

impl CustomMessage for Refresh {
    const TYPE: u8 = 70;
}

impl<X> MeshEntry<X> {
    pub(super) fn announce_round(&self, cx: &mut Context) {
        if let Some(hops) = self.links.hops(cx).filter(|&hops| hops > 0) {
            let refresh = Refresh {
                hops,
                reserved: [0; 2],
                flow: self.links.flow,
                id: self.id,
                round: self.round,
            };
            cx.broadcast(refresh, 1);
        }
    }
}

impl<X> Meshes<X> {
    /// A refresh sets no link: the mesh remains that of one discovery.
    pub fn receive_refresh(&mut self, refresh: Refresh, from: Neighbour, cx: &mut Context) {
        let (flow, until) = (refresh.flow, self.spare_until(cx));
        let Some(entry) = self.entries.get(flow).filter(|e| e.id == refresh.id) else {
            return;
        };
        let is_new_round = refresh.round.is_newer_than(entry.round) && !cx.is_own(flow.source);
        if entry.links.leads_to(from) {
            let hops = refresh.hops.saturating_add(1);
            self.update(flow, cx, |entry, _| entry.links.add(from, hops));
        }
        if is_new_round {
            self.update(flow, cx, |entry, cx| {
                entry.round = refresh.round;
                entry.links.lifetime = until;
                entry.announce_round(cx);
            });
        }
    }
}
