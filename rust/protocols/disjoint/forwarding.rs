//! Data along the first path, and keep-alives along the others.

use mpaodv_core::parts::Broken;
use mpaodv_core::router::Context;
use mpaodv_core::types::{Flow, Instant, Neighbour};
use mpaodv_core::wire::KeepAlive;

use super::table::{Key, PathTable};

impl<K: Key, X: Default> PathTable<K, X> {
    pub fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        Some(self.paths(K::of(flow)).first()?.next_hop)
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
        first.expiry = first.expiry.max(until);
        Some(first.next_hop)
    }

    /// The next hop for a packet. Packets also set off the keep-alives, so that these end with them.
    pub fn use_route(
        &mut self,
        flow: Flow,
        sender: Option<Neighbour>,
        cx: &mut Context,
    ) -> Option<Neighbour> {
        let next_hop = self.follow(flow, sender, cx.active_until())?;
        let interval = self.keep_alive_interval;
        let entry = self.valid(K::of(flow))?;
        if entry.flows.insert(flow, cx.active_until()).is_none() {
            entry.flows.retain(|_, until| *until > cx.now());
        }
        if !interval.is_zero() && cx.now() >= entry.kept_alive + interval {
            entry.kept_alive = cx.now();
            for spare in &mut entry.paths[1..] {
                spare.expiry = cx.now() + cx.config.max_lifetime();
                cx.unicast(spare.next_hop, KeepAlive::new(flow));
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
        let (flow, until) = (keep_alive.flow, cx.now() + cx.config.max_lifetime());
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
