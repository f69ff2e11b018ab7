//! Route maintenance (2.3): repair round a next hop that is lost or overloaded.

use std::net::Ipv4Addr;

use mpaodv_core::router::{Context, Search};
use mpaodv_core::types::{Flow, Neighbour};
use mpaodv_core::wire::{Rreq, WireError};

use super::AodvLs;
use super::messages::{self, INSISTENT, Lrrerr, Repair};
use super::weight::Weight;
use crate::aodv::repair::{AodvBased, REPAIR};
use crate::ranked::STEERED;

/// The purpose of a search for a way round an overloaded next hop.
const DETOUR: &str = "detour";

pub(super) fn is_repair(search: Search) -> bool {
    [REPAIR, DETOUR].contains(&search.purpose)
}

impl AodvLs {
    /// An overloaded relay broadcasts LRRERR, and repeats it for as long as data still comes.
    pub(super) fn announce_overload(&mut self, cx: &mut Context) {
        if self.load().overloaded && cx.now() >= self.next_lrrerr {
            self.next_lrrerr = cx.now() + self.params.lrrerr_interval;
            cx.broadcast(Lrrerr::new(self.load().weight), 1);
        }
    }

    pub(super) fn note_overload(&mut self, neighbour: Neighbour, cx: &Context) {
        let until = cx.now() + 2 * self.params.lrrerr_interval;
        self.overloaded_neighbours.insert(neighbour, (), until);
    }

    /// A hello's weight stands in for a lost LRRERR, and tells of a recovery.
    pub(super) fn note_weight(&mut self, neighbour: Neighbour, weight: Weight, cx: &Context) {
        let was = self.overloaded_neighbours.remove(neighbour).is_some();
        if self.load().is_overload(weight, was) {
            self.note_overload(neighbour, cx);
        }
    }

    /// Seeks a detour if data is about to go to an overloaded relay. It goes there meanwhile.
    pub(super) fn avoid_overload(&mut self, destination: Ipv4Addr, cx: &mut Context) {
        let overloaded = self
            .parent
            .inner
            .table()
            .valid(destination)
            .is_some_and(|route| {
                route.next_hop.address != destination
                    && self.overloaded_neighbours.get(route.next_hop).is_some()
            });
        let Some(source) = cx.address().filter(|_| overloaded) else {
            return;
        };
        let (now, hold_down) = (cx.now(), self.params.hold_down);
        if self.held_down.get(destination).is_some() {
            // The overload has followed the route, so the flow itself is the likely cause.
            return self.held_down.refresh(destination, now + hold_down);
        }
        let wait = match self.back_off.get(destination) {
            Some(&(next, _)) if now < next => return,
            Some(&(_, wait)) => hold_down.min(2 * wait),
            None => self.params.lrrerr_interval,
        };
        self.back_off
            .insert(destination, (now + wait, wait), now + wait + hold_down);
        let search = Search::new(
            Flow {
                source,
                destination,
            },
            DETOUR,
        );
        cx.discover(search, |config| {
            self.parent.single(config, self.params.repair_ttl)
        });
    }

    pub(super) fn mark_repair(
        &mut self,
        rreq: &mut Rreq,
        search: Search,
        ttl: u8,
        cx: &mut Context,
    ) {
        let route = self.parent.inner.table().get(search.destination);
        let repair = Repair {
            hops: route.map_or(0, |route| route.hops),
            detour: search.purpose == DETOUR,
        };
        if repair.detour {
            // The old route is still valid, so only a newer number can displace it. A relay's
            // route may well lead through the overloaded node.
            rreq.want_seq(rreq.wanted_seq().map(|seq| seq + 1));
            rreq.flags = rreq
                .flags
                .with(Rreq::DESTINATION_ONLY, true)
                .with(INSISTENT, false);
            // A reply after the search has failed answers something else.
            let until = cx.now() + self.parent.wait(cx.config(), ttl);
            self.detours.insert(search.flow(), (), until);
            cx.count("detours");
        } else {
            // Neither the failure of a detour nor its credit belongs to this repair.
            cx.abandon(Search::new(search.flow(), DETOUR));
            self.detours.remove(search.flow());
        }
        rreq.extensions.push(messages::REPAIR, &repair);
    }

    /// In the paper a node beyond the break answers a repair. Its number is too old for that, so it
    /// steers the request on to the destination.
    pub(super) fn note_rreq(
        &mut self,
        rreq: &mut Rreq,
        from: Neighbour,
        cx: &Context,
    ) -> Result<(), WireError> {
        let Some(repair) = rreq.extensions.first::<Repair>(messages::REPAIR)? else {
            return Ok(());
        };
        if repair.detour && !cx.is_own(rreq.originator) {
            self.detours.insert(rreq.flow(), (), cx.discovery_until());
        } else if !repair.detour {
            self.detours.remove(rreq.flow());
        }
        let route = self.parent.inner.table().valid(rreq.destination);
        if route.is_some_and(|route| route.hops < repair.hops && route.next_hop != from) {
            rreq.flags = rreq.flags.with(STEERED, true);
        }
        Ok(())
    }

    /// Every node on a detour holds the route down, or the next of them could move it back.
    pub(super) fn note_rrep(&mut self, flow: Flow, cx: &mut Context) {
        if self.detours.remove(flow).is_some() {
            self.held_down
                .insert(flow.destination, (), cx.now() + self.params.hold_down);
            if cx.is_own(flow.source) {
                cx.count("detours_succeeded");
            }
        }
    }
}
