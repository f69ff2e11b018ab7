//! The source, which holds both routes of each of its flows and decides what to search for
//! (the paper's sections 3.2 and 3.3).

use std::time::Duration;

use super::Params;
use super::messages::{Promote, RREQ_F, Role};
use crate::parts::{SoftState, Timers};
use crate::router::{Config, Context, Packet, Plan, Search, Trace};
use crate::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum, earliest};
use crate::wire::{KeepAlive, Rrep, Rreq};

const fn backup_search(flow: Flow) -> Search {
    Search::new(flow, "backup")
}

#[derive(Clone, Copy, Debug)]
struct Path {
    next_hop: Neighbour,
    hops: u8,
    seq: SeqNum,
}

#[derive(Debug, Default)]
struct Routes {
    main: Option<Path>,
    backup: Option<Path>,
    /// When both expire, unless data renews them.
    lifetime: Instant,
    /// The flow lives until then: a packet was sent within ActiveRouteTimeout.
    alive_until: Instant,
    last_id: SeqNum,
    last_seq: Option<SeqNum>,
    last_hops: Option<u8>,
    /// The last unanswered RREQ_2 and the wait after it. A flow that pauses keeps its back-off.
    back_off: Option<(Instant, Duration)>,
}

impl Routes {
    fn in_use(&self) -> Option<Path> {
        self.main.or(self.backup)
    }

    fn slot(&mut self, role: Role) -> &mut Option<Path> {
        match role {
            Role::Main => &mut self.main,
            Role::Backup => &mut self.backup,
        }
    }

    fn view(&self, flow: Flow, path: Path, state: RouteState) -> Route {
        Route {
            source: Some(flow.source),
            destination: flow.destination,
            next_hop: path.next_hop,
            hops: path.hops,
            seq: Some(path.seq),
            state,
            lifetime: self.lifetime,
        }
    }

    fn views(&self, flow: Flow) -> impl Iterator<Item = Route> {
        let spare = self.main.and(self.backup);
        let active = self
            .in_use()
            .map(|path| self.view(flow, path, RouteState::Active));
        active
            .into_iter()
            .chain(spare.map(|path| self.view(flow, path, RouteState::Spare)))
    }

    fn discard(&mut self, flow: Flow, role: Role, cx: &mut Context) {
        if let Some(path) = self.slot(role).take() {
            // 6.11 of RFC 3561: the relays of a dead route now hold a higher number.
            self.last_seq = SeqNum::newest_known(self.last_seq, Some(path.seq + 1));
            let seq = self.last_seq;
            cx.trace_routes([Route {
                seq,
                ..self.view(flow, path, RouteState::Invalid)
            }]);
        }
    }

    fn next_id(&mut self, role: Role) -> SeqNum {
        // A main route's relays have raised their seen tables one past the last request.
        self.last_id = self.last_id
            + if role == Role::Main && self.last_id.0 != 0 {
                2
            } else {
                1
            };
        self.last_id
    }

    fn next_rreq(&mut self, flow: Flow, role: Role, cx: &mut Context) -> Rreq {
        let mut rreq = Rreq::new(flow, self.next_id(role), cx.next_seq());
        rreq.flags = rreq
            .flags
            .with(Rreq::DESTINATION_ONLY, true)
            .with(RREQ_F, role == Role::Backup);
        rreq.want_seq(self.main.map(|main| main.seq).or(self.last_seq));
        rreq
    }

    /// The wait after the next RREQ_2.
    fn backup_wait(&self, params: &Params, config: &Config) -> Duration {
        let first = config.ring_traversal_time(self.last_hops.unwrap_or_default());
        self.back_off
            .map_or(first, |(_, wait)| 2 * wait)
            .min(params.max_backup_wait)
    }

    /// Starts the search for whichever route a living flow lacks first.
    fn complete(&self, flow: Flow, params: &Params, cx: &mut Context) {
        match (self.main, self.backup) {
            _ if cx.now() >= self.alive_until => {}
            (None, _) => cx.discover(Search::route(flow), |config| {
                Plan::expanding_ring(config, self.last_hops)
            }),
            (Some(_), None) if self.back_off.is_some_and(|(at, wait)| cx.now() < at + wait) => {}
            // The short delay lets the packets that waited for the main route get clear.
            (Some(_), None) => cx.discover(backup_search(flow), |config| {
                let ttl = params.backup_ttl.min(config.net_diameter);
                Plan::persistent(
                    ttl,
                    self.backup_wait(params, config),
                    params.max_backup_wait,
                )
                .after(config.node_traversal_time)
            }),
            (Some(_), Some(_)) => {}
        }
    }
}

#[derive(Debug)]
pub(super) struct Source {
    params: Params,
    flows: SoftState<Flow, Routes>,
    /// For each flow that holds a route: the next keep-alive, or the routes' expiry.
    upkeep: Timers<Flow>,
}

impl Source {
    pub fn new(params: Params) -> Self {
        Self {
            params,
            flows: SoftState::default(),
            upkeep: Timers::default(),
        }
    }

    /// A flow's state, which is kept until its relays have forgotten its RREQ IDs.
    fn touch<'a>(
        flows: &'a mut SoftState<Flow, Routes>,
        flow: Flow,
        cx: &Context,
    ) -> &'a mut Routes {
        let longest_wait = cx.config.max_lifetime().max(cx.config.max_queue_time);
        flows.entry(flow, cx.discovery_until() + longest_wait)
    }

    pub fn send(&mut self, packet: Packet, cx: &mut Context) {
        match self.next_hop(packet.flow, cx) {
            Some(next_hop) => cx.forward(packet, next_hop),
            None => cx.hold(packet),
        }
    }

    pub fn next_hop(&mut self, flow: Flow, cx: &mut Context) -> Option<Neighbour> {
        let routes = Self::touch(&mut self.flows, flow, cx);
        routes.alive_until = cx.active_until();
        routes.lifetime = routes.lifetime.max(routes.alive_until);
        routes.complete(flow, &self.params, cx);
        routes.in_use().map(|path| path.next_hop)
    }

    pub fn send_rreq(&mut self, search: Search, ttl: u8, cx: &mut Context) {
        let flow = search.flow();
        let routes = Self::touch(&mut self.flows, flow, cx);
        if cx.now() >= routes.alive_until && !cx.holds(flow.destination) {
            return cx.abandon(search);
        }
        let role = if search == backup_search(flow) {
            routes.back_off = Some((cx.now(), routes.backup_wait(&self.params, &cx.config)));
            Role::Backup
        } else {
            Role::Main
        };
        let rreq = routes.next_rreq(flow, role, cx);
        cx.broadcast(rreq, ttl);
    }

    pub fn receive_rrep(&mut self, rrep: &Rrep, from: Neighbour, cx: &mut Context) {
        let (flow, role) = (rrep.flow(), Role::of_rrep(rrep));
        let path = Path {
            next_hop: from,
            hops: rrep.hop_count,
            seq: rrep.destination_seq,
        };
        let fresh = |routes: &Routes| {
            let not_dead = routes
                .last_seq
                .is_none_or(|last| !last.is_newer_than(path.seq));
            let held = [routes.main, routes.backup].into_iter().flatten();
            not_dead
                && held
                    .into_iter()
                    .all(|held| path.seq.is_newer_than(held.seq))
        };
        if !self.flows.get(flow).is_some_and(fresh) {
            return;
        }
        let routes = Self::touch(&mut self.flows, flow, cx);
        if role == Role::Backup && routes.main.is_some_and(|main| main.next_hop == from) {
            return;
        }
        // A new main route may cross the old backup, so that goes too.
        routes.discard(flow, Role::Backup, cx);
        routes.discard(flow, role, cx);
        *routes.slot(role) = Some(path);
        routes.last_seq = Some(path.seq);
        if role == Role::Main {
            routes.last_hops = Some(path.hops);
            routes.lifetime = cx.offered_until(rrep);
            cx.abandon(backup_search(flow));
            cx.found(Search::route(flow));
        } else {
            routes.back_off = None;
            cx.found(backup_search(flow));
        }
        cx.trace_routes(
            routes
                .views(flow)
                .filter(|route| route.seq == Some(path.seq)),
        );
        routes.complete(flow, &self.params, cx);
        self.upkeep.set(
            flow,
            routes
                .lifetime
                .min(cx.now() + self.params.keep_alive_interval),
        );
    }

    /// The neighbour that a RERR came from, or that was lost, tells which route is broken.
    pub fn lose_route(
        &mut self,
        flow: Flow,
        next_hop: Neighbour,
        reported: Option<SeqNum>,
        cx: &mut Context,
    ) {
        let Some(routes) = self.flows.get_mut(flow) else {
            return;
        };
        let leads_there = |role: &Role| {
            routes
                .slot(*role)
                .is_some_and(|path| path.next_hop == next_hop)
        };
        let Some(role) = [Role::Main, Role::Backup].into_iter().find(leads_there) else {
            return;
        };
        routes.last_seq = SeqNum::newest_known(routes.last_seq, reported.filter(|seq| seq.0 != 0));
        routes.discard(flow, role, cx);
        if routes.main.is_none() {
            // The order of searches begins afresh, without the back-off of the earlier ones.
            routes.back_off = None;
            cx.abandon(backup_search(flow));
            cx.abandon(Search::route(flow));
        }
        if role == Role::Main && cx.now() < routes.alive_until {
            cx.count("main_route_breaks");
            if let Some(backup) = routes.backup {
                cx.count("backups_ready");
                cx.trace(Trace::SwitchOver {
                    flow,
                    from: next_hop,
                    to: backup.next_hop,
                });
                cx.trace_routes(routes.views(flow));
                if self.params.promote_backup {
                    promote(flow, routes, backup, cx);
                }
            }
        }
        routes.complete(flow, &self.params, cx);
    }

    pub fn lose_link(&mut self, neighbour: Neighbour, cx: &mut Context) {
        let own_flows: Vec<Flow> = self.flows.iter().map(|(flow, _)| flow).collect();
        for flow in own_flows {
            self.lose_route(flow, neighbour, None, cx);
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        while let Some(flow) = self.upkeep.pop_due(now) {
            let Some(routes) = self.flows.get_mut(flow) else {
                continue;
            };
            if now >= routes.lifetime {
                routes.discard(flow, Role::Main, cx);
                routes.discard(flow, Role::Backup, cx);
                cx.abandon(backup_search(flow));
                continue;
            }
            if let Some(backup) = routes.main.and(routes.backup) {
                cx.unicast(backup.next_hop, KeepAlive::new(flow));
            }
            self.upkeep.set(
                flow,
                routes.lifetime.min(now + self.params.keep_alive_interval),
            );
        }
        self.flows.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.upkeep.deadline(), self.flows.deadline()])
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.flows
            .iter()
            .flat_map(|(flow, routes)| routes.views(flow))
    }
}

/// Asks for a main route along the backup. The usual flood follows only if no reply comes.
fn promote(flow: Flow, routes: &mut Routes, backup: Path, cx: &mut Context) {
    cx.unicast(
        backup.next_hop,
        Promote::new(flow, routes.next_id(Role::Main)),
    );
    cx.discover(Search::route(flow), |config| {
        Plan::expanding_ring(config, Some(backup.hops))
            .after(config.ring_traversal_time(backup.hops))
    });
}
