//! Requests set backward links, and replies set forward links along them.

use std::collections::BTreeSet;

use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Flow, Neighbour, SeqNum};
use mpaodv_core::wire::{Layout, Rrep, Rreq};

use super::Mnh;
use crate::mesh::{MeshEntry, Refresh};

/// The extension of a RREP with the ID of its request, and a limit: the reply is for nodes fewer
/// hops than that from the source.
pub(super) const SCOPE: u8 = 70;
const UNLIMITED: u8 = u8::MAX;

/// A node's place in the flood.
#[derive(Debug, Default)]
pub(super) struct Flood {
    /// From the source, by the first copy.
    hops: u8,
    /// That copy and its TTL, until they are passed on.
    unsent: Option<(Rreq, u8)>,
    /// Only these get a reply. A neighbour that sends data may be following an older mesh.
    backward_links: BTreeSet<Neighbour>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Broadcast {
    /// Its jitter is waited out here, because it matters which copies come meanwhile.
    Request,
    /// For the neighbours nearer the source whose copy of the request was lost.
    Reply,
}

impl Mnh {
    pub(super) fn receive_rreq(&mut self, rreq: &Rreq, received: Received, cx: &mut Context) {
        let (flow, arrived) = (rreq.flow(), cx.is_own(rreq.destination));
        if self.meshes.is_new(rreq, cx) {
            let goes_on = received.ttl > 1 && !arrived;
            let flood = Flood {
                hops: rreq.hop_count,
                unsent: goes_on.then(|| (rreq.clone(), received.ttl - 1)),
                backward_links: BTreeSet::new(),
            };
            self.meshes.enter(rreq, flood, cx);
            if arrived {
                cx.seq_at_least(rreq.wanted_seq());
                let seq = cx.next_seq();
                self.meshes
                    .update(flow, cx, |entry, _| entry.links.seq = Some(seq));
                self.repeat_reply_later(flow, cx);
            } else {
                let at = cx.now() + cx.jitter(cx.config().max_jitter);
                self.broadcasts.set((flow, Broadcast::Request), at);
            }
        }
        if let Some(entry) = self.meshes.get_mut(flow) {
            // The sender is nearer the source, or as near and broadcast first: no cycle can form.
            let Flood { hops, unsent, .. } = &entry.extra;
            let precedes =
                rreq.hop_count <= *hops || (rreq.hop_count - 1 == *hops && unsent.is_some());
            if entry.id == rreq.id
                && (precedes || arrived)
                && entry.extra.backward_links.insert(received.from)
            {
                entry.links.upstream.insert(received.from);
                reply(entry, received.from, cx);
            }
        }
    }

    /// Each reply sets a forward link. The first goes on along every backward link.
    pub(super) fn receive_rrep(
        &mut self,
        rrep: &Rrep,
        scope: (SeqNum, u8),
        from: Neighbour,
        cx: &mut Context,
    ) {
        let (flow, (id, limit)) = (rrep.flow(), scope);
        let first = self.meshes.update(flow, cx, |entry, cx| {
            let is_for_it = entry.extra.hops < limit && !cx.is_own(flow.destination);
            if !is_for_it || !entry.admits(id, rrep.destination_seq) {
                return false;
            }
            let first = entry.links.hops(cx).is_none();
            entry.links.add(from, rrep.hop_count);
            for &upstream in entry.extra.backward_links.iter().filter(|_| first) {
                reply(entry, upstream, cx);
            }
            first
        });
        match first {
            Some(true) if cx.is_own(flow.source) => {
                self.meshes.found(flow, cx.offered_until(rrep), cx)
            }
            Some(true) => self.repeat_reply_later(flow, cx),
            _ => {}
        }
    }

    /// After the first replies and packets, which are what later copies collide with.
    fn repeat_reply_later(&mut self, flow: Flow, cx: &mut Context) {
        if !self.repeats_reply {
            return;
        }
        let wait = 3 * cx.config().node_traversal_time;
        let at = cx.now() + wait + cx.jitter(wait);
        self.broadcasts.set((flow, Broadcast::Reply), at);
    }

    pub(super) fn send_broadcasts(&mut self, cx: &mut Context) {
        while let Some((flow, what)) = self.broadcasts.pop_due(cx.now()) {
            if let Some(entry) = self.meshes.get_mut(flow) {
                broadcast(entry, what, cx);
            }
        }
    }
}

/// This node's reply, if it has a way on.
fn rrep(entry: &MeshEntry<Flood>, limit: u8, cx: &Context) -> Option<Rrep> {
    let (seq, hops) = (entry.links.seq?, entry.links.hops(cx)?);
    let mut rrep = Rrep::new(entry.links.flow, seq, hops, cx.config().my_route_timeout);
    rrep.extensions.push(SCOPE, &(entry.id, limit));
    Some(rrep)
}

fn reply(entry: &MeshEntry<Flood>, to: Neighbour, cx: &mut Context) {
    if let Some(rrep) = rrep(entry, UNLIMITED, cx) {
        cx.unicast(to, rrep);
    }
}

fn broadcast(entry: &mut MeshEntry<Flood>, what: Broadcast, cx: &mut Context) {
    let arrived = cx.is_own(entry.links.flow.destination);
    let limit = if arrived { UNLIMITED } else { entry.extra.hops };
    match what {
        Broadcast::Request => {
            if let Some((rreq, ttl)) = entry.extra.unsent.take() {
                cx.broadcast_at_once(rreq, ttl);
            }
        }
        Broadcast::Reply => {
            if let Some(rrep) = rrep(entry, limit, cx) {
                cx.broadcast(rrep, 1);
            }
        }
    }
}

/// How traces print these.
pub(super) const LAYOUTS: &[Layout] = &[
    Layout::message::<Refresh>(),
    Layout::extension::<(u32, u8)>(SCOPE, "id_and_limit"),
];
