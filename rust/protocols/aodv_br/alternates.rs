//! The alternate route table, which a node beside a route fills by overhearing.

use std::net::Ipv4Addr;

use mpaodv_core::parts::SoftState;
use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};
use mpaodv_core::wire::Rrep;

#[derive(Clone, Copy, Debug)]
struct Alternate {
    next_hop: Neighbour,
    hops: u8,
    seq: SeqNum,
    lifetime: Instant,
}

impl Alternate {
    fn is_better_than(&self, other: &Self) -> bool {
        self.seq.is_newer_than(other.seq) || (self.seq == other.seq && self.hops < other.hops)
    }

    fn route(&self, flow: Flow, state: RouteState) -> Route {
        Route::new(flow.destination, self.next_hop, self.hops, self.lifetime)
            .for_source(flow.source)
            .with_seq(self.seq)
            .in_state(state)
    }
}

/// By the flow that the reply was for, reversed: an entry serves all packets for its destination,
/// so those of one destination stand together. It has one next hop, which no data takes until a
/// break and no route error concerns, so it is plain soft state.
#[derive(Debug, Default)]
pub(super) struct Alternates(SoftState<Flow, Alternate>);

impl Alternates {
    /// Keeps the best of the replies that are overheard.
    pub fn offer(&mut self, rrep: &Rrep, from: Neighbour, cx: &mut Context) {
        let (flow, key) = (rrep.flow(), rrep.flow().reversed());
        let offer = Alternate {
            next_hop: from,
            hops: rrep.hop_count,
            seq: rrep.destination_seq,
            lifetime: cx.offered_until(rrep),
        };
        if self
            .0
            .get(key)
            .is_none_or(|held| offer.is_better_than(held))
        {
            self.forget(flow, cx);
            self.0.insert(key, offer, offer.lifetime);
            cx.trace_routes([offer.route(flow, RouteState::Alternate)]);
        }
    }

    /// The best next hop other than the neighbour that a packet came from.
    pub fn next_hop(&self, destination: Ipv4Addr, sender: Option<Neighbour>) -> Option<Neighbour> {
        let usable = self
            .towards(destination)
            .filter(|(_, entry)| Some(entry.next_hop) != sender);
        let best = usable
            .map(|(_, alternate)| alternate)
            .reduce(|a, b| if b.is_better_than(a) { b } else { a });
        best.map(|alternate| alternate.next_hop)
    }

    fn towards(&self, destination: Ipv4Addr) -> impl Iterator<Item = (Flow, &Alternate)> {
        let first = Flow {
            source: destination,
            destination: Ipv4Addr::UNSPECIFIED,
        };
        self.0
            .iter_from(first)
            .take_while(move |(key, _)| key.source == destination)
    }

    /// The next hop has shown that it still leads to the destination.
    pub fn refresh(&mut self, destination: Ipv4Addr, next_hop: Neighbour, cx: &Context) {
        for key in through(self.towards(destination), next_hop) {
            let alternate = self.0.get_mut(key).expect("it was just listed");
            alternate.lifetime = alternate.lifetime.max(cx.active_until());
            self.0.refresh(key, cx.active_until());
        }
    }

    pub fn forget(&mut self, flow: Flow, cx: &mut Context) {
        let lost = self.0.remove(flow.reversed());
        cx.trace_routes(lost.map(|alternate| alternate.route(flow, RouteState::Invalid)));
    }

    pub fn lose_link(&mut self, neighbour: Neighbour, cx: &mut Context) {
        for key in through(self.0.iter(), neighbour) {
            self.forget(key.reversed(), cx);
        }
    }

    pub fn expire(&mut self, cx: &mut Context) {
        while let Some((key, lost)) = self.0.pop_expired(cx.now()) {
            cx.trace_routes([lost.route(key.reversed(), RouteState::Invalid)]);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }

    pub fn routes(&self) -> impl Iterator<Item = Route> {
        let entries = self.0.iter();
        entries.map(|(key, entry)| entry.route(key.reversed(), RouteState::Alternate))
    }
}

fn through<'a>(
    entries: impl Iterator<Item = (Flow, &'a Alternate)>,
    next_hop: Neighbour,
) -> Vec<Flow> {
    let through = entries.filter(|(_, entry)| entry.next_hop == next_hop);
    through.map(|(key, _)| key).collect()
}
