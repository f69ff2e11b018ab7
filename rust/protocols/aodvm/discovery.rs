//! Route discovery: each reply looks for a way to the source through nodes that no other has taken.
//!
//! Each discovery has a new sequence number, under which a relay takes one reply. So the paths of a
//! discovery share no relay, and a packet can pass to a newer discovery's path but never back.

use mpaodv_core::router::{Context, Received, Search};
use mpaodv_core::types::{Flow, Neighbour, SeqNum};
use mpaodv_core::wire::{RequestId, Rrep, Rreq};

use super::Aodvm;
use super::messages::{PathId, Rder, Reply, Rrcm};
use super::rreq_table::RreqTable;
use crate::disjoint::{Path, PathInfo};

/// A node's part in one discovery.
#[derive(Debug, Default)]
pub(super) struct Discovery {
    rreq_table: RreqTable,
    /// At the destination, the number in all its replies.
    seq: Option<SeqNum>,
    /// At a relay, the reply that it has taken.
    accepted: Option<AcceptedReply>,
}

#[derive(Debug)]
struct AcceptedReply {
    rrep: Rrep,
    reply: Reply,
    from: Neighbour,
    /// The neighbour that has the reply now, until the path is confirmed or given up.
    passed_to: Option<Neighbour>,
}

impl Aodvm {
    pub(super) fn request(&self, flow: Flow, ttl: u8, cx: &mut Context) {
        let wanted = self.table.seq(flow);
        let rreq = Rreq::for_destination(flow, cx.next_rreq_id(), cx.next_seq(), wanted);
        cx.broadcast(rreq, ttl);
    }

    /// Every copy goes in the RREQ table. A relay rebroadcasts the first and never replies, and the
    /// destination replies to the copy from each neighbour.
    pub(super) fn receive_rreq(&mut self, mut rreq: Rreq, received: Received, cx: &mut Context) {
        let (flow, from) = (rreq.flow(), received.from);
        if cx.is_own(flow.source) {
            return;
        }
        let request = rreq.request_id();
        let discovery = self.discoveries.entry(request, cx.discovery_until());
        if !discovery.rreq_table.record(from, rreq.hop_count) {
            return;
        }
        let copies = discovery.rreq_table.known();
        if cx.is_own(flow.destination) {
            let seq = *discovery.seq.get_or_insert_with(|| {
                cx.count("discoveries_answered");
                cx.seq_at_least(rreq.wanted_seq());
                cx.next_seq()
            });
            let path = PathId {
                rreq_id: rreq.id,
                last_hop: from.address,
            };
            let rrep = Rrep::new(flow, seq, 0, cx.config().my_route_timeout);
            cx.unicast(from, Reply { path, rders: 0 }.put_in(rrep));
            self.recalls.note_answers(copies, &rreq, received.ttl, cx);
        } else if copies == 1 {
            rreq.want_seq(self.table.seq(flow));
            self.recalls.pass_on(rreq, received, cx);
        }
    }

    /// The sender of a RREP is on a path, so whoever hears or overhears it deletes it from the table.
    pub(super) fn delete_sender(&mut self, request: RequestId, sender: Neighbour) {
        let discovery = self.discoveries.get_mut(request);
        // The destination answers every neighbour.
        if let Some(discovery) = discovery.filter(|d| d.seq.is_none()) {
            discovery.rreq_table.delete(sender);
        }
    }

    pub(super) fn receive_rrep(
        &mut self,
        rrep: Rrep,
        reply: Reply,
        from: Neighbour,
        cx: &mut Context,
    ) {
        let (flow, seq) = (rrep.flow(), rrep.destination_seq);
        if cx.is_own(flow.destination) {
            return;
        }
        if cx.is_own(flow.source) {
            return self.confirm(&rrep, reply.path, from, cx);
        }
        let request = reply.path.request(flow);
        self.delete_sender(request, from);
        self.recalls.note_reply(request);
        let may_join =
            self.is_new_discovery(flow, seq) && rrep.hop_count < cx.config().net_diameter;
        match self.discoveries.get_mut(request).map(|d| &mut d.accepted) {
            // The link layer may bring a reply twice.
            Some(Some(accepted)) if (accepted.from, accepted.reply.path) == (from, reply.path) => {}
            Some(accepted @ None) if may_join => {
                let last_hop = reply.path.last_hop;
                // Until it is confirmed.
                let expiry = cx
                    .active_until()
                    .max(cx.now() + cx.config().net_traversal_time);
                let forward = Path::new(from, rrep.hop_count, PathInfo { last_hop, expiry });
                *accepted = Some(AcceptedReply {
                    rrep,
                    reply,
                    from,
                    passed_to: None,
                });
                self.table.replace(flow, seq, forward, cx);
                self.pass_reply_on(request, cx);
            }
            // Overhearing can fail, so a relay that is on a path refuses any other.
            _ => self.send_rder(flow, reply, from, cx),
        }
    }

    /// Whether a number is that of a discovery in which this node has had no path yet.
    fn is_new_discovery(&self, flow: Flow, seq: SeqNum) -> bool {
        self.table.get(flow).is_none_or(|entry| {
            seq.is_newer_than(entry.seq) || (seq == entry.seq && entry.paths().is_empty())
        })
    }

    /// Sends the reply to the neighbour nearest the source. With none left, it goes back in a RDER.
    fn pass_reply_on(&mut self, request: RequestId, cx: &mut Context) {
        let Some(Discovery {
            rreq_table,
            accepted: Some(accepted),
            ..
        }) = self.discoveries.get_mut(request)
        else {
            return;
        };
        let (flow, reply, from) = (accepted.rrep.flow(), accepted.reply, accepted.from);
        let is_current = self.table.seq(flow) == Some(accepted.rrep.destination_seq);
        accepted.passed_to = is_current.then(|| rreq_table.take_nearest()).flatten();
        if let Some(nearest) = accepted.passed_to {
            cx.unicast(nearest, reply.put_in(accepted.rrep.clone()));
        } else if is_current {
            let broken = self.table.lose(flow, from, None, cx);
            cx.report_broken(broken.as_slice());
            self.send_rder(flow, reply, from, cx);
        }
    }

    /// The limit keeps a reply that has no way to the source from searching the whole network.
    fn send_rder(&self, flow: Flow, reply: Reply, to: Neighbour, cx: &mut Context) {
        if reply.rders < self.params.max_rders {
            let rder = Rder {
                rders: reply.rders + 1,
                reserved: [0; 2],
                flow,
                path: reply.path,
            };
            cx.unicast(to, rder);
        }
    }

    /// The reply that this relay has passed to that neighbour, if it is still looking for a way.
    fn pending(&mut self, flow: Flow, path: PathId, to: Neighbour) -> Option<&mut AcceptedReply> {
        let accepted = self
            .discoveries
            .get_mut(path.request(flow))?
            .accepted
            .as_mut();
        accepted.filter(|accepted| accepted.reply.path == path && accepted.passed_to == Some(to))
    }

    /// Backtracking: the relay tries its next neighbour.
    pub(super) fn receive_rder(&mut self, rder: Rder, from: Neighbour, cx: &mut Context) {
        if let Some(accepted) = self.pending(rder.flow, rder.path, from) {
            accepted.reply.rders = rder.rders;
            self.pass_reply_on(rder.path.request(rder.flow), cx);
        }
    }

    /// So it does when the reply could not be delivered.
    pub(super) fn backtrack_from(&mut self, lost: Neighbour, cx: &mut Context) {
        let waits = |d: &Discovery| {
            d.accepted
                .as_ref()
                .is_some_and(|t| t.passed_to == Some(lost))
        };
        let waiting = self.discoveries.iter().filter(|(_, d)| waits(d));
        for request in waiting.map(|(request, _)| request).collect::<Vec<_>>() {
            self.pass_reply_on(request, cx);
        }
    }

    /// The source lists each path, shortest first, and confirms it.
    fn confirm(&mut self, rrep: &Rrep, id: PathId, from: Neighbour, cx: &mut Context) {
        let (flow, seq, hops) = (rrep.flow(), rrep.destination_seq, rrep.hop_count);
        let (last_hop, expiry) = (id.last_hop, cx.offered_until(rrep));
        let path = Path::new(from, hops, PathInfo { last_hop, expiry });
        // A reply forks when it arrives at a neighbour whose link is then taken for lost.
        let shares = |p: &Path| p.neighbour == from || p.extra.last_hop == last_hop;
        let listed = self.table.paths(flow);
        if self.is_new_discovery(flow, seq) {
            self.table.replace(flow, seq, path, cx);
        } else if self.table.seq(flow) == Some(seq) && !listed.iter().any(shares) {
            let place = listed.partition_point(|listed| listed.hops <= hops);
            self.table.insert(flow, place, path, cx);
        } else {
            return;
        }
        let rrcm = Rrcm {
            hops,
            reserved: [0; 2],
            flow,
            path: id,
        };
        cx.unicast(from, rrcm);
        cx.found(Search::route(flow));
    }

    /// A confirmed path gets its full lifetime, and the destination learns which replies arrived.
    pub(super) fn receive_rrcm(&mut self, rrcm: Rrcm, from: Neighbour, cx: &mut Context) {
        let flow = rrcm.flow;
        if cx.is_own(flow.destination) {
            return cx.count("paths_confirmed");
        }
        if let Some(accepted) = self.pending(flow, rrcm.path, from) {
            accepted.passed_to = None;
        }
        let until = cx.now() + cx.config().max_lifetime();
        if let Some(next_hop) = self.table.follow(flow, Some(from), until) {
            cx.unicast(next_hop, rrcm);
        } else {
            let missing = self.table.missing(flow, Some(from), cx);
            cx.report_broken(&[missing]);
        }
    }
}
