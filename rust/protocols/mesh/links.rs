//! One node's links in one flow's mesh.

use std::collections::BTreeSet;

use mpaodv_core::parts::NextHop;
use mpaodv_core::router::Context;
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
    /// The forward links, in the order of their neighbours.
    next_hops: Vec<NextHop>,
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
            next_hops: Vec::new(),
            former: BTreeSet::new(),
            active: None,
        }
    }

    /// The length of the shortest way on, if there is any.
    pub fn hops(&self, cx: &Context) -> Option<u8> {
        let arrived = cx.is_own(self.flow.destination).then_some(0);
        arrived.or_else(|| Some(self.shortest()?.hops))
    }

    fn shortest(&self) -> Option<&NextHop> {
        self.next_hops.iter().min_by_key(|hop| hop.hops)
    }

    pub fn leads_to(&self, neighbour: Neighbour) -> bool {
        self.next_hops().any(|next_hop| next_hop == neighbour)
    }

    pub fn next_hops(&self) -> impl Iterator<Item = Neighbour> {
        self.next_hops.iter().map(|hop| hop.neighbour)
    }

    pub const fn has_active(&self) -> bool {
        self.active.is_some()
    }

    /// Sets a forward link, or its length. The caller sees to it that it closes no cycle.
    pub fn add(&mut self, next_hop: Neighbour, hops: u8) {
        match self
            .next_hops
            .binary_search_by_key(&next_hop, |hop| hop.neighbour)
        {
            Ok(place) => self.next_hops[place].hops = hops,
            Err(place) => self
                .next_hops
                .insert(place, NextHop::new(next_hop, hops, ())),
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
    pub(super) fn return_hop(&self) -> Option<Neighbour> {
        self.sender.filter(|_| !self.former.is_empty())
    }

    /// The active next hop, or else the one with the shortest way on.
    pub fn next_hop(&self) -> Option<Neighbour> {
        let shortest = || Some(self.shortest()?.neighbour);
        self.active.map(|(active, _)| active).or_else(shortest)
    }

    /// Makes that next hop the active one, for a packet that leaves now.
    pub fn activate(&mut self, cx: &Context) -> Option<Neighbour> {
        let next_hop = self.next_hop()?;
        self.lifetime = self.lifetime.max(cx.active_until());
        self.active = Some((next_hop, cx.active_until()));
        Some(next_hop)
    }

    /// Removes one of the next hops. If it was the active one, another takes over.
    pub(super) fn remove(&mut self, lost: Neighbour, cx: &Context) -> Loss {
        self.next_hops.retain(|hop| hop.neighbour != lost);
        self.former.insert(lost);
        match self.active.take_if(|(active, _)| *active == lost) {
            _ if self.next_hops.is_empty() => Loss::Last,
            Some(_) => self.activate(cx).map_or(Loss::Last, Loss::Switched),
            None => Loss::Harmless,
        }
    }

    pub fn clear(&mut self) {
        self.former
            .extend(self.next_hops.drain(..).map(|hop| hop.neighbour));
        self.active = None;
    }

    /// An active next hop that data no longer takes is a spare again.
    pub(super) fn expire(&mut self, now: Instant) {
        self.active.take_if(|(_, until)| *until <= now);
    }

    pub(super) fn deadline(&self) -> Instant {
        self.active
            .map_or(self.lifetime, |(_, until)| until.min(self.lifetime))
    }

    pub(super) fn routes(&self) -> Vec<Route> {
        let route = |hop: &NextHop| {
            let state = match self.active {
                Some((active, _)) if active == hop.neighbour => RouteState::Active,
                _ => RouteState::Spare,
            };
            hop.route(self.flow, state, self.lifetime)
                .with_seq(self.seq)
        };
        self.next_hops.iter().map(route).collect()
    }
}
