//! Requests, replies and hellos: how routes are learnt (6.3 to 6.7, 6.9).

use std::fmt::Debug;
use std::net::Ipv4Addr;

use mpaodv_core::parts::Offer;
use mpaodv_core::router::{Context, Received};
use mpaodv_core::types::{Flow, Instant, Neighbour, SeqNum};
use mpaodv_core::wire::{Rrep, Rreq};

use super::Aodv;

impl<X: Debug + Default> Aodv<X> {
    /// Makes a request for a flow's destination, with a new ID and sequence number (6.3).
    pub fn new_rreq(&mut self, flow: Flow, cx: &mut Context) -> Rreq {
        let mut rreq = Rreq::new(flow, cx.next_rreq_id(), cx.next_seq());
        rreq.want_seq(self.table.seq(flow.destination));
        rreq.flags = rreq
            .flags
            .with(Rreq::GRATUITOUS, cx.config().gratuitous_reply)
            .with(Rreq::DESTINATION_ONLY, cx.config().destination_only);
        rreq
    }

    /// Learns the way back from a request's first copy, and answers it or passes it on (6.5).
    pub(super) fn receive_rreq(&mut self, mut rreq: Rreq, received: Received, cx: &mut Context) {
        let (from, originator) = (received.from, rreq.originator);
        self.learn_neighbour(from, cx.active_until(), cx);
        if cx.is_own(originator)
            || !self
                .seen
                .first_time(rreq.request_id(), cx.discovery_until())
        {
            return;
        }
        let Some(back) = self.learn_reverse(&rreq, from, cx) else {
            return;
        };
        if cx.is_own(rreq.destination) {
            // The destination answers for itself (6.6.1).
            let seq = cx.seq_at_least(rreq.wanted_seq());
            cx.unicast(
                back,
                Rrep::new(rreq.flow(), seq, 0, cx.config().my_route_timeout),
            );
        } else if self.may_answer(&rreq, from) {
            self.answer_for_destination(&rreq, cx);
        } else {
            rreq.want_seq(self.table.seq(rreq.destination));
            cx.rebroadcast(rreq, received);
        }
    }

    /// Learns the route to a request's originator, and returns its next hop. There is none if the
    /// request is older than a break that this node knows of: no reply could return.
    pub fn learn_reverse(
        &mut self,
        rreq: &Rreq,
        from: Neighbour,
        cx: &mut Context,
    ) -> Option<Neighbour> {
        let way_here = 2 * cx.config().node_traversal_time * rreq.hop_count.into();
        let way_on = (2 * cx.config().net_traversal_time).saturating_sub(way_here);
        let lifetime = cx.now() + way_on;
        self.learn(
            rreq.originator,
            from,
            rreq.hop_count,
            rreq.originator_seq,
            lifetime,
            cx,
        );
        Some(self.table.valid(rreq.originator)?.next_hop)
    }

    /// Whether this node has a route that is fresh enough to answer with (6.6, case ii). One that
    /// leads back to the asking neighbour is of no use to it.
    pub fn may_answer(&self, rreq: &Rreq, from: Neighbour) -> bool {
        let route = self
            .table
            .valid(rreq.destination)
            .filter(|route| route.next_hop != from);
        let fresh = |seq| {
            rreq.wanted_seq()
                .is_none_or(|wanted| !wanted.is_newer_than(seq))
        };
        !rreq.flags.has(Rreq::DESTINATION_ONLY)
            && route
                .and_then(|route| route.advertised_seq())
                .is_some_and(fresh)
    }

    /// Replies in the destination's place, and tells it so if the request asks for that (6.6.2,
    /// 6.6.3).
    fn answer_for_destination(&mut self, rreq: &Rreq, cx: &mut Context) {
        self.advertise(rreq.flow(), None, cx);
        if rreq.flags.has(Rreq::GRATUITOUS) {
            self.advertise(rreq.flow().reversed(), None, cx);
        }
    }

    /// Learns the route in a reply, and passes it on towards the originator (6.7).
    pub(super) fn receive_rrep(&mut self, rrep: Rrep, from: Neighbour, cx: &mut Context) {
        if self.accept_rrep(&rrep, from, cx) {
            self.advertise(rrep.flow(), Some(rrep), cx);
        }
    }

    /// Learns what a reply offers. Returns whether to pass it on.
    pub fn accept_rrep(&mut self, rrep: &Rrep, from: Neighbour, cx: &mut Context) -> bool {
        self.learn_neighbour(from, cx.active_until(), cx);
        if cx.is_own(rrep.destination) {
            return false;
        }
        let lifetime = cx.offered_until(rrep);
        let updated = self.learn(
            rrep.destination,
            from,
            rrep.hop_count,
            rrep.destination_seq,
            lifetime,
            cx,
        );
        let Some(asked) = self.table.seq(rrep.originator) else {
            return false;
        };
        // The RFC passes on only a reply that changed the table, and so loses the only answer to a
        // request when a relay has learnt the same route meanwhile.
        let first = self
            .answered
            .first_time((rrep.flow(), asked.0), cx.discovery_until());
        updated || first && cx.config().pass_on_first_reply
    }

    /// Sends this node's route to the flow's destination one hop towards its source, in a new
    /// reply or in the one being passed on.
    fn advertise(&mut self, flow: Flow, passed_on: Option<Rrep>, cx: &mut Context) {
        if let Some(back) = self.table.valid(flow.source).map(|route| route.next_hop)
            && let Some(mut rrep) = self.new_rrep(flow, back, cx)
        {
            if let Some(received) = passed_on {
                (rrep.flags, rrep.extensions) = (received.flags, received.extensions);
            }
            cx.unicast(back, rrep);
        }
    }

    /// The reply that offers this node's route to the neighbour `back`, if the route is fit for
    /// that. Notes the precursors (6.6.2, 6.7).
    pub fn new_rrep(&mut self, flow: Flow, back: Neighbour, cx: &Context) -> Option<Rrep> {
        let forward = self.table.valid(flow.destination)?;
        let on = forward.next_hop;
        let seq = forward.advertised_seq().filter(|_| on != back)?;
        let rrep = Rrep::new(flow, seq, forward.hops, forward.lifetime - cx.now());
        self.table.add_precursor(flow.destination, back);
        self.table.add_precursor(on.address, back);
        self.table.add_precursor(flow.source, on);
        self.refresh_through(flow.source, back, cx);
        Some(rrep)
    }

    /// Makes or renews the route to the sender of a hello (6.9).
    pub fn receive_hello(&mut self, hello: &Rrep, from: Neighbour, cx: &mut Context) {
        if hello.destination == from.address && !cx.is_doubted(from) {
            let lifetime = cx.offered_until(hello);
            self.learn(from.address, from, 1, hello.destination_seq, lifetime, cx);
            self.learn_neighbour(from, lifetime, cx);
        }
    }

    /// Offers a route to the table, and returns whether it was taken (6.2).
    fn learn(
        &mut self,
        destination: Ipv4Addr,
        next_hop: Neighbour,
        hops: u8,
        seq: SeqNum,
        lifetime: Instant,
        cx: &mut Context,
    ) -> bool {
        let offer = Offer {
            next_hop,
            hops,
            seq,
            lifetime,
            extra: X::default(),
        };
        let updated = self.table.offer(destination, offer);
        if updated {
            cx.found_destination(destination);
        } else if self
            .table
            .valid(destination)
            .is_some_and(|route| route.next_hop == next_hop && route.seq == Some(seq))
        {
            self.table.refresh(destination, lifetime);
        }
        updated
    }

    /// Makes or renews the route to the previous hop of a control message (6.5, 6.7).
    pub fn learn_neighbour(&mut self, neighbour: Neighbour, lifetime: Instant, cx: &mut Context) {
        if cx.config().routes_to_neighbours && !cx.is_doubted(neighbour) {
            self.table
                .offer_direct(neighbour.address, neighbour, lifetime, X::default());
            cx.found_destination(neighbour.address);
        }
    }
}
