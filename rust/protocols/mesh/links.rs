//! One node's links in one flow's mesh.

use std::collections::{BTreeMap, BTreeSet};

use mpaodv_core::router::{Context, Trace};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};

/// What the loss of a neighbour did to a node's next hops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// The neighbour was no next hop, or an idle one and not the last.
    Harmless,
    /// It was the active next hop, and this one has taken over.
    Switched(Neighbour),
    /// It was the last next hop.
    Last,
}

#[derive(Debug)]
pub(crate) struct Links {
    pub flow: Flow,
    /// The destination's number for this discovery, once its reply is known.
    pub seq: Option<SeqNum>,
    /// The neighbours that may have this node as a next hop.
    pub upstream: BTreeSet<Neighbour>,
    /// The one of them whose active next hop it last was.
    pub sender: Option<Neighbour>,
    pub(super) lifetime: Instant,
    /// The forward links, each with the hops to the destination that way.
    next_hops: BTreeMap<Neighbour, u8>,
    /// The next hops that were lost.
    former: BTreeSet<Neighbour>,
    /// The active next hop, and until when it stays so without data.
    active: Option<(Neighbour, Instant)>,
}

impl Links {
    pub(super) const fn new(flow: Flow, lifetime: Instant) -> Self {
        Self {
            flow,
            seq: None,
            upstream: BTreeSet::new(),
            sender: None,
            lifetime,
            next_hops: BTreeMap::new(),
            former: BTreeSet::new(),
            active: None,
        }
    }

    /// The length of the shortest way on, if there is any.
    pub fn hops(&self, cx: &Context) -> Option<u8> {
        let arrived = cx.is_own(self.flow.destination).then_some(0);
        arrived.or_else(|| self.next_hops.values().copied().min())
    }

    pub fn leads_to(&self, neighbour: Neighbour) -> bool {
        self.next_hops.contains_key(&neighbour)
    }

    pub fn next_hops(&self) -> impl Iterator<Item = Neighbour> {
        self.next_hops.keys().copied()
    }

    pub const fn has_active(&self) -> bool {
        self.active.is_some()
    }

    /// Sets a forward link, or its length. The caller sees to it that it closes no cycle.
    pub fn add(&mut self, next_hop: Neighbour, hops: u8, cx: &mut Context) {
        if self.next_hops.insert(next_hop, hops) != Some(hops) {
            cx.trace_routes([self.view(next_hop)]);
        }
    }

    /// Notes that a neighbour sends through this node, unless it is one that sends a packet back.
    pub fn note_sender(&mut self, sender: Neighbour) {
        if !self.former.contains(&sender) {
            self.upstream.insert(sender);
            self.sender = Some(sender);
        }
    }

    /// Where a packet came from, if this node has lost next hops and so was part of the mesh.
    pub(super) fn way_back(&self) -> Option<Neighbour> {
        self.sender.filter(|_| !self.former.is_empty())
    }

    /// The active next hop, or else the one with the shortest way on.
    pub fn next_hop(&self) -> Option<Neighbour> {
        let shortest = || Some(*self.next_hops.iter().min_by_key(|(_, hops)| **hops)?.0);
        self.active.map(|(active, _)| active).or_else(shortest)
    }

    /// Makes that next hop the active one, for a packet that leaves now.
    pub fn activate(&mut self, cx: &mut Context) -> Option<Neighbour> {
        let next_hop = self.next_hop()?;
        self.lifetime = self.lifetime.max(cx.active_until());
        if self.active.replace((next_hop, cx.active_until())).is_none() {
            cx.trace_routes([self.view(next_hop)]);
        }
        Some(next_hop)
    }

    /// Removes a next hop. If it was the active one, another takes over.
    pub fn remove(&mut self, lost: Neighbour, cx: &mut Context) -> Loss {
        if !self.leads_to(lost) {
            return Loss::Harmless;
        }
        let was_active = self.unlink(lost, cx);
        if self.next_hops.is_empty() {
            return Loss::Last;
        }
        let Some(to) = was_active.then(|| self.activate(cx)).flatten() else {
            return Loss::Harmless;
        };
        cx.count("local_switches");
        cx.trace(Trace::SwitchOver {
            flow: self.flow,
            from: lost,
            to,
        });
        Loss::Switched(to)
    }

    pub fn clear(&mut self, cx: &mut Context) {
        while let Some((&next_hop, _)) = self.next_hops.first_key_value() {
            self.unlink(next_hop, cx);
        }
    }

    /// Returns whether it was the active next hop.
    fn unlink(&mut self, next_hop: Neighbour, cx: &mut Context) -> bool {
        cx.trace_routes([self.view(next_hop).in_state(RouteState::Invalid)]);
        self.next_hops.remove(&next_hop);
        self.former.insert(next_hop);
        let was_active = self.active.take_if(|(active, _)| *active == next_hop);
        was_active.is_some()
    }

    /// An active next hop that data no longer takes is a spare again.
    pub(super) fn expire(&mut self, cx: &mut Context) {
        if let Some((idle, _)) = self.active.take_if(|(_, until)| *until <= cx.now()) {
            cx.trace_routes([self.view(idle)]);
        }
    }

    pub(super) fn deadline(&self) -> Instant {
        self.active
            .map_or(self.lifetime, |(_, until)| until.min(self.lifetime))
    }

    pub(super) fn routes(&self) -> impl Iterator<Item = Route> {
        self.next_hops().map(|next_hop| self.view(next_hop))
    }

    fn view(&self, next_hop: Neighbour) -> Route {
        Route::new(
            self.flow.destination,
            next_hop,
            self.next_hops[&next_hop],
            self.lifetime,
        )
        .for_source(self.flow.source)
        .with_seq(self.seq)
        .in_state(match self.active {
            Some((active, _)) if active == next_hop => RouteState::Active,
            _ => RouteState::Spare,
        })
    }
}
