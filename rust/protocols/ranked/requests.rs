//! Requests: flooding them, steering them and answering their copies.

use std::net::Ipv4Addr;

use mpaodv_core::router::{Context, Received, Search};
use mpaodv_core::types::{Flow, Neighbour};
use mpaodv_core::wire::{Rrep, Rreq, WireError};

use super::messages::{CHOSEN, NODES, STEERED, Trail, VALUE};
use super::{Contest, Metric, Ranked, Request};

impl<M: Metric> Ranked<M> {
    /// The request to flood for a search. Its replies start a new comparison.
    pub fn open_contest(&mut self, search: Search, cx: &mut Context) -> Rreq {
        let contest = Contest {
            replies: 0,
            best: None,
        };
        self.contests
            .insert(search.flow(), contest, cx.discovery_until());
        self.new_rreq(search.flow(), false, cx)
    }

    /// Asks for the route through these nodes.
    pub(super) fn choose(&mut self, flow: Flow, nodes: Vec<Ipv4Addr>, cx: &mut Context) {
        let mut rreq = self.new_rreq(flow, true, cx);
        rreq.flags = rreq.flags.with(STEERED, true).with(CHOSEN, true);
        cx.count("path_moves");
        self.steer(rreq, nodes, cx);
    }

    fn new_rreq(&mut self, flow: Flow, chosen: bool, cx: &mut Context) -> Rreq {
        let mut rreq = self.aodv.new_rreq(flow, cx);
        rreq.extensions.push(VALUE, &self.metric.start(cx));
        self.request(&rreq, cx).chosen = chosen;
        rreq
    }

    fn request(&mut self, rreq: &Rreq, cx: &Context) -> &mut Request {
        self.requests.entry(rreq.request_id(), cx.discovery_until())
    }

    pub(super) fn receive_rreq(
        &mut self,
        mut rreq: Rreq,
        received: Received,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let from = received.from;
        let value = self.value_here(&rreq.extensions, from, cx)?;
        let nodes = rreq.extensions.all(NODES)?;
        self.aodv.learn_neighbour(from, cx.active_until(), cx);
        if cx.is_own(rreq.originator) {
            return Ok(());
        }
        if let Some(request) = self.requests.get(rreq.request_id()) {
            if !request.answered.is_empty() && !request.answered.contains(&from) {
                self.answer(&rreq, from, cx);
            }
            return Ok(());
        }
        self.request(&rreq, cx).parent = Some(from);
        if self.aodv.learn_reverse(&rreq, from, cx).is_none() {
            return Ok(());
        }
        self.note_value(
            rreq.originator,
            (from, rreq.originator_seq, rreq.hop_count),
            value,
        );

        if !self.answer(&rreq, from, cx) && !cx.is_own(rreq.destination) {
            rreq.want_seq(self.aodv.table.seq(rreq.destination));
            rreq.extensions
                .replace(VALUE, value.map(|value| self.metric.extend(value, cx)));
            if rreq.flags.has(STEERED) {
                self.steer(rreq, nodes, cx);
            } else {
                cx.rebroadcast(rreq, received);
            }
        }
        Ok(())
    }

    /// Unicasts a request to the last of `nodes`, or along the route if there are none.
    fn steer(&self, mut rreq: Rreq, mut nodes: Vec<Ipv4Addr>, cx: &mut Context) {
        if self.hears(rreq.destination) {
            nodes.clear();
        }
        let towards = nodes.pop().unwrap_or(rreq.destination);
        if let Some(route) = self.aodv.table.valid(towards) {
            rreq.extensions.replace(NODES, nodes);
            cx.unicast(route.next_hop, rreq);
        }
    }

    /// Whether the destination is a neighbour. Its next hello would undo any longer route (6.9).
    pub(super) fn hears(&self, destination: Ipv4Addr) -> bool {
        let route = self.aodv.table.valid(destination);
        route.is_some_and(|route| route.next_hop.address == destination)
    }

    /// Answers one neighbour's copy, if this node may. Returns whether it did.
    fn answer(&mut self, rreq: &Rreq, from: Neighbour, cx: &mut Context) -> bool {
        let answered = self.request(rreq, cx).answered.len();
        let relay = !cx.is_own(rreq.destination);
        let reply = if relay {
            let may = answered < self.limits.relay_answers
                && !rreq.flags.has(STEERED)
                && self.aodv.may_answer(rreq, from)
                && self.value_through_here(rreq.destination, cx).is_some();
            may.then(|| self.offer_route(rreq.flow(), from, cx))
        } else {
            (answered < self.limits.replies).then(|| self.offer_self(rreq, cx))
        };
        let Some(mut rrep) = reply.flatten() else {
            return false;
        };
        Trail::new(rreq.id, rrep.hop_count).write(&mut rrep.extensions);
        cx.unicast(from, rrep);
        self.request(rreq, cx).answered.push(from);
        if relay && answered == 0 && rreq.flags.has(Rreq::GRATUITOUS) {
            self.advertise(rreq.flow().reversed(), cx);
        }
        true
    }

    /// The destination's reply (6.6.1).
    fn offer_self(&mut self, rreq: &Rreq, cx: &mut Context) -> Option<Rrep> {
        let mut seq = cx.seq_at_least(rreq.wanted_seq());
        if rreq.flags.has(CHOSEN) {
            // A choice that a later one has overtaken must not get the newer number.
            let latest = self.choices.get(rreq.flow());
            if latest.is_some_and(|latest| latest.is_newer_than(rreq.id)) {
                return None;
            }
            self.choices
                .insert(rreq.flow(), rreq.id, cx.discovery_until());
            seq = cx.next_seq();
        }
        let mut rrep = Rrep::new(rreq.flow(), seq, 0, cx.config().my_route_timeout);
        rrep.extensions.push(VALUE, &self.metric.start(cx));
        Some(rrep)
    }
}
