//! A relay, which lies on at most one of a flow's two routes.

use std::time::Duration;

use mpaodv_core::parts::{Offer, RouteEntry, RouteTable, SoftState};
use mpaodv_core::router::{Config, Context, Packet, Received};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum, earliest};
use mpaodv_core::wire::{KeepAlive, Rrep, Rreq};

use super::messages::{Promote, Role};

/// A request that was passed on: the reverse route for its reply.
#[derive(Clone, Copy, Debug)]
struct Request {
    role: Role,
    id: SeqNum,
    from: Neighbour,
    /// The number of the main route that a RREQ_2 must keep clear of, or that a RREQ found.
    main_seq: SeqNum,
}

#[derive(Debug)]
pub(super) struct Relay {
    /// The paper's seen table: the highest RREQ ID that counts as a duplicate.
    seen: SoftState<Flow, SeqNum>,
    requests: SoftState<(Flow, Role), Request>,
    /// Each route with the request that found it (Fig. 10). A relay has one next hop, taken by
    /// RFC 3561's rule, so it needs no table of several.
    table: RouteTable<Flow, Request>,
    keep_alive_interval: Duration,
}

impl Relay {
    pub fn new(config: &Config, keep_alive_interval: Duration) -> Self {
        Self {
            seen: SoftState::default(),
            requests: SoftState::default(),
            table: RouteTable::new(config.delete_period),
            keep_alive_interval,
        }
    }

    pub fn receive_rreq(&mut self, mut rreq: Rreq, received: Received, cx: &mut Context) {
        let (flow, from) = (rreq.flow(), received.from);
        let request = Request {
            role: Role::of_rreq(&rreq),
            id: rreq.id,
            from,
            main_seq: rreq.destination_seq,
        };
        if !self.admit(flow, request, cx) {
            return;
        }
        if request.role == Role::Main {
            rreq.want_seq(self.table.seq(flow));
        }
        cx.rebroadcast(rreq, received);
    }

    pub fn receive_promote(&mut self, promote: Promote, from: Neighbour, cx: &mut Context) {
        let request = Request {
            role: Role::Main,
            id: promote.id,
            from,
            main_seq: SeqNum(0),
        };
        if self.admit(promote.flow, request, cx)
            && let Some(next_hop) = self.follow(promote.flow, from, cx.active_until(), cx)
        {
            cx.unicast(next_hop, promote);
        }
    }

    /// Whether a request is to be passed on. If so, it is kept for its reply.
    fn admit(&mut self, flow: Flow, request: Request, cx: &Context) -> bool {
        let admitted = self.raise_seen(flow, request.id, cx) && !self.must_refuse(flow, request);
        if admitted {
            self.requests
                .insert((flow, request.role), request, cx.discovery_until());
        }
        admitted
    }

    /// Returns whether the ID was new.
    fn raise_seen(&mut self, flow: Flow, id: SeqNum, cx: &Context) -> bool {
        let new = self
            .seen
            .get(flow)
            .is_none_or(|seen| id.is_newer_than(*seen));
        if new {
            self.seen.insert(flow, id, cx.discovery_until());
        }
        new
    }

    /// A relay of the source's main route takes no part in a backup, even when it knows the route
    /// to be broken. The seen table alone would let a retried RREQ_2 through, and one that overtakes
    /// the main route's RREP.
    fn must_refuse(&self, flow: Flow, request: Request) -> bool {
        let found_by = self.table.get(flow).map(|route| route.extra);
        request.role == Role::Backup
            && found_by.is_some_and(|own| {
                own.role == Role::Main && !request.main_seq.is_newer_than(own.main_seq)
            })
    }

    pub fn receive_rrep(&mut self, rrep: Rrep, from: Neighbour, cx: &mut Context) {
        let (flow, role) = (rrep.flow(), Role::of_rrep(&rrep));
        if let Some(route) = self.table.valid(flow)
            && (route.extra.role, route.next_hop, route.seq)
                == (Role::Main, from, Some(rrep.destination_seq))
        {
            // This is the further RREP along the main route (Fig. 6).
            let request = route.extra;
            self.raise_seen(flow, request.id + 2, cx);
            return cx.unicast(request.from, rrep);
        }
        let request = self.requests.get((flow, role)).copied();
        let Some(request) = request.filter(|request| !self.must_refuse(flow, *request)) else {
            return;
        };
        let offer = Offer {
            next_hop: from,
            hops: rrep.hop_count,
            seq: rrep.destination_seq,
            lifetime: cx.offered_until(&rrep),
            extra: Request {
                main_seq: rrep.destination_seq,
                ..request
            },
        };
        if self.table.offer(flow, offer) {
            self.table.add_precursor(flow, request.from);
            match role {
                // The RREQ_2 that follows will look like a duplicate (Fig. 4).
                Role::Main => _ = self.raise_seen(flow, request.id + 1, cx),
                Role::Backup => self.table.refresh(flow, self.idle_until(cx)),
            }
            cx.unicast(request.from, rrep);
        }
    }

    pub fn receive_keep_alive(&mut self, keep_alive: KeepAlive, from: Neighbour, cx: &mut Context) {
        if let Some(next_hop) = self.follow(keep_alive.flow, from, self.idle_until(cx), cx) {
            cx.unicast(next_hop, keep_alive);
        }
    }

    /// Long enough for a backup route to see the next keep-alive.
    fn idle_until(&self, cx: &Context) -> Instant {
        cx.active_until() + self.keep_alive_interval
    }

    /// The next hop for a message that travels along the route. Without one, its sender is told.
    fn follow(
        &mut self,
        flow: Flow,
        from: Neighbour,
        until: Instant,
        cx: &mut Context,
    ) -> Option<Neighbour> {
        let next_hop = self.table.use_route(flow, Some(from), until);
        if next_hop.is_none() {
            cx.report_broken(&[self.table.missing(flow, Some(from), cx.now())]);
        }
        next_hop
    }

    pub fn forward(&mut self, packet: Packet, cx: &mut Context) {
        match self
            .table
            .use_route(packet.flow, packet.previous_hop, cx.active_until())
        {
            Some(next_hop) => cx.forward(packet, next_hop),
            None => {
                let missing = self
                    .table
                    .missing(packet.flow, packet.previous_hop, cx.now());
                cx.refuse(packet, &missing);
            }
        }
    }

    pub fn receive_rerr(&mut self, flows: &[(Flow, SeqNum)], from: Neighbour, cx: &mut Context) {
        let now = cx.now();
        let broken = flows
            .iter()
            .filter_map(|&(flow, seq)| self.table.invalidate_reported(flow, seq, from, now));
        cx.report_broken(&broken.collect::<Vec<_>>());
    }

    pub fn lose_link(&mut self, neighbour: Neighbour, cx: &mut Context) {
        cx.report_broken(&self.table.invalidate_through(neighbour, cx.now()));
    }

    pub fn expire(&mut self, now: Instant) {
        self.seen.expire(now);
        self.requests.expire(now);
        self.table.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([
            self.seen.deadline(),
            self.requests.deadline(),
            self.table.deadline(),
        ])
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.table.iter().map(table_line)
    }

    pub fn trace_changes(&mut self, cx: &mut Context) {
        cx.trace_routes(self.table.take_changes().map(table_line));
    }
}

fn table_line((flow, entry): (Flow, &RouteEntry<Request>)) -> Route {
    let state = match entry.extra.role {
        Role::Main => RouteState::Active,
        Role::Backup => RouteState::Spare,
    };
    entry.route(flow, state)
}
