//! A relay of a path, or a key node. Both send each packet to all their next hops.

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv_core::parts::{Broken, NextHopTable, NextHops, RouteKey};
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
    /// When it is deleted, once it has no branches.
    kept_until: Instant,
    has_carried_data: bool,
    /// Until then a keep-alive stops here, since something has just taken every branch.
    fresh_until: Instant,
}

impl NextHops for Entry {
    fn routes(&self, key: impl RouteKey) -> Vec<Route> {
        let state = if self.has_carried_data {
            RouteState::Active
        } else {
            RouteState::Spare
        };
        let routes = self.branches.routes(key, self.seq, state, self.lifetime);
        routes.collect()
    }

    fn deadline(&self) -> Instant {
        if self.branches.is_empty() {
            self.kept_until
        } else {
            self.lifetime
        }
    }
}

#[derive(Debug)]
pub(super) struct Relay {
    entries: NextHopTable<Flow, Entry>,
    keep_alive_interval: Duration,
    multicast: bool,
}

impl Relay {
    pub fn new(keep_alive_interval: Duration, multicast: bool) -> Self {
        Self {
            entries: NextHopTable::default(),
            keep_alive_interval,
            multicast,
        }
    }

    /// Whether the packet's sender has this node as a next hop, so that its multicast is meant here.
    pub fn is_next_hop_of(&self, packet: &Packet) -> bool {
        let entry = self.entries.get(packet.flow).zip(packet.previous_hop);
        entry.is_some_and(|(entry, sender)| entry.precursors.contains(&sender))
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
        self.entries.get_or_insert(flow, Entry::default);
        self.entries.update(flow, cx, |entry, cx| {
            if entry.seq != seq {
                *entry = Entry {
                    seq,
                    ..Entry::default()
                };
            }
            entry.lifetime = entry.lifetime.max(lifetime);
            entry.kept_until = Instant::ZERO;
            entry.precursors.insert(precursor);
            add_branches(&mut entry.branches, cx);
        });
        self.entries.reschedule(flow);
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
            branches.send_joins(&rrep, reply, cx);
        });
        // No message of a key node reaches its node after, which must know whose multicast to take.
        for pairs in &reply.pairs {
            if self.multicast
                && cx.is_own(pairs.after)
                && let Some(key_node) = cx.neighbour(pairs.key_node)
            {
                self.enter(discovery, key_node, lifetime, cx, |_, _| {});
            }
        }
    }

    pub fn receive_join(&mut self, join: Join, from: Neighbour, cx: &mut Context) {
        // Under any other of its addresses, this node might be on one of the paths.
        let named = cx.address() == Some(join.key_node);
        let Some(after) = cx.neighbour(join.after).filter(|_| named) else {
            return;
        };
        let Join { flow, seq, .. } = join;
        let lifetime = self
            .idle_until(cx)
            .max(cx.now() + cx.config().max_lifetime());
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
        self.entries.update(joined.flow, cx, |entry, cx| {
            if entry.seq == joined.seq && !entry.branches.is_empty() {
                entry.branches.confirm(from, cx);
            }
        });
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
            if let Some(entry) = self.entries.get_mut(flow) {
                entry.kept_until = entry.kept_until.max(cx.now() + cx.config().delete_period);
                self.entries.reschedule(flow);
            }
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
            Err(missing) => return cx.refuse(packet, &missing),
            Ok(entry) if entry.has_carried_data => {}
            Ok(_) => {
                _ = self
                    .entries
                    .update(flow, cx, |e, _| e.has_carried_data = true)
            }
        }
        let entry = self.entries.get_mut(flow).expect("it is valid");
        entry.fresh_until = fresh_until;
        entry.branches.forward(packet, self.multicast, cx);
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

    /// The flows that have a neighbour as a next hop.
    pub fn through(&self, neighbour: Neighbour) -> Vec<Flow> {
        self.entries.through(neighbour)
    }

    /// Those upstream hear nothing while any branch is left (the paper's 2.4, step 3).
    pub fn lose(&mut self, next_hop: Neighbour, flows: &BTreeSet<Flow>, cx: &mut Context) {
        let mut broken = Vec::new();
        for &flow in flows {
            let lost = self.entries.update(flow, cx, |entry, cx| {
                let was_valid = !entry.branches.is_empty();
                entry.branches.remove(next_hop);
                (was_valid && entry.branches.is_empty()).then(|| {
                    entry.kept_until = entry.lifetime + cx.config().delete_period;
                    Broken {
                        key: flow,
                        seq: entry.seq + 1,
                        precursors: std::mem::take(&mut entry.precursors),
                    }
                })
            });
            if let Some(lost) = lost.flatten() {
                broken.push(lost);
                self.entries.reschedule(flow);
            }
        }
        cx.report_broken(&broken);
    }

    pub fn expire(&mut self, cx: &mut Context) {
        self.entries.expire(cx.now(), cx, |_, entry, cx| {
            let was_valid = !entry.branches.is_empty();
            entry.branches = Branches::default();
            entry.kept_until = cx.now() + cx.config().delete_period;
            was_valid
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.entries.deadline()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.entries.routes()
    }
}
