//! Replies: passing them on without disturbing the route in use, and comparing them at the source.

use std::net::Ipv4Addr;

use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Neighbour, SeqNum};
use mpaodv_core::wire::{Rrep, WireError};

use super::messages::{Trail, VALUE};
use super::{Metric, Ranked, Scored};

impl<M: Metric> Ranked<M> {
    pub(super) fn receive_rrep(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let (value, trail) = (
            self.value_here(&rrep.extensions, from, cx)?,
            Trail::read(&rrep.extensions)?,
        );
        let candidate = value.zip(trail.as_ref()).and_then(|(value, trail)| {
            let request = self.requests.get((rrep.originator, trail.id.0))?;
            Some((value, request.parent, request.chosen))
        });
        match (candidate, trail) {
            (Some((value, Some(parent), _)), Some(trail)) => {
                self.pass_on(rrep, from, parent, value, trail, cx)
            }
            (Some((value, None, false)), Some(trail)) => self.compare(rrep, from, value, trail, cx),
            // A gratuitous reply, one from plain AODV, a late one, or the answer to a choice.
            (_, trail) => {
                let pass_on = self.aodv.accept_rrep(rrep, from, cx);
                let value = value.filter(|_| trail.is_none_or(|trail| trail.in_use));
                self.note_value(rrep.destination, offer(rrep, from), value);
                if pass_on {
                    self.advertise(rrep.flow(), cx);
                }
            }
        }
        Ok(())
    }

    /// Adds the last hop to a reply's trail. The table learns from the reply by RFC 3561's rule,
    /// unless an `earlier` one has left a route: the source may be using that.
    fn take_in(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        value: M::Value,
        trail: &mut Trail,
        earlier: bool,
        cx: &mut Context,
    ) {
        let route = self.aodv.table.valid(rrep.destination);
        if earlier && route.is_some_and(|route| route.advertised_seq().is_some()) {
            self.aodv.learn_neighbour(from, cx.active_until(), cx);
        } else {
            self.aodv.accept_rrep(rrep, from, cx);
        }
        trail.in_use =
            trail.in_use && self.note_value(rrep.destination, offer(rrep, from), Some(value));
        trail.hops = trail.hops.saturating_add(1);
        trail.nodes.push(from.address);
    }

    /// Whether a reply has come the long way round a destination that is a neighbour.
    fn is_roundabout(&self, rrep: &Rrep, from: Neighbour) -> bool {
        from.address != rrep.destination && self.hears(rrep.destination)
    }

    fn pass_on(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        parent: Neighbour,
        value: M::Value,
        mut trail: Trail,
        cx: &mut Context,
    ) {
        let key = (rrep.originator, trail.id.0);
        let earlier = self
            .requests
            .get(key)
            .map_or(0, |request| request.passed_on);
        self.take_in(rrep, from, value, &mut trail, earlier > 0, cx);
        if earlier >= self.limits.replies || (earlier > 0 && self.is_roundabout(rrep, from)) {
            return;
        }
        if let Some(mut onward) = self.aodv.new_rrep(rrep.flow(), parent, cx) {
            onward
                .extensions
                .push(VALUE, &self.metric.extend(value, cx));
            trail.write(&mut onward.extensions);
            cx.unicast(parent, onward);
            if let Some(request) = self.requests.get_mut(key) {
                request.passed_on += 1;
            }
        }
    }

    /// At the source.
    fn compare(
        &mut self,
        rrep: &Rrep,
        from: Neighbour,
        value: M::Value,
        mut trail: Trail,
        cx: &mut Context,
    ) {
        let flow = rrep.flow();
        let earlier = self.contests.get(flow).map_or(0, |contest| contest.replies);
        let had_route = self.aodv.table.valid(flow.destination).is_some();
        self.take_in(rrep, from, value, &mut trail, earlier > 0, cx);
        if earlier >= self.limits.replies
            || self.aodv.table.valid(flow.destination).is_none()
            || self.is_roundabout(rrep, from)
        {
            return;
        }
        let Some(contest) = self.contests.get_mut(flow) else {
            return;
        };
        contest.replies += 1;
        let path = Scored {
            value,
            hops: trail.hops,
        };
        // The best so far is of no account if it has broken since.
        let best = contest.best.filter(|_| had_route);
        if best.is_none_or(|best| self.metric.compare(path, best).is_gt()) {
            contest.best = Some(path);
            // An earlier choice may be on its way, and only a later one can undo it.
            if best.is_some() || !trail.in_use {
                self.choose(flow, trail.nodes, cx);
            }
        }
    }

    /// The value of this node's route for a neighbour that would use it.
    pub(super) fn value_through_here(
        &self,
        destination: Ipv4Addr,
        cx: &Context,
    ) -> Option<M::Value> {
        let value = self.aodv.table.valid(destination)?.extra?;
        Some(self.metric.extend(value, cx))
    }

    /// The reply that offers this node's route to the neighbour `back`, with its value if known.
    pub(super) fn offer_route(
        &mut self,
        flow: Flow,
        back: Neighbour,
        cx: &Context,
    ) -> Option<Rrep> {
        let mut rrep = self.aodv.new_rrep(flow, back, cx)?;
        rrep.extensions
            .replace(VALUE, self.value_through_here(flow.destination, cx));
        Some(rrep)
    }

    /// Sends this node's route along the reverse route, as plain AODV does.
    pub(super) fn advertise(&mut self, flow: Flow, cx: &mut Context) {
        if let Some(back) = self
            .aodv
            .table
            .valid(flow.source)
            .map(|route| route.next_hop)
            && let Some(rrep) = self.offer_route(flow, back, cx)
        {
            cx.unicast(back, rrep);
        }
    }
}

const fn offer(rrep: &Rrep, from: Neighbour) -> (Neighbour, SeqNum, u8) {
    (from, rrep.destination_seq, rrep.hop_count)
}
