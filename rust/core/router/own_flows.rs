//! What a source keeps for each of its flows, where it keeps spare routes alive.

use std::time::Duration;

use super::Context;
use crate::parts::{SoftState, Timers};
use crate::types::{Flow, Instant, earliest};

#[derive(Debug)]
pub struct OwnFlows<T> {
    keep_alive_interval: Duration,
    flows: SoftState<Flow, T>,
    /// For each flow that holds a route: the next keep-alive, or the routes' expiry.
    upkeep: Timers<Flow>,
}

impl<T: Default> OwnFlows<T> {
    pub fn new(keep_alive_interval: Duration) -> Self {
        Self {
            keep_alive_interval,
            flows: SoftState::default(),
            upkeep: Timers::default(),
        }
    }

    /// A flow's state, kept from now for longer than its routes, its waiting packets and its
    /// relays' memory of its requests.
    pub fn touch(&mut self, flow: Flow, cx: &Context) -> &mut T {
        let longest_wait = cx.config.max_lifetime().max(cx.config.max_queue_time);
        self.flows.entry(flow, cx.discovery_until() + longest_wait)
    }

    pub fn get(&self, flow: Flow) -> Option<&T> {
        self.flows.get(flow)
    }

    pub fn get_mut(&mut self, flow: Flow) -> Option<&mut T> {
        self.flows.get_mut(flow)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Flow, &T)> {
        self.flows.iter()
    }

    /// Makes a flow due for upkeep after the keep-alive interval, or at its routes' `lifetime`.
    pub fn keep_up(&mut self, flow: Flow, lifetime: Instant, now: Instant) {
        self.upkeep
            .set(flow, lifetime.min(now + self.keep_alive_interval));
    }

    /// Calls `upkeep` for each flow that is due. It returns the lifetime of the routes that remain.
    pub fn expire(
        &mut self,
        now: Instant,
        mut upkeep: impl FnMut(Flow, &mut T) -> Option<Instant>,
    ) {
        while let Some(flow) = self.upkeep.pop_due(now) {
            let state = self.flows.get_mut(flow);
            if let Some(lifetime) = state.and_then(|state| upkeep(flow, state)) {
                self.keep_up(flow, lifetime, now);
            }
        }
        self.flows.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.upkeep.deadline(), self.flows.deadline()])
    }
}
