//! Data along the first path, and keep-alives along the others.

use mpaodv_core::parts::{Broken, RouteKey};
use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Instant, Neighbour};
use mpaodv_core::wire::KeepAlive;

use super::table::PathTable;

impl<K: RouteKey, X: Default> PathTable<K, X> {
    pub fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        Some(self.paths(K::of(flow)).first()?.neighbour)
    }

    /// The first path's next hop. That path is kept until then for whoever sent something along it.
    pub fn follow(
        &mut self,
        flow: Flow,
        sender: Option<Neighbour>,
        until: Instant,
    ) -> Option<Neighbour> {
        let entry = self.valid(K::of(flow))?;
        entry.precursors.extend(sender);
        let first = &mut entry.paths[0];
        first.extra.expiry = first.extra.expiry.max(until);
        Some(first.neighbour)
    }

    /// The next hop for a packet. Packets also set off the keep-alives, so that these end with them.
    pub fn use_route(
        &mut self,
        flow: Flow,
        sender: Option<Neighbour>,
        cx: &mut Context,
    ) -> Option<Neighbour> {
        let next_hop = self.follow(flow, sender, cx.active_until())?;
        let entry = self.valid(K::of(flow))?;
        if entry.flows.insert(flow, cx.active_until()).is_none() {
            entry.flows.retain(|_, until| *until > cx.now());
        }
        if entry.keep_alive.take_due(cx.now()) {
            entry.keep_alive.start(cx.now());
            for spare in &mut entry.paths[1..] {
                spare.extra.expiry = cx.now() + cx.config().max_lifetime();
                cx.unicast(spare.neighbour, KeepAlive::new(flow));
            }
        }
        Some(next_hop)
    }

    /// Passes a keep-alive on as data would go, or returns what to tell its sender.
    pub fn pass_keep_alive(
        &mut self,
        keep_alive: KeepAlive,
        from: Neighbour,
        cx: &mut Context,
    ) -> Option<Broken<K>> {
        let (flow, until) = (keep_alive.flow, cx.now() + cx.config().max_lifetime());
        if cx.is_own(flow.destination) {
            return None;
        }
        let Some(next_hop) = self.follow(flow, Some(from), until) else {
            return Some(self.missing(K::of(flow), Some(from), cx));
        };
        cx.unicast(next_hop, keep_alive);
        None
    }
}
