//! Data, and what a node does when it has no next hop for it.

use std::mem;
use std::net::Ipv4Addr;

use mpaodv_core::parts::Broken;
use mpaodv_core::router::{Context, Outcome, Packet, Search};
use mpaodv_core::types::{Flow, Neighbour};
use mpaodv_core::wire::Rerr;

use super::Braid;
use super::entry::Entry;
use super::search::REPAIR;

/// The fewest attempts after which 802.11 gives a frame up, at its defaults.
const LEAST_RETRY_LIMIT: u32 = 4;

impl Braid {
    pub(super) fn route(&mut self, packet: Packet, cx: &mut Context) {
        let Flow {
            source,
            destination,
        } = packet.flow;
        if let Some(entry) = self.table.get_mut(destination) {
            entry.precursors.extend(packet.previous_hop);
        }
        self.table.keep_label(destination, cx);
        let others_wait = cx.holds(destination);
        if self.take_any_way(destination, others_wait, cx) && others_wait {
            cx.found_destination(destination);
        }
        if let Some(next_hop) = self.table.use_route(destination, cx) {
            return cx.forward(packet, next_hop);
        }
        let entry = self.table.get(destination);
        let may_repair = entry.is_some_and(|entry| entry.label().is_some() && !entry.has_given_up);
        let search = match cx.address() {
            _ if cx.is_own(source) => Search::route(packet.flow),
            Some(source) if may_repair => Search::new(
                Flow {
                    source,
                    destination,
                },
                REPAIR,
            ),
            _ => {
                let precursors = packet.previous_hop.into_iter().collect();
                let missing = Broken {
                    precursors,
                    ..self.broken(destination)
                };
                cx.report_broken(&[missing]);
                return cx.drop_unroutable(packet);
            }
        };
        cx.hold(packet);
        self.search(search, cx);
    }

    /// Takes a label, if that makes an offer feasible. Returns whether the node has a route.
    pub(super) fn take_any_way(
        &mut self,
        destination: Ipv4Addr,
        last_resort: bool,
        cx: &mut Context,
    ) -> bool {
        if self.next_hop_to(destination).is_none()
            && let Some(way) = self.table.way_before(destination, None, 1, last_resort, cx)
        {
            self.table.take(destination, way, cx);
        }
        self.next_hop_to(destination).is_some()
    }

    pub(super) fn next_hop_to(&self, destination: Ipv4Addr) -> Option<Neighbour> {
        self.table.get(destination)?.next_hop()
    }

    /// Weighs the routes over a link again, after each frame that was sent over it.
    pub(super) fn note_outcome(&mut self, outcome: Outcome, cx: &mut Context) {
        if !outcome.acknowledged && outcome.attempts < LEAST_RETRY_LIMIT {
            // The frame grew too old in the queue, which is load and no fault of the link.
            return;
        }
        let is_broken = self.table.links.note_outcome(outcome, cx.now());
        if !outcome.acknowledged && !self.params.switch_at_once {
            return;
        }
        if is_broken {
            return self.lose(outcome.to, cx);
        }
        for destination in self.table.through(outcome.to) {
            self.table
                .update(destination, cx, |entry, links, cx| entry.choose(links, cx));
            self.advertise_if_changed(destination, cx);
        }
    }

    /// Forgets a neighbour's offers. Its next advertisement brings them back.
    pub(super) fn lose(&mut self, neighbour: Neighbour, cx: &mut Context) {
        // The only way is kept under fading: a packet gets through more often than a search would.
        let may_recover = self.table.links.may_recover(neighbour);
        for destination in self.table.destinations() {
            let is_only_way = |entry: &Entry| entry.depends_on(neighbour, &self.table.links, cx);
            if !(may_recover && self.table.get(destination).is_some_and(is_only_way)) {
                self.forget_offer(destination, neighbour, cx);
            }
            self.advertise_if_changed(destination, cx);
        }
    }

    fn forget_offer(&mut self, destination: Ipv4Addr, from: Neighbour, cx: &mut Context) {
        self.table.update(destination, cx, |entry, links, cx| {
            entry.retain(|hop| hop.neighbour != from, links, cx);
        });
    }

    /// The sender has searched the whole network in vain, so no other relay does so again.
    pub(super) fn receive_rerr(&mut self, rerr: &Rerr, from: Neighbour, cx: &mut Context) {
        for destination in rerr.unreachable.iter().map(|listed| listed.destination) {
            let had_route = self.next_hop_to(destination).is_some();
            self.forget_offer(destination, from, cx);
            if had_route && self.next_hop_to(destination).is_none() {
                self.give_up(destination, cx);
            }
        }
    }

    /// Tells the neighbours that have sent data this way that there is no route.
    pub(super) fn give_up(&mut self, destination: Ipv4Addr, cx: &mut Context) {
        let mut broken = self.broken(destination);
        if let Some(entry) = self.table.get_mut(destination) {
            entry.has_given_up = true;
            broken.precursors = mem::take(&mut entry.precursors);
        }
        cx.report_broken(&[broken]);
    }

    fn broken(&self, destination: Ipv4Addr) -> Broken<Ipv4Addr> {
        let label = self.table.get(destination).and_then(|entry| entry.label());
        Broken {
            key: destination,
            seq: label.map(|label| label.seq).unwrap_or_default(),
            precursors: Default::default(),
        }
    }
}
