//! The source: what replies, breaks and time do to its flows (the paper's sections 3.2 and 3.3).

use mpaodv_core::parts::{NextHopTable, NextHops};
use mpaodv_core::router::{Context, Packet, Plan, Search};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, SeqNum};
use mpaodv_core::wire::{KeepAlive, Rrep};

use super::Params;
use super::messages::{Promote, Role};
use super::routes::{Path, Routes, backup_search, main_search};

#[derive(Debug)]
pub(super) struct Source {
    params: Params,
    /// The table's own report of changes goes unused. A lost route is reported with the number that
    /// its relays now hold, and the table knows only the one that it had.
    flows: NextHopTable<Flow, Routes>,
}

impl Source {
    pub fn new(params: Params) -> Self {
        Self {
            flows: NextHopTable::default(),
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
        Some(self.flows.get(flow)?.in_use()?.neighbour)
    }

    pub fn use_route(&mut self, flow: Flow, cx: &mut Context) -> Option<Neighbour> {
        let routes = touch(&mut self.flows, flow, &self.params, cx);
        routes.alive_until = cx.active_until();
        routes.lifetime = routes.lifetime.max(routes.alive_until);
        routes.complete(flow, &self.params, cx);
        routes.in_use().map(|path| path.neighbour)
    }

    pub fn send_rreq(&mut self, search: Search, ttl: u8, cx: &mut Context) {
        let flow = search.flow();
        let routes = touch(&mut self.flows, flow, &self.params, cx);
        if cx.now() >= routes.alive_until && !cx.holds(flow.destination) {
            return cx.abandon(search);
        }
        let role = if search == backup_search(flow) {
            routes.back_off = Some((cx.now(), routes.backup_wait(&self.params, cx.config())));
            Role::Backup
        } else {
            Role::Main
        };
        let rreq = routes.next_rreq(flow, role, cx);
        cx.broadcast(rreq, ttl);
    }

    pub fn receive_rrep(&mut self, rrep: &Rrep, from: Neighbour, cx: &mut Context) {
        let (flow, role) = (rrep.flow(), Role::of_rrep(rrep));
        let seq = rrep.destination_seq;
        let is_fresh = |routes: &Routes| {
            let mut held = routes.main.iter().chain(&routes.backup);
            routes.last_seq.is_none_or(|last| !last.is_newer_than(seq))
                && held.all(|held| seq.is_newer_than(held.extra))
        };
        if !self.flows.get(flow).is_some_and(is_fresh) {
            return;
        }
        let routes = touch(&mut self.flows, flow, &self.params, cx);
        if role == Role::Backup && routes.main.is_some_and(|main| main.neighbour == from) {
            return;
        }
        self.flows.update(flow, &mut Vec::new(), |routes, _| {
            accept(routes, rrep, from, cx);
            routes.complete(flow, &self.params, cx);
            routes.keep_alive.start_capped(cx.now(), routes.lifetime);
        });
        self.flows.reschedule(flow);
    }

    /// The neighbour that a RERR came from, or that was lost, tells which route is broken.
    pub fn lose_route(
        &mut self,
        flow: Flow,
        next_hop: Neighbour,
        reported: Option<SeqNum>,
        cx: &mut Context,
    ) {
        let leads_there = |path: Option<Path>| path.is_some_and(|path| path.neighbour == next_hop);
        let role = match self.flows.get(flow) {
            Some(routes) if leads_there(routes.main) => Role::Main,
            Some(routes) if leads_there(routes.backup) => Role::Backup,
            _ => return,
        };
        let reported = reported.filter(|seq| seq.0 != 0);
        self.flows.update(flow, &mut Vec::new(), |routes, _| {
            routes.last_seq = SeqNum::newest_known(routes.last_seq, reported);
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
                    let (from, to) = (next_hop, backup.neighbour);
                    cx.count("backups_ready");
                    cx.trace_switch_over(flow, from, to);
                    cx.trace_routes(routes.routes(flow));
                    if self.params.promote_backup {
                        promote(flow, routes, backup, cx);
                    }
                }
            }
            routes.complete(flow, &self.params, cx);
        });
    }

    pub fn lose_link(&mut self, neighbour: Neighbour, cx: &mut Context) {
        for flow in self.flows.through(neighbour) {
            self.lose_route(flow, neighbour, None, cx);
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        self.flows.expire(now, &mut Vec::new(), |flow, routes, _| {
            if !routes.keep_alive.take_due(now) {
                return false;
            }
            if now >= routes.lifetime {
                routes.discard(flow, Role::Main, cx);
                routes.discard(flow, Role::Backup, cx);
                cx.abandon(backup_search(flow));
                cx.abandon(main_search(flow));
            } else {
                routes.keep_alive.start_capped(now, routes.lifetime);
                if let Some(backup) = routes.main.and(routes.backup) {
                    cx.unicast(backup.neighbour, KeepAlive::new(flow));
                }
            }
            now < routes.kept_until
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.flows.deadline()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.flows.routes()
    }
}

/// A flow's state, which is kept from now on.
fn touch<'a>(
    flows: &'a mut NextHopTable<Flow, Routes>,
    flow: Flow,
    params: &Params,
    cx: &Context,
) -> &'a mut Routes {
    let routes = flows.get_or_insert(flow, || Routes::new(params));
    routes.kept_until = cx.own_flow_until();
    flows.reschedule(flow);
    flows.get_mut(flow).expect("it was just kept")
}

/// Takes the route of a fresh reply, and ends the searches that it answers.
fn accept(routes: &mut Routes, rrep: &Rrep, from: Neighbour, cx: &mut Context) {
    let (flow, role, seq) = (rrep.flow(), Role::of_rrep(rrep), rrep.destination_seq);
    // A new main route may cross the old backup, so that goes too.
    routes.discard(flow, Role::Backup, cx);
    routes.discard(flow, role, cx);
    *routes.slot(role) = Some(Path::new(from, rrep.hop_count, seq));
    routes.last_seq = Some(seq);
    if role == Role::Main {
        routes.last_hops = Some(rrep.hop_count);
        routes.lifetime = cx.offered_until(rrep);
        cx.abandon(backup_search(flow));
        cx.found(main_search(flow));
    } else {
        routes.back_off = None;
        cx.found(backup_search(flow));
    }
    // A late backup may come while there is no main route, and then carries the data.
    cx.found(Search::route(flow));
    let listed = routes.routes(flow).into_iter();
    cx.trace_routes(listed.filter(|route| route.seq == Some(seq)));
}

/// Asks for a main route along the backup. The usual flood follows only if no reply comes.
fn promote(flow: Flow, routes: &mut Routes, backup: Path, cx: &mut Context) {
    cx.unicast(
        backup.neighbour,
        Promote::new(flow, routes.next_id(Role::Main, cx)),
    );
    cx.discover(main_search(flow), |config| {
        Plan::expanding_ring(config, Some(backup.hops))
            .after(config.ring_traversal_time(backup.hops))
    });
}
