//! The routes to all destinations, and the links that they lead over.

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::parts::{NextHop, NextHopTable};
use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, earliest};

use super::Params;
use super::entry::{Entry, Offer, Way};
use super::label::Label;
use super::links::Links;
use super::messages::Advert;

#[derive(Debug)]
pub(super) struct Table {
    pub links: Links,
    entries: NextHopTable<Ipv4Addr, Entry>,
    advert_interval: Duration,
    /// When data last turned to another next hop.
    switched_at: Option<Instant>,
}

impl Table {
    pub fn new(params: &Params) -> Self {
        Self {
            links: Links::new(params.clone()),
            entries: NextHopTable::default(),
            advert_interval: params.advert_interval,
            switched_at: None,
        }
    }

    pub fn get(&self, destination: Ipv4Addr) -> Option<&Entry> {
        self.entries.get(destination)
    }

    /// For changes that leave the routes as they are.
    pub fn get_mut(&mut self, destination: Ipv4Addr) -> Option<&mut Entry> {
        self.entries.get_mut(destination)
    }

    pub fn destinations(&self) -> Vec<Ipv4Addr> {
        self.entries.keys().collect()
    }

    /// The destinations that have a feasible way through a neighbour.
    pub fn through(&self, neighbour: Neighbour) -> Vec<Ipv4Addr> {
        self.entries.through(neighbour)
    }

    /// Changes an entry, if there is one, and reports what that does to its routes.
    pub fn update<T>(
        &mut self,
        destination: Ipv4Addr,
        cx: &mut Context,
        change: impl FnOnce(&mut Entry, &Links, &Context) -> T,
    ) -> Option<T> {
        (self.entries).update(destination, cx, |entry, cx| change(entry, &self.links, cx))
    }

    /// Keeps what a neighbour has advertised.
    pub fn learn(&mut self, advert: &Advert, from: Neighbour, cx: &mut Context) {
        let offer = Offer {
            label: advert.label,
            cost: advert.cost.into(),
            until: self.offers_until(cx),
            is_stalled: false,
        };
        let offer = NextHop::new(from, advert.hops.saturating_add(1), offer);
        self.entries
            .get_or_insert(advert.destination, Entry::default);
        self.update(advert.destination, cx, |entry, links, cx| {
            entry.add(offer, links, cx)
        });
    }

    /// See [`Entry::way_before`].
    pub fn way_before(
        &self,
        destination: Ipv4Addr,
        limit: Option<Label>,
        nodes: u8,
        last_resort: bool,
        cx: &Context,
    ) -> Option<Way> {
        (self.get(destination)?).way_before(limit, nodes, last_resort, &self.links, cx)
    }

    pub fn take(&mut self, destination: Ipv4Addr, way: Way, cx: &mut Context) {
        self.update(destination, cx, |entry, links, cx| {
            entry.take(way, links, cx)
        });
        self.keep_label(destination, cx);
    }

    /// See [`Entry::own`].
    pub fn own(&mut self, destination: Ipv4Addr, label: Label, cx: &mut Context) {
        self.entries.get_or_insert(destination, Entry::default);
        self.keep_label(destination, cx);
        self.update(destination, cx, |entry, _, _| entry.own(label));
    }

    /// The route to advertise now, which neighbours may then rely on.
    pub fn advertise(&mut self, destination: Ipv4Addr, cx: &Context) -> Option<Advert> {
        let entry = self.entries.get_mut(destination)?;
        let advert = entry.advert(destination, &self.links, cx)?;
        entry.advertised = Some((cx.now(), advert.cost.into()));
        self.keep_label(destination, cx);
        Some(advert)
    }

    /// Keeps the label for longer than any neighbour can keep an offer that it has now.
    pub fn keep_label(&mut self, destination: Ipv4Addr, cx: &Context) {
        let until = self.offers_until(cx) + cx.config().delete_period;
        if let Some(entry) = self.entries.get_mut(destination) {
            entry.kept_until = until;
        }
    }

    /// The next hop for a packet that leaves now, which keeps its offer alive.
    pub fn use_route(&mut self, destination: Ipv4Addr, cx: &mut Context) -> Option<Neighbour> {
        let entry = self.entries.get_mut(destination)?;
        let next_hop = entry.next_hop()?;
        entry.in_use_until = cx.now() + cx.config().hello_interval;
        let offer = entry.offer_mut(next_hop)?;
        offer.until = offer.until.max(cx.active_until());
        if let Some(before) = entry
            .last_used
            .replace(next_hop)
            .filter(|it| *it != next_hop)
        {
            self.switched_at = Some(cx.now());
            // Routes serve every source.
            let source = Ipv4Addr::UNSPECIFIED;
            cx.trace_switch_over(
                Flow {
                    source,
                    destination,
                },
                before,
                next_hop,
            );
            cx.count("switches");
        }
        self.keep_label(destination, cx);
        Some(next_hop)
    }

    /// The time between advertisements, which is twice as long while the next hops stay.
    pub fn advert_interval(&self, now: Instant) -> Duration {
        let long = 2 * self.advert_interval;
        let is_calm = self.switched_at.is_none_or(|at| now - at > long);
        if is_calm { long } else { self.advert_interval }
    }

    /// An offer outlasts the time between two advertisements, but not the wait after a restart.
    fn offers_until(&self, cx: &Context) -> Instant {
        (cx.active_until() + 2 * self.advert_interval).min(cx.now() + cx.config().delete_period)
    }

    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        self.links.expire(now);
        self.entries.expire(now, cx, |_, entry, cx| {
            entry.retain(|hop| now < hop.extra.until, &self.links, cx);
            entry.has_offers() || now < entry.kept_until
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.entries.deadline(), self.links.deadline()])
    }

    pub fn routes(&self) -> Vec<Route> {
        self.entries.routes().collect()
    }
}
