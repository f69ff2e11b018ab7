//! The source, which uses one path at a time and floods again only when none is left (the paper's
//! section 2.4).

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv_core::parts::{KeepAliveTimer, NextHopTable, NextHops, RouteKey};
use mpaodv_core::router::{Context, Packet, Plan, Search};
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
    keep_alive: KeepAliveTimer,
    /// When the flow is forgotten.
    kept_until: Instant,
}

impl NextHops for Paths {
    /// A key node that serves several paths has one line.
    fn routes(&self, key: impl RouteKey) -> Vec<Route> {
        let seq = self.seq.unwrap_or_default();
        let states =
            std::iter::once(RouteState::Active).chain(std::iter::repeat(RouteState::Spare));
        let mut listed = BTreeSet::new();
        let paths = self.valid.iter().zip(states);
        paths
            .flat_map(|(path, state)| path.branches.routes(key, seq, state, self.lifetime))
            .filter(|route| listed.insert(route.next_hop))
            .collect()
    }

    fn deadline(&self) -> Instant {
        self.keep_alive.deadline().unwrap_or(self.kept_until)
    }
}

impl Paths {
    fn lose(&mut self, flow: Flow, next_hop: Neighbour, cx: &mut Context) {
        for path in &mut self.valid {
            path.branches.remove(next_hop);
        }
        let in_use_broke = self.valid.first().is_some_and(|p| p.branches.is_empty());
        self.valid.retain(|path| !path.branches.is_empty());
        let next = self.valid.first().filter(|_| in_use_broke);
        if let Some(to) = next.and_then(|path| path.branches.next_hops().next()) {
            let from = next_hop;
            cx.trace_switch_over(flow, from, to);
        }
    }
}

#[derive(Debug)]
pub(super) struct Source {
    first_ttl: u8,
    keep_alive_interval: Duration,
    multicast: bool,
    flows: NextHopTable<Flow, Paths>,
}

impl Source {
    pub fn new(params: &Params, multicast: bool) -> Self {
        Self {
            first_ttl: params.first_ttl,
            keep_alive_interval: params.keep_alive_interval,
            multicast,
            flows: NextHopTable::default(),
        }
    }

    /// A flow's state, which is kept from now on.
    fn touch(&mut self, flow: Flow, cx: &Context) -> &mut Paths {
        let paths = self.flows.get_or_insert(flow, || Paths {
            keep_alive: KeepAliveTimer::new(self.keep_alive_interval),
            ..Paths::default()
        });
        paths.kept_until = cx.own_flow_until();
        self.flows.reschedule(flow);
        self.flows.get_mut(flow).expect("it was just kept")
    }

    /// A flow's state, with its paths kept alive for a packet that leaves now.
    fn renew(&mut self, flow: Flow, cx: &Context) -> &mut Paths {
        let paths = self.touch(flow, cx);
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
        let (flow, first_ttl, multicast) = (packet.flow, self.first_ttl, self.multicast);
        let paths = self.renew(flow, cx);
        packet.has_copies = paths.has_copied && packet.failed_hop.is_some();
        if let Some(path) = paths.valid.first_mut() {
            paths.has_copied |= path.branches.next_hops().count() > 1;
            path.branches.forward(packet, multicast, cx);
        } else {
            cx.hold(packet);
            cx.discover(Search::route(flow), |config| Plan::flood(config, first_ttl));
        }
    }

    /// The least number that a request should ask for.
    pub fn wanted_seq(&mut self, flow: Flow, cx: &Context) -> Option<SeqNum> {
        self.touch(flow, cx).seq.map(|seq| seq + 1)
    }

    pub fn receive_rrep(&mut self, rrep: &Rrep, reply: &Reply, from: Neighbour, cx: &mut Context) {
        let (flow, seq, hops) = (rrep.flow(), rrep.destination_seq, rrep.hop_count);
        let is_new_reply = |paths: &Paths| match paths.seq {
            Some(held) if held == seq => !paths.answered.contains(&from),
            held => held.is_none_or(|held| seq.is_newer_than(held)),
        };
        if !self.flows.get(flow).is_some_and(is_new_reply) {
            return;
        }
        let lifetime = cx.offered_until(rrep);
        self.touch(flow, cx);
        self.flows.update(flow, cx, |paths, cx| {
            if paths.seq.replace(seq) != Some(seq) {
                // The paths of two discoveries may cross.
                paths.valid.clear();
                paths.answered.clear();
            }
            let mut branches = Branches::default();
            branches.add(from, hops, cx);
            branches.send_joins(rrep, reply, cx);
            let place = paths.valid.partition_point(|path| path.hops <= hops);
            paths.valid.insert(place, Path { hops, branches });
            paths.answered.insert(from);
            paths.lifetime = lifetime;
            paths.keep_alive.start_capped(cx.now(), lifetime);
        });
        self.flows.reschedule(flow);
        cx.found(Search::route(flow));
    }

    pub fn receive_joined(&mut self, joined: Joined, from: Neighbour, cx: &mut Context) {
        self.flows.update(joined.flow, cx, |paths, cx| {
            if paths.seq == Some(joined.seq) {
                for path in &mut paths.valid {
                    path.branches.confirm(from, cx);
                }
            }
        });
    }

    /// The flows that have a neighbour as a next hop.
    pub fn through(&self, neighbour: Neighbour) -> Vec<Flow> {
        self.flows.through(neighbour)
    }

    pub fn lose(&mut self, next_hop: Neighbour, flows: &BTreeSet<Flow>, cx: &mut Context) {
        for &flow in flows {
            self.flows
                .update(flow, cx, |paths, cx| paths.lose(flow, next_hop, cx));
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        self.flows.expire(now, cx, |flow, paths, cx| {
            if now >= paths.lifetime {
                paths.valid.clear();
            }
            if paths.keep_alive.take_due(now) && !paths.valid.is_empty() {
                if self.keep_alive_interval.is_zero() {
                    // The lifetime in the replies is over, and only the path in use was renewed.
                    paths.valid.truncate(1);
                }
                paths.keep_alive.start_capped(now, paths.lifetime);
                for route in paths.routes(flow) {
                    if route.state == RouteState::Spare {
                        cx.unicast(route.next_hop, KeepAlive::new(flow));
                    }
                }
            }
            now < paths.kept_until
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.flows.deadline()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        self.flows.routes()
    }
}
