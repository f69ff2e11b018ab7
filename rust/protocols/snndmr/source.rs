//! The source, which uses one path at a time and floods again only when none is left (the paper's
//! section 2.4).

use std::collections::BTreeSet;

use mpaodv_core::router::{Context, OwnFlows, Packet, Plan, Search, Trace};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};
use mpaodv_core::wire::{KeepAlive, Rrep};

use super::Params;
use super::branches::Branches;
use super::messages::{Joined, Reply};

#[derive(Debug)]
struct Path {
    hops: u8,
    /// Its first hop, and the key nodes for which the source is the node before.
    branches: Branches,
}

/// One flow's paths, all from its latest discovery.
#[derive(Debug, Default)]
struct Paths {
    seq: Option<SeqNum>,
    /// Shortest first. The first is in use.
    valid: Vec<Path>,
    /// The neighbours whose reply has been taken. The link layer may bring one twice.
    answered: BTreeSet<Neighbour>,
    /// When all expire, unless data renews them.
    lifetime: Instant,
    /// Whether a packet has been sent as several copies.
    has_copied: bool,
}

impl Paths {
    /// A key node that serves several paths has one line.
    fn views(&self, flow: Flow) -> Vec<Route> {
        let seq = self.seq.unwrap_or_default();
        let states =
            std::iter::once(RouteState::Active).chain(std::iter::repeat(RouteState::Spare));
        let mut listed = BTreeSet::new();
        let paths = self.valid.iter().zip(states);
        paths
            .flat_map(|(path, state)| path.branches.views(flow, seq, state, self.lifetime))
            .filter(|route| listed.insert(route.next_hop))
            .collect()
    }

    /// Makes a change, and reports what it does to the routing table.
    fn edit(&mut self, flow: Flow, cx: &mut Context, change: impl FnOnce(&mut Self, &mut Context)) {
        let old = self.views(flow);
        change(self, cx);
        cx.trace_route_changes(&old, &self.views(flow));
    }

    fn lose(&mut self, flow: Flow, next_hop: Neighbour, cx: &mut Context) {
        for path in &mut self.valid {
            path.branches.remove(next_hop);
        }
        let in_use_broke = self.valid.first().is_some_and(|p| p.branches.is_empty());
        self.valid.retain(|path| !path.branches.is_empty());
        let next = self.valid.first().filter(|_| in_use_broke);
        if let Some(to) = next.and_then(|path| path.branches.next_hops().next()) {
            let from = next_hop;
            cx.trace(Trace::SwitchOver { flow, from, to });
        }
    }
}

#[derive(Debug)]
pub(super) struct Source {
    first_ttl: u8,
    flows: OwnFlows<Paths>,
}

impl Source {
    pub fn new(params: &Params) -> Self {
        Self {
            first_ttl: params.first_ttl,
            flows: OwnFlows::new(params.keep_alive_interval),
        }
    }

    /// A flow's state, with its paths kept alive for a packet that leaves now.
    fn renew(&mut self, flow: Flow, cx: &Context) -> &mut Paths {
        let paths = self.flows.touch(flow, cx);
        paths.lifetime = paths.lifetime.max(cx.active_until());
        paths
    }

    /// The next hop, unless the packet must be copied or wait.
    pub fn only_next_hop(&self, flow: Flow) -> Option<Neighbour> {
        let mut next_hops = self.flows.get(flow)?.valid.first()?.branches.next_hops();
        next_hops.next().filter(|_| next_hops.next().is_none())
    }

    pub fn note_sent(&mut self, flow: Flow, cx: &Context) {
        self.renew(flow, cx);
    }

    pub fn send(&mut self, mut packet: Packet, cx: &mut Context) {
        let (flow, first_ttl) = (packet.flow, self.first_ttl);
        let paths = self.renew(flow, cx);
        packet.has_copies = paths.has_copied && packet.failed_hop.is_some();
        if let Some(path) = paths.valid.first_mut() {
            paths.has_copied |= path.branches.next_hops().count() > 1;
            path.branches.forward(packet, cx);
        } else {
            cx.hold(packet);
            cx.discover(Search::route(flow), |config| Plan::flood(config, first_ttl));
        }
    }

    /// The least number that a request should ask for.
    pub fn wanted_seq(&mut self, flow: Flow, cx: &Context) -> Option<SeqNum> {
        self.flows.touch(flow, cx).seq.map(|seq| seq + 1)
    }

    pub fn receive_rrep(&mut self, rrep: &Rrep, reply: &Reply, from: Neighbour, cx: &mut Context) {
        let (flow, seq, hops) = (rrep.flow(), rrep.destination_seq, rrep.hop_count);
        let is_news = |paths: &Paths| match paths.seq {
            Some(held) if held == seq => !paths.answered.contains(&from),
            held => held.is_none_or(|held| seq.is_newer_than(held)),
        };
        if !self.flows.get(flow).is_some_and(is_news) {
            return;
        }
        let lifetime = cx.offered_until(rrep);
        self.flows.touch(flow, cx).edit(flow, cx, |paths, cx| {
            if paths.seq.replace(seq) != Some(seq) {
                // The paths of two discoveries may cross.
                paths.valid.clear();
                paths.answered.clear();
            }
            let mut branches = Branches::default();
            branches.add(from, hops, cx);
            branches.invite(rrep, reply, cx);
            let place = paths.valid.partition_point(|path| path.hops <= hops);
            paths.valid.insert(place, Path { hops, branches });
            paths.answered.insert(from);
            paths.lifetime = lifetime;
        });
        self.flows.keep_up(flow, lifetime, cx.now());
        cx.found(Search::route(flow));
    }

    pub fn receive_joined(&mut self, joined: Joined, from: Neighbour, cx: &mut Context) {
        let paths = self.flows.get_mut(joined.flow);
        if let Some(paths) = paths.filter(|paths| paths.seq == Some(joined.seq)) {
            paths.edit(joined.flow, cx, |paths, cx| {
                for path in &mut paths.valid {
                    path.branches.confirm(from, cx);
                }
            });
        }
    }

    pub fn flows(&self) -> impl Iterator<Item = Flow> {
        self.flows.iter().map(|(flow, _)| flow)
    }

    pub fn lose(&mut self, next_hop: Neighbour, flows: &BTreeSet<Flow>, cx: &mut Context) {
        for &flow in flows {
            if let Some(paths) = self.flows.get_mut(flow) {
                paths.edit(flow, cx, |paths, cx| paths.lose(flow, next_hop, cx));
            }
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        self.flows.expire(now, |flow, paths| {
            if now >= paths.lifetime {
                paths.edit(flow, cx, |paths, _| paths.valid.clear());
            }
            for route in paths.views(flow) {
                if route.state == RouteState::Spare {
                    cx.unicast(route.next_hop, KeepAlive::new(flow));
                }
            }
            (!paths.valid.is_empty()).then_some(paths.lifetime)
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.flows.deadline()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.flows
            .iter()
            .flat_map(|(flow, paths)| paths.views(flow))
    }
}
