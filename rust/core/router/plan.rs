//! How far each request of a search goes, and how long a reply is awaited (RFC 3561, 6.3, 6.4).

use std::collections::VecDeque;
use std::iter::successors;
use std::time::Duration;

use super::{Config, DAY};

/// The requests of a search: for each, its TTL and the wait for a reply.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) delay: Duration,
    requests: VecDeque<(u8, Duration)>,
    repeat_last: bool,
}

impl Plan {
    /// Requests with these TTLs, each with its wait for a reply.
    pub fn new(requests: impl IntoIterator<Item = (u8, Duration)>) -> Self {
        Self {
            delay: Duration::ZERO,
            requests: requests.into_iter().collect(),
            repeat_last: false,
        }
    }

    /// Growing rings from TTL_START, or from just beyond the last known distance (RFC 3561, 6.4).
    pub fn expanding_ring(config: &Config, last_hops: Option<u8>) -> Self {
        let beyond = |hops: u8| {
            hops.saturating_add(config.ttl_increment)
                .max(config.ttl_start)
        };
        Self::starting_at(config, last_hops.map_or(config.ttl_start, beyond))
    }

    /// Rings from `first_ttl`, then the whole network with waits that double (RFC 3561, 6.3).
    fn starting_at(config: &Config, first_ttl: u8) -> Self {
        let grow = |ttl: &u8| {
            let next = ttl.checked_add(config.ttl_increment);
            next.filter(|next| *next <= config.ttl_threshold)
        };
        let rings = successors(Some(first_ttl), grow)
            .take_while(|ttl| *ttl < config.net_diameter)
            .map(|ttl| (ttl, config.ring_traversal_time(ttl)));
        let floods = successors(Some(config.net_traversal_time), |wait| {
            Some(DAY.min(2 * *wait))
        })
        .take(usize::from(config.rreq_retries) + 1)
        .map(|wait| (config.net_diameter, wait));
        Self::new(rings.chain(floods))
    }

    /// Requests from `first_ttl` on. If the first covers the whole network it is soon repeated:
    /// one collision can end it, and there are no rings to make up for that.
    pub fn flood(config: &Config, first_ttl: u8) -> Self {
        let mut plan = Self::starting_at(config, first_ttl);
        if config.repeat_first_flood && first_ttl >= config.net_diameter {
            let first = (config.net_diameter, config.net_traversal_time / 4);
            plan.requests.push_front(first);
        }
        plan
    }

    /// One request.
    pub fn single(config: &Config, ttl: u8) -> Self {
        let ttl = ttl.min(config.net_diameter);
        Self::new([(ttl, config.ring_traversal_time(ttl))])
    }

    /// Requests without end, with waits that double from `first` to `longest`.
    pub fn persistent(ttl: u8, first: Duration, longest: Duration) -> Self {
        let double = |wait: &Duration| (*wait < longest).then(|| longest.min(2 * *wait));
        let waits = successors(Some(first.min(longest)), double);
        Self {
            repeat_last: true,
            ..Self::new(waits.map(|wait| (ttl, wait)))
        }
    }

    /// The same plan, begun later.
    pub fn after(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }

    /// The same plan, with no wait for a reply that is shorter than `least`.
    pub fn waiting_at_least(mut self, least: Duration) -> Self {
        for (_, wait) in &mut self.requests {
            *wait = least.max(*wait);
        }
        self
    }

    pub(super) fn is_spent(&self) -> bool {
        self.requests.is_empty()
    }

    /// Takes the next request, of a plan that is not spent.
    pub(super) fn next_request(&mut self) -> (u8, Duration) {
        let request = self.requests[0];
        if self.requests.len() > 1 || !self.repeat_last {
            self.requests.pop_front();
        }
        request
    }
}
