//! The source: what replies, breaks and time do to its flows (the paper's sections 3.2 and 3.3).

use mpaodv_core::router::{Context, OwnFlows, Packet, Plan, Search, Trace};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, SeqNum};
use mpaodv_core::wire::{KeepAlive, Rrep};

use super::Params;
use super::messages::{Promote, Role};
use super::routes::{Path, Routes, backup_search, main_search};

#[derive(Debug)]
pub(super) struct Source {
    params: Params,
    flows: OwnFlows<Routes>,
}

impl Source {
    pub fn new(params: Params) -> Self {
        Self {
            flows: OwnFlows::new(params.keep_alive_interval),
            params,
        }
    }

    pub fn send(&mut self, packet: Packet, cx: &mut Context) {
        match self.use_route(packet.flow, cx) {
            Some(next_hop) => cx.forward(packet, next_hop),
            None => cx.hold(packet),
        }
    }

    pub fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        Some(self.flows.get(flow)?.in_use()?.next_hop)
    }

    pub fn use_route(&mut self, flow: Flow, cx: &mut Context) -> Option<Neighbour> {
        let routes = self.flows.touch(flow, cx);
        routes.alive_until = cx.active_until();
        routes.lifetime = routes.lifetime.max(routes.alive_until);
        routes.complete(flow, &self.params, cx);
        routes.in_use().map(|path| path.next_hop)
    }

    pub fn send_rreq(&mut self, search: Search, ttl: u8, cx: &mut Context) {
        let flow = search.flow();
        let routes = self.flows.touch(flow, cx);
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
        let routes = self.flows.touch(flow, cx);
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
            cx.found(main_search(flow));
            cx.found(Search::route(flow));
        } else {
            routes.back_off = None;
            cx.found(backup_search(flow));
            // A late backup may come while there is no main route, and then carries the data.
            cx.found(Search::route(flow));
        }
        cx.trace_routes(
            routes
                .views(flow)
                .filter(|route| route.seq == Some(path.seq)),
        );
        routes.complete(flow, &self.params, cx);
        let lifetime = routes.lifetime;
        self.flows.keep_up(flow, lifetime, cx.now());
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
            cx.abandon(main_search(flow));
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
        self.flows.expire(now, |flow, routes| {
            if now >= routes.lifetime {
                routes.discard(flow, Role::Main, cx);
                routes.discard(flow, Role::Backup, cx);
                cx.abandon(backup_search(flow));
                cx.abandon(main_search(flow));
                return None;
            }
            if let Some(backup) = routes.main.and(routes.backup) {
                cx.unicast(backup.next_hop, KeepAlive::new(flow));
            }
            Some(routes.lifetime)
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.flows.deadline()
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
        Promote::new(flow, routes.next_id(Role::Main, cx)),
    );
    cx.discover(main_search(flow), |config| {
        Plan::expanding_ring(config, Some(backup.hops))
            .after(config.ring_traversal_time(backup.hops))
    });
}
