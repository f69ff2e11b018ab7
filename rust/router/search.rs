//! Route discoveries: when to send each request, and with what TTL (RFC 3561, 6.3, 6.4).
//! The protocol writes the requests.

use std::collections::{BTreeMap, VecDeque};
use std::iter::successors;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::{Config, Context, DAY, DropReason, Event, Stage, Trace};
use crate::parts::{RateLimit, Timers};
use crate::types::{Flow, Instant};

/// Names a discovery. One of each runs at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Search {
    pub destination: Ipv4Addr,
    /// Which of this node's addresses asks.
    pub originator: Ipv4Addr,
    /// A word for traces and results.
    pub purpose: &'static str,
}

impl Search {
    pub const fn new(flow: Flow, purpose: &'static str) -> Self {
        Self {
            destination: flow.destination,
            originator: flow.source,
            purpose,
        }
    }

    /// A source's search for the route that its data will take.
    pub const fn route(flow: Flow) -> Self {
        Self::new(flow, "route")
    }

    pub const fn flow(self) -> Flow {
        Flow {
            source: self.originator,
            destination: self.destination,
        }
    }
}

/// The requests of a search: for each, its TTL and the wait for a reply.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    delay: Duration,
    requests: VecDeque<(u8, Duration)>,
    repeat_last: bool,
}

impl Plan {
    fn of(requests: impl IntoIterator<Item = (u8, Duration)>) -> Self {
        Self {
            delay: Duration::ZERO,
            requests: requests.into_iter().collect(),
            repeat_last: false,
        }
    }

    /// Growing rings from TTL_START, or from just beyond the last known distance (6.4).
    pub fn expanding_ring(config: &Config, last_hops: Option<u8>) -> Self {
        let beyond = |hops: u8| {
            hops.saturating_add(config.ttl_increment)
                .max(config.ttl_start)
        };
        Self::starting_at(config, last_hops.map_or(config.ttl_start, beyond))
    }

    /// Rings from `first_ttl`, then the whole network with binary exponential back-off (6.3).
    pub fn starting_at(config: &Config, first_ttl: u8) -> Self {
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
        Self::of(rings.chain(floods))
    }

    /// One request.
    pub fn single(config: &Config, ttl: u8) -> Self {
        let ttl = ttl.min(config.net_diameter);
        Self::of([(ttl, config.ring_traversal_time(ttl))])
    }

    /// Requests without end, with waits that double from `first` to `longest`.
    pub fn persistent(ttl: u8, first: Duration, longest: Duration) -> Self {
        let double = |wait: &Duration| (*wait < longest).then(|| longest.min(2 * *wait));
        let waits = successors(Some(first.min(longest)), double);
        Self {
            repeat_last: true,
            ..Self::of(waits.map(|wait| (ttl, wait)))
        }
    }

    /// The same plan, begun later.
    pub fn after(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }
}

#[derive(Debug)]
struct Running {
    plan: Plan,
    last_request: Option<Instant>,
}

#[derive(Debug)]
pub(super) struct Searches {
    running: BTreeMap<Search, Running>,
    timers: Timers<Search>,
    limit: RateLimit,
}

impl Searches {
    pub fn new(limit: RateLimit) -> Self {
        Self {
            running: BTreeMap::new(),
            timers: Timers::default(),
            limit,
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }
}

impl Context {
    /// Starts a search, unless it is already running.
    pub fn discover(&mut self, search: Search, plan: impl FnOnce(&Config) -> Plan) {
        if !self.searches.running.contains_key(&search) {
            let plan = plan(&self.config);
            self.searches.timers.set(search, self.now + plan.delay);
            let last_request = None;
            self.searches
                .running
                .insert(search, Running { plan, last_request });
        }
    }

    /// Ends a search that has succeeded, and releases the packets that waited for it.
    pub fn found(&mut self, search: Search) {
        self.end_search(search, Stage::Found);
        self.release(search.destination);
    }

    /// Ends every search for a destination to which there is now a route.
    pub fn found_destination(&mut self, destination: Ipv4Addr) {
        let first = Search {
            destination,
            originator: Ipv4Addr::UNSPECIFIED,
            purpose: "",
        };
        while let Some((&search, _)) = self.searches.running.range(first..).next()
            && search.destination == destination
        {
            self.end_search(search, Stage::Found);
        }
        self.release(destination);
    }

    /// Ends a search that is no longer wanted.
    pub fn abandon(&mut self, search: Search) {
        self.end_search(search, Stage::Abandoned);
    }

    /// Returns when the search sent its last request. One that sent none leaves no trace.
    fn end_search(&mut self, search: Search, stage: Stage) -> Option<Instant> {
        self.searches.timers.cancel(search);
        let last_request = self.searches.running.remove(&search)?.last_request?;
        self.trace(Trace::Discovery(search, stage));
        Some(last_request)
    }

    /// Takes the next step of one search that is due. Returns whether there was one.
    pub(super) fn advance_search(&mut self) -> bool {
        let now = self.now;
        let Some(search) = self.searches.timers.pop_due(now) else {
            return false;
        };
        let Searches {
            running,
            timers,
            limit,
        } = &mut self.searches;
        let running = running.get_mut(&search).expect("a timer has its search");
        let Some(&(ttl, wait)) = running.plan.requests.front() else {
            self.fail_search(search);
            return true;
        };
        // 6.13: a node that has just rebooted sends no request.
        let admitted = match self.quiet_until {
            until if until > now => Err(until),
            _ => limit.admit(now),
        };
        if let Err(later) = admitted {
            timers.set(search, later);
            return true;
        }
        if running.plan.requests.len() > 1 || !running.plan.repeat_last {
            running.plan.requests.pop_front();
        }
        timers.set(search, now + wait);
        if running.last_request.replace(now).is_none() {
            self.trace(Trace::Discovery(search, Stage::Started));
        }
        self.events.push_back(Event::RequestDue(search, ttl));
        true
    }

    /// Packets that came after the last request have not had their chance, so they are offered
    /// again where section 6.3 would drop them.
    fn fail_search(&mut self, search: Search) {
        if let Some(last_request) = self.end_search(search, Stage::Failed) {
            self.drop_held_at(
                search.destination,
                last_request,
                DropReason::DiscoveryFailed,
            );
        }
        self.events.push_back(Event::SearchFailed(search));
        self.release(search.destination);
    }
}
