//! Advertisements, and the offers that they draw from bystanders.
//!
//! A node that carries data says what its route costs: now and then in a hello, and at once when
//! that changes much. A neighbour that knows a cheaper way answers with an advertisement of its
//! own. The same exchange replaces a link before it breaks, and shortens a path that has grown.

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::router::{Context, ms};
use mpaodv_core::types::Neighbour;
use mpaodv_core::wire::{WireError, check_unicast};

use super::Braid;
use super::label::Label;
use super::links::WEAK;
use super::messages::{ADVERT, Advert, Cost};

/// The most advertisements in one hello, which must fit a frame.
const MOST_IN_HELLO: usize = 60;
/// What a bystander's way must save, beyond a fiftieth of the cost.
const LEAST_GAIN: f64 = 0.3;
/// The changes of cost that are advertised at once, and the least time between two such.
const RISE: f64 = 0.8;
const FALL: f64 = 3.0;
const LEAST_GAP: Duration = ms(200);

/// What a neighbour needs of a route that this node may offer it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Need {
    pub neighbour: Neighbour,
    /// Its label.
    pub limit: Option<Label>,
    /// What the way through this node must cost less than.
    pub to_beat: f64,
    /// How long its own route is, or was.
    pub hops: u8,
}

impl Braid {
    pub(super) fn receive_advert(
        &mut self,
        advert: &Advert,
        from: Neighbour,
        cx: &mut Context,
    ) -> Result<(), WireError> {
        let destination = advert.destination;
        check_unicast(destination)?;
        if !cx.is_own(destination) {
            self.table.learn(advert, from, cx);
            if cx.holds(destination) && self.take_any_way(destination, true, cx)
                || self.next_hop_to(destination).is_some()
            {
                cx.found_destination(destination);
            }
            self.advertise_if_changed(destination, cx);
        }
        // Another node has been quicker to help, or the neighbour has helped itself.
        let is_met = |need: &Need| {
            from == need.neighbour || (!advert.is_in_use() && advert.label.precedes(need.limit))
        };
        if self.planned_offers.get(destination).is_some_and(is_met) {
            self.planned_offers.remove(destination);
        }
        if advert.is_in_use()
            && self.params.bystanders_help
            && Some(advert.next_hop) != cx.address()
        {
            let need = Need {
                neighbour: from,
                limit: Some(advert.label),
                to_beat: f64::from(advert.cost) * 0.98 - LEAST_GAIN,
                hops: advert.hops,
            };
            self.consider(destination, need, cx);
        }
        Ok(())
    }

    /// Plans an offer if this node has one. The cheapest goes first, and silences the others.
    pub(super) fn consider(&mut self, destination: Ipv4Addr, need: Need, cx: &mut Context) {
        if let Some(cost) = self.cost_for(destination, need, cx) {
            let until = cx.now() + turn(cost, need.hops, cx);
            self.planned_offers.insert(destination, need, until);
        }
    }

    /// What the neighbour's route would cost through this node, if that meets its need.
    fn cost_for(&self, destination: Ipv4Addr, need: Need, cx: &Context) -> Option<f64> {
        let onward = match cx.is_own(destination) {
            true => 0.0,
            false => {
                self.table
                    .way_before(destination, need.limit, 1, false, cx)?
                    .cost
            }
        };
        Some(self.table.links.cost(need.neighbour, cx) + onward).filter(|cost| *cost < need.to_beat)
    }

    /// Makes the offers whose turn has come.
    pub(super) fn make_offers(&mut self, cx: &mut Context) {
        while let Some((destination, need)) = self.planned_offers.pop_expired(cx.now()) {
            if self.cost_for(destination, need, cx).is_some()
                && let Some(advert) = self.serve(destination, need.limit, 1, false, cx)
            {
                let next_hop = Ipv4Addr::UNSPECIFIED;
                cx.broadcast_at_once(Advert { next_hop, ..advert }, 1);
                cx.count("offers");
            }
        }
    }

    /// Takes a label that precedes `limit` with room for `nodes`, and returns the route under it.
    pub(super) fn serve(
        &mut self,
        destination: Ipv4Addr,
        limit: Option<Label>,
        nodes: u8,
        last_resort: bool,
        cx: &mut Context,
    ) -> Option<Advert> {
        if cx.is_own(destination) {
            return Some(self.own_advert(destination, limit, nodes, cx));
        }
        let way = self
            .table
            .way_before(destination, limit, nodes, last_resort, cx)?;
        self.table.take(destination, way, cx);
        self.table.advertise(destination, cx)
    }

    /// Advertises a route in use at once if its first link has weakened, or its cost has fallen back.
    pub(super) fn advertise_if_changed(&mut self, destination: Ipv4Addr, cx: &mut Context) {
        let Some(entry) = self
            .table
            .get(destination)
            .filter(|entry| cx.now() < entry.in_use_until)
        else {
            return;
        };
        let Some(cost) = entry.cost(&self.table.links, cx) else {
            return;
        };
        let (at, said) = entry
            .advertised
            .unwrap_or((Default::default(), f64::from(entry.hops) * 1.2));
        let is_weak = |hop| self.table.links.cost(hop, cx) > WEAK;
        // A rise farther on is for the nodes there to mend.
        let has_risen = cost > said + RISE && entry.next_hop().is_some_and(is_weak);
        let has_fallen = cost < said - FALL && !entry.precursors.is_empty();
        if (has_risen || has_fallen)
            && self.params.repair_early
            && cx.now() - at >= LEAST_GAP
            && let Some(advert) = self.table.advertise(destination, cx)
        {
            cx.broadcast(advert, 1);
        }
    }

    /// A hello is sent only for the advertisements that are due.
    pub(super) fn fill_hello(&mut self, cx: &mut Context) {
        let now = cx.now();
        let interval = self.table.advert_interval(now);
        // Hellos come a little early or late.
        let is_due = |at| now - at + cx.config().hello_interval / 2 >= interval;
        let last_of = |destination| {
            let entry = self
                .table
                .get(destination)
                .filter(|entry| now < entry.in_use_until)?;
            Some((destination, entry.advertised.map(|(at, _)| at)))
        };
        let mut carried: Vec<_> = self
            .table
            .destinations()
            .into_iter()
            .filter_map(last_of)
            .collect();
        let receiving = self.receiving.iter().map(|(address, _)| address);
        let receiving = Vec::from_iter(receiving.filter(|it| cx.is_own(*it)).take(MOST_IN_HELLO));
        let mut times = carried
            .iter()
            .map(|(_, at)| *at)
            .chain(receiving.first().map(|_| self.last_hello));
        if !times.any(|at| at.is_none_or(is_due)) {
            return cx.skip_hello();
        }
        self.last_hello = Some(now);
        // What does not fit goes first in the next hello.
        carried.sort_by_key(|(_, at)| *at);
        carried.truncate(MOST_IN_HELLO.saturating_sub(receiving.len()));
        for own in receiving {
            let advert = self.own_advert(own, None, 1, cx);
            cx.add_to_hello(ADVERT, &advert);
        }
        for (destination, _) in carried {
            if let Some(advert) = self.table.advertise(destination, cx) {
                cx.add_to_hello(ADVERT, &advert);
            }
        }
    }

    /// This node's as the destination, with a label that precedes `limit` with room for `nodes`.
    fn own_advert(
        &mut self,
        destination: Ipv4Addr,
        limit: Option<Label>,
        nodes: u8,
        cx: &mut Context,
    ) -> Advert {
        let before = self.table.get(destination).and_then(|entry| entry.label());
        let least = Label::best(before, limit).map(|label| label.seq);
        let mut label = Label::of_destination(cx.seq_at_least(least));
        // A new number gives the nodes on the way all the room there is.
        if nodes > 1 && limit.is_some_and(|limit| limit.seq == label.seq) || !label.precedes(limit)
        {
            label.seq = cx.next_seq();
        }
        self.table.own(destination, label, cx);
        Advert {
            hops: 0,
            cost: Cost(0),
            destination,
            label,
            next_hop: Ipv4Addr::UNSPECIFIED,
        }
    }
}

/// How long an answer waits, by how much dearer it is than the asker's `hops` perfect links.
pub(super) fn turn(cost: f64, hops: u8, cx: &mut Context) -> Duration {
    let (excess, unit) = (
        (cost - f64::from(hops) + 1.0).max(0.0),
        cx.config().max_jitter,
    );
    unit.mul_f64(3.0 * excess / (excess + 4.0)) + cx.jitter(unit / 2)
}
