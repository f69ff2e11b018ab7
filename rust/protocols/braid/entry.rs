//! What a node knows of the ways to one destination.

use std::collections::BTreeSet;
use std::net::Ipv4Addr;

use mpaodv_core::parts::{NextHop, NextHops, RouteKey};
use mpaodv_core::router::Context;
use mpaodv_core::types::{Instant, Neighbour, Route, RouteState};

use super::label::Label;
use super::links::{HOPELESS, Links};
use super::messages::Advert;

/// The most offers that are kept. The dearest make room.
const MOST_OFFERS: usize = 6;
/// How much cheaper another next hop must be before data turns to it.
const HYSTERESIS: f64 = 0.15;
/// What an offer costs more while its maker is searching.
const STALL_COST: f64 = 3.0;

/// What a neighbour has advertised.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub label: Label,
    /// From that neighbour on.
    pub cost: f64,
    pub until: Instant,
    /// Whether the neighbour is itself searching, and would only keep a packet waiting.
    pub is_stalled: bool,
}

/// A way that a node could take to serve a neighbour.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub next_hop: Neighbour,
    pub cost: f64,
    /// The node's own, once it has taken the way.
    pub label: Label,
}

#[derive(Debug, Default)]
pub(super) struct Entry {
    /// A bystander has none. It only keeps what it hears, in case a neighbour needs it.
    label: Option<Label>,
    offers: Vec<NextHop<Offer>>,
    /// The feasible neighbour that data goes to.
    active: Option<Neighbour>,
    /// The length of the last route that was active.
    pub hops: u8,
    pub in_use_until: Instant,
    /// Where the last packet went.
    pub last_used: Option<Neighbour>,
    /// The label is kept until no neighbour can route by it any more.
    pub kept_until: Instant,
    /// When the node last advertised its route, and at what cost.
    pub advertised: Option<(Instant, f64)>,
    /// The neighbours that have sent data this way.
    pub precursors: BTreeSet<Neighbour>,
    /// Whether it has told those that there is no route, and has found none since.
    pub has_given_up: bool,
}

impl Entry {
    pub const fn label(&self) -> Option<Label> {
        self.label
    }

    pub const fn next_hop(&self) -> Option<Neighbour> {
        self.active
    }

    pub fn offer_mut(&mut self, from: Neighbour) -> Option<&mut Offer> {
        let hop = self.offers.iter_mut().find(|hop| hop.neighbour == from)?;
        Some(&mut hop.extra)
    }

    pub fn add(&mut self, offer: NextHop<Offer>, links: &Links, cx: &Context) {
        self.offers.retain(|hop| hop.neighbour != offer.neighbour);
        self.offers.push(offer);
        if self.offers.len() > MOST_OFFERS {
            let spares = self
                .offers
                .iter()
                .filter(|hop| Some(hop.neighbour) != self.active);
            let costs = spares.map(|hop| (hop.neighbour, total(hop, links, cx)));
            let dearest = costs.max_by(|a, b| a.1.total_cmp(&b.1));
            self.offers
                .retain(|hop| dearest.is_none_or(|(it, _)| it != hop.neighbour));
        }
        self.choose(links, cx);
    }

    /// Forgets the offers that fail a test.
    pub fn retain(
        &mut self,
        keep: impl FnMut(&NextHop<Offer>) -> bool,
        links: &Links,
        cx: &Context,
    ) {
        self.offers.retain(keep);
        self.choose(links, cx);
    }

    /// Makes the cheapest feasible neighbour the next hop, unless the present one is nearly as cheap.
    pub fn choose(&mut self, links: &Links, cx: &Context) {
        let costs =
            self.feasible()
                .filter_map(|hop| match Some(hop.neighbour) == self.active {
                    true => Some((hop, total(hop, links, cx) - HYSTERESIS)),
                    // To try a neighbour that has left takes longer than to ask for another.
                    false => (!links.has_left(hop.neighbour, cx.now()))
                        .then(|| (hop, total(hop, links, cx))),
                });
        let best = costs
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(hop, _)| *hop);
        self.active = best.map(|hop| hop.neighbour);
        if let Some(hop) = best {
            (self.hops, self.has_given_up) = (hop.hops, false);
        }
    }

    /// The cheapest way for which this node's label can precede `limit`, with room for `nodes`
    /// labels in all. A way that is not expected to work counts only as the `last_resort`.
    pub fn way_before(
        &self,
        limit: Option<Label>,
        nodes: u8,
        last_resort: bool,
        links: &Links,
        cx: &Context,
    ) -> Option<Way> {
        let way = |hop: &NextHop<Offer>| {
            let next = hop.extra.label;
            let kept = self
                .label
                .filter(|own| next.precedes(*own) && own.precedes(limit));
            let label = kept.or_else(|| {
                let new = next.next_before(Label::best(self.label, limit), nodes);
                // Numbers wrap, so one that is far ahead of the limit can be behind this node's.
                new.filter(|new| new.precedes(self.label))
            })?;
            let may_work = !hop.extra.is_stalled
                && !links.has_left(hop.neighbour, cx.now())
                && (last_resort || links.cost(hop.neighbour, cx) < HOPELESS);
            may_work.then(|| Way {
                next_hop: hop.neighbour,
                cost: total(hop, links, cx),
                label,
            })
        };
        self.offers
            .iter()
            .filter_map(way)
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Takes a way that [`way_before`](Self::way_before) has just given.
    pub fn take(&mut self, way: Way, links: &Links, cx: &Context) {
        (self.label, self.active) = (Some(way.label), Some(way.next_hop));
        self.choose(links, cx);
    }

    /// The node is the destination. It may cease to be, while others still route by this label.
    pub fn own(&mut self, label: Label) {
        (self.label, self.active) = (Some(label), None);
        self.offers.clear();
    }

    /// Of the active route.
    pub fn cost(&self, links: &Links, cx: &Context) -> Option<f64> {
        let hop = self
            .offers
            .iter()
            .find(|hop| Some(hop.neighbour) == self.active)?;
        Some(total(hop, links, cx))
    }

    /// The active route, as it is advertised.
    pub fn advert(&self, destination: Ipv4Addr, links: &Links, cx: &Context) -> Option<Advert> {
        let in_use = self.active.filter(|_| cx.now() < self.in_use_until);
        Some(Advert {
            hops: self.hops,
            cost: self.cost(links, cx)?.into(),
            destination,
            label: self.label?,
            next_hop: in_use.map_or(Ipv4Addr::UNSPECIFIED, |hop| hop.address),
        })
    }

    /// Whether data goes to a neighbour, and could not turn to another at once.
    pub fn depends_on(&self, neighbour: Neighbour, links: &Links, cx: &Context) -> bool {
        let is_spare = |hop: &NextHop<Offer>| {
            hop.neighbour != neighbour
                && !hop.extra.is_stalled
                && !links.has_left(hop.neighbour, cx.now())
        };
        self.active == Some(neighbour) && !self.feasible().any(is_spare)
    }

    pub fn has_offers(&self) -> bool {
        !self.offers.is_empty()
    }

    fn feasible(&self) -> impl Iterator<Item = &NextHop<Offer>> {
        let is_feasible =
            |hop: &&NextHop<Offer>| self.label.is_some_and(|own| hop.extra.label.precedes(own));
        self.offers.iter().filter(is_feasible)
    }
}

fn total(hop: &NextHop<Offer>, links: &Links, cx: &Context) -> f64 {
    let waiting = if hop.extra.is_stalled {
        STALL_COST
    } else {
        0.0
    };
    links.cost(hop.neighbour, cx) + hop.extra.cost + waiting
}

impl NextHops for Entry {
    fn routes(&self, key: impl RouteKey) -> Vec<Route> {
        let route = |hop: &NextHop<Offer>| {
            let is_active = Some(hop.neighbour) == self.active;
            let state = if is_active {
                RouteState::Active
            } else {
                RouteState::Spare
            };
            (hop.route(key, state, hop.extra.until)).with_seq(self.label.map(|label| label.seq))
        };
        self.feasible().map(route).collect()
    }

    fn deadline(&self) -> Instant {
        let first = self.offers.iter().map(|hop| hop.extra.until).min();
        first.unwrap_or(self.kept_until)
    }
}
