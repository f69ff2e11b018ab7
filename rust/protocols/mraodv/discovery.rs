//! The spanning tree and the primary route (the paper's 4.1).

use std::net::Ipv4Addr;

use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Flow, Neighbour};
use mpaodv_core::wire::{Extensions, Rrep, Rreq, WireError};

use super::messages::{REPLY, Reply, Report, Status, UPSTREAM};
use super::number::Number;
use super::tree::Tree;
use super::{MrAodv, Node};

impl MrAodv {
    pub(super) fn send_rreq(&mut self, flow: Flow, ttl: u8, cx: &mut Context) {
        let mut rreq = self.meshes.request(flow, Tree::default(), cx);
        self.cancel_construction(flow);
        rreq.extensions.push(UPSTREAM, &flow.source);
        cx.broadcast(rreq, ttl);
    }

    /// The first copy names the parent. Later ones fill the neighbour table.
    pub(super) fn receive_rreq(
        &mut self,
        mut rreq: Rreq,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let (flow, from) = (rreq.flow(), received.from);
        let upstream = rreq.extensions.all(UPSTREAM)?;
        if !self.meshes.is_new(&rreq, cx) {
            if let Some(node) = self.meshes.get_mut(flow).filter(|node| node.id == rreq.id) {
                node.extra
                    .note_copy(from, upstream.iter().any(|&a| cx.is_own(a)));
            }
            return Ok(());
        }
        self.meshes.enter(&rreq, Tree::below(from), cx);
        self.cancel_construction(flow);
        if cx.is_own(flow.destination) {
            cx.seq_at_least(rreq.wanted_seq());
            let seq = cx.next_seq();
            self.meshes.update(flow, cx, |node, cx| {
                node.links.seq = Some(seq);
                node.become_primary(rreq.hop_count, cx);
            });
            self.delay_construction(flow, cx);
        } else {
            rreq.extensions = Extensions::default();
            rreq.extensions.push(UPSTREAM, &from.address);
            cx.rebroadcast(rreq, received);
        }
        Ok(())
    }

    /// The node that a reply names is on the primary route. Other hearers learn a branch number.
    pub(super) fn receive_rrep(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let Some(&reply) = rrep.extensions.all::<Reply>(REPLY)?.first() else {
            return Ok(());
        };
        // The base has counted the last hop.
        let (flow, number) = (rrep.flow(), rrep.hop_count.saturating_sub(1));
        let named = self.meshes.get_mut(flow).is_some_and(|node| {
            cx.is_own(reply.upstream)
                && number > 0
                && !node.extra.on_route
                && node.admits(reply.id, rrep.destination_seq)
        });
        if named {
            self.meshes.update(flow, cx, |node, _| {
                node.extra.gone.remove(&from);
                node.links.add(from, reply.hops.saturating_add(1));
            });
            self.meshes.use_route(flow, cx);
            self.meshes
                .update(flow, cx, |node, cx| node.become_primary(number - 1, cx));
            self.delay_construction(flow, cx);
            if cx.is_own(flow.source) {
                self.meshes.found(flow, cx.offered_until(rrep), cx);
            }
        }
        let report = Report {
            flow,
            id: reply.id,
            seq: rrep.destination_seq,
            status: Status {
                stage: reply.stage,
                hops: reply.hops,
                number: Number::primary(number),
            },
        };
        self.receive_report(report, None, from, cx);
        Ok(())
    }
}

impl Node {
    /// The reply goes on at once by unicast, which is as quick and as sure as AODV's.
    fn become_primary(&mut self, hop: u8, cx: &mut Context) {
        self.extra.number = Some(Number::primary(hop));
        self.extra.on_route = true;
        self.link_by_numbers();
        if let Some(parent) = self.extra.parent {
            self.links.note_sender(parent);
            cx.unicast(parent, self.rrep(hop, cx));
        }
    }

    pub(super) fn rrep(&self, number: u8, cx: &Context) -> Rrep {
        let Report {
            flow,
            id,
            seq,
            status,
        } = self.report(cx);
        let parent = self.extra.parent.filter(|_| self.extra.is_primary());
        let reply = Reply {
            id,
            upstream: parent.map_or(Ipv4Addr::UNSPECIFIED, |parent| parent.address),
            stage: status.stage,
            hops: status.hops,
        };
        let mut rrep = Rrep::new(flow, seq, number, cx.config().my_route_timeout);
        rrep.extensions.push(REPLY, &reply);
        rrep
    }
}
