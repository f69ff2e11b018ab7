//! A relay of a path, or a key node. Both send each packet to all their next hops.

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv_core::parts::{Broken, SoftState};
use mpaodv_core::router::{Context, Packet};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};
use mpaodv_core::wire::{KeepAlive, Rrep};

use super::branches::Branches;
use super::messages::{Join, Joined, Reply};

/// A node's part in one discovery. Without branches it is invalid, and kept for its number.
#[derive(Debug, Default)]
struct Entry {
    seq: SeqNum,
    branches: Branches,
    precursors: BTreeSet<Neighbour>,
    lifetime: Instant,
    has_carried_data: bool,
    /// Until then a keep-alive stops here, since something has just taken every branch.
    fresh_until: Instant,
}

impl Entry {
    fn views(&self, flow: Flow) -> Vec<Route> {
        let state = if self.has_carried_data {
            RouteState::Active
        } else {
            RouteState::Spare
        };
        let views = self.branches.views(flow, self.seq, state, self.lifetime);
        views.collect()
    }

    /// Makes a change, and reports what it does to the routing table.
    fn edit(&mut self, flow: Flow, cx: &mut Context, change: impl FnOnce(&mut Self, &mut Context)) {
        let old = self.views(flow);
        change(self, cx);
        cx.trace_route_changes(&old, &self.views(flow));
    }
}

#[derive(Debug)]
pub(super) struct Relay {
    /// A valid entry's timer may run out before its lifetime, and is then set again.
    entries: SoftState<Flow, Entry>,
    keep_alive_interval: Duration,
}

impl Relay {
    pub fn new(keep_alive_interval: Duration) -> Self {
        Self {
            entries: SoftState::default(),
            keep_alive_interval,
        }
    }

    /// The least number that a new discovery must have for this node to take part.
    pub fn wanted_seq(&self, flow: Flow) -> Option<SeqNum> {
        self.entries.get(flow).map(|entry| entry.seq + 1)
    }

    /// Takes part in a discovery, unless this node knows a newer one.
    fn enter(
        &mut self,
        (flow, seq): (Flow, SeqNum),
        precursor: Neighbour,
        lifetime: Instant,
        cx: &mut Context,
        add_branches: impl FnOnce(&mut Branches, &mut Context),
    ) {
        let held = self.entries.get(flow).map(|entry| entry.seq);
        if held.is_some_and(|held| held != seq && !seq.is_newer_than(held)) {
            return;
        }
        let mut entry = self.entries.remove(flow).unwrap_or_default();
        entry.edit(flow, cx, |entry, cx| {
            if entry.seq != seq {
                *entry = Entry {
                    seq,
                    ..Entry::default()
                };
            }
            entry.lifetime = entry.lifetime.max(lifetime);
            entry.precursors.insert(precursor);
            add_branches(&mut entry.branches, cx);
        });
        let until = entry.lifetime;
        self.entries.insert(flow, entry, until);
    }

    pub fn receive_rrep(
        &mut self,
        rrep: Rrep,
        reply: &Reply,
        from: Neighbour,
        back: Neighbour,
        cx: &mut Context,
    ) {
        let discovery = (rrep.flow(), rrep.destination_seq);
        let lifetime = cx.offered_until(&rrep).max(self.idle_until(cx));
        self.enter(discovery, back, lifetime, cx, |branches, cx| {
            branches.add(from, rrep.hop_count, cx);
            cx.unicast(back, rrep.clone());
            branches.invite(&rrep, reply, cx);
        });
    }

    pub fn receive_join(&mut self, join: Join, from: Neighbour, cx: &mut Context) {
        // Under any other of its addresses, this node might be on one of the paths.
        let named = cx.address() == Some(join.key_node);
        let Some(after) = cx.neighbour(join.after).filter(|_| named) else {
            return;
        };
        let Join { flow, seq, .. } = join;
        let lifetime = self.idle_until(cx).max(cx.now() + cx.config.max_lifetime());
        self.enter((flow, seq), from, lifetime, cx, |branches, cx| {
            branches.add(after, join.hops, cx);
            let reserved = [0; 3];
            cx.unicast(
                from,
                Joined {
                    reserved,
                    flow,
                    seq,
                },
            );
        });
    }

    pub fn receive_joined(&mut self, joined: Joined, from: Neighbour, cx: &mut Context) {
        let entry = self.entries.get_mut(joined.flow);
        if let Some(entry) = entry.filter(|e| e.seq == joined.seq && !e.branches.is_empty()) {
            entry.edit(joined.flow, cx, |e, cx| e.branches.confirm(from, cx));
        }
    }

    /// Long enough for an idle path to see the next keep-alive.
    fn idle_until(&self, cx: &Context) -> Instant {
        cx.active_until() + 2 * self.keep_alive_interval
    }

    /// A valid entry, kept alive for whoever sent something along it, or else what to tell them.
    fn follow(
        &mut self,
        flow: Flow,
        sender: Option<Neighbour>,
        cx: &Context,
    ) -> Result<&mut Entry, Broken<Flow>> {
        let until = self.idle_until(cx);
        let valid = |entry: &Entry| !entry.branches.is_empty();
        if !self.entries.get(flow).is_some_and(valid) {
            self.entries
                .refresh(flow, cx.now() + cx.config.delete_period);
            return Err(Broken {
                key: flow,
                seq: self.wanted_seq(flow).unwrap_or_default(),
                precursors: sender.into_iter().collect(),
            });
        }
        let entry = self.entries.get_mut(flow).expect("it is valid");
        entry.lifetime = entry.lifetime.max(until);
        entry.precursors.extend(sender);
        Ok(entry)
    }

    pub fn forward(&mut self, packet: Packet, cx: &mut Context) {
        let (flow, fresh_until) = (packet.flow, cx.now() + self.keep_alive_interval / 2);
        match self.follow(flow, packet.previous_hop, cx) {
            Ok(entry) => {
                if !entry.has_carried_data {
                    entry.edit(flow, cx, |entry, _| entry.has_carried_data = true);
                }
                entry.fresh_until = fresh_until;
                entry.branches.forward(packet, cx);
            }
            Err(missing) => cx.refuse(packet, &missing),
        }
    }

    pub fn receive_keep_alive(&mut self, keep_alive: KeepAlive, from: Neighbour, cx: &mut Context) {
        let fresh_until = cx.now() + self.keep_alive_interval / 2;
        match self.follow(keep_alive.flow, Some(from), cx) {
            Ok(entry) if cx.now() < entry.fresh_until => {}
            Ok(entry) => {
                entry.fresh_until = fresh_until;
                for next_hop in entry.branches.next_hops() {
                    cx.unicast(next_hop, keep_alive);
                }
            }
            Err(missing) => cx.report_broken(&[missing]),
        }
    }

    pub fn flows(&self) -> impl Iterator<Item = Flow> {
        self.entries.iter().map(|(flow, _)| flow)
    }

    /// The paper's 2.4 (3): those upstream hear nothing while any branch is left.
    pub fn lose(&mut self, next_hop: Neighbour, flows: &BTreeSet<Flow>, cx: &mut Context) {
        let mut broken = Vec::new();
        for &flow in flows {
            let leads_there =
                |entry: &&mut Entry| entry.branches.next_hops().any(|n| n == next_hop);
            let Some(entry) = self.entries.get_mut(flow).filter(leads_there) else {
                continue;
            };
            entry.edit(flow, cx, |entry, _| entry.branches.remove(next_hop));
            if entry.branches.is_empty() {
                broken.push(Broken {
                    key: flow,
                    seq: entry.seq + 1,
                    precursors: std::mem::take(&mut entry.precursors),
                });
                let until = entry.lifetime + cx.config.delete_period;
                self.entries.refresh(flow, until);
            }
        }
        cx.report_broken(&broken);
    }

    pub fn expire(&mut self, cx: &mut Context) {
        while let Some((flow, mut entry)) = self.entries.pop_expired(cx.now()) {
            if entry.branches.is_empty() {
                continue;
            }
            let mut until = entry.lifetime;
            if until <= cx.now() {
                entry.edit(flow, cx, |entry, _| entry.branches = Branches::default());
                until = cx.now() + cx.config.delete_period;
            }
            self.entries.insert(flow, entry, until);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.entries.deadline()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.entries
            .iter()
            .flat_map(|(flow, entry)| entry.views(flow))
    }
}
