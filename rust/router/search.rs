//! Route discoveries: when to send each request, and with what TTL (RFC 3561, 6.3, 6.4).
//! The protocol writes the requests.

use std::collections::{BTreeMap, VecDeque};
use std::iter::successors;
use std::net::Ipv4Addr;
use std::time::Duration;

use super::{Config, Context, DAY, DropReason, Event, Stage, Trace};
use crate::parts::{RateLimit, Timers};
use crate::types::{Flow, Instant, earliest};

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
        Self::of(rings.chain(floods))
    }

    /// Requests from `first_ttl` on. If the first covers the whole network it is soon repeated:
    /// one collision can end it, and there are no rings to make up for that.
    pub fn flood(config: &Config, first_ttl: u8) -> Self {
        let mut plan = Self::starting_at(config, first_ttl);
        if first_ttl >= config.net_diameter {
            let first = (config.net_diameter, config.net_traversal_time / 4);
            plan.requests.push_front(first);
        }
        plan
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
    is_retry: bool,
}

#[derive(Debug)]
pub(super) struct Searches {
    running: BTreeMap<Search, Running>,
    timers: Timers<Search>,
    /// Searches whose next request is due, in that order, and when the rate limit next allows one.
    due: VecDeque<Search>,
    allowed_at: Instant,
    limit: RateLimit,
}

impl Searches {
    pub fn new(limit: RateLimit) -> Self {
        Self {
            running: BTreeMap::new(),
            timers: Timers::default(),
            due: VecDeque::new(),
            allowed_at: Instant::ZERO,
            limit,
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([
            self.timers.deadline(),
            self.due.front().map(|_| self.allowed_at),
        ])
    }
}

impl Context {
    /// Starts a search, unless it is already running.
    pub fn discover(&mut self, search: Search, plan: impl FnOnce(&Config) -> Plan) {
        if !self.searches.running.contains_key(&search) {
            let plan = plan(&self.config);
            self.searches.timers.set(search, self.now + plan.delay);
            let last_request = None;
            self.searches.running.insert(
                search,
                Running {
                    plan,
                    last_request,
                    is_retry: false,
                },
            );
        }
    }

    /// Whether the request that is due follows one that went unanswered.
    pub fn is_retry(&self, search: Search) -> bool {
        let running = self.searches.running.get(&search);
        running.is_some_and(|running| running.is_retry)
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
        self.searches.due.retain(|due| *due != search);
        let last_request = self.searches.running.remove(&search)?.last_request?;
        self.trace(Trace::Discovery(search, stage));
        Some(last_request)
    }

    /// Takes the next step of one search that is due. Returns whether there was one.
    pub(super) fn advance_search(&mut self) -> bool {
        if let Some(search) = self.searches.timers.pop_due(self.now) {
            if self.searches.running[&search].plan.requests.is_empty() {
                self.fail_search(search);
            } else {
                self.searches.due.push_back(search);
            }
            return true;
        }
        if self.searches.due.is_empty() {
            return false;
        }
        // 6.13: a node that has just rebooted sends no request.
        let admitted = match self.quiet_until {
            until if until > self.now => Err(until),
            _ => self.searches.limit.admit(self.now),
        };
        match admitted {
            Ok(()) => self.request(),
            Err(later) => self.searches.allowed_at = later,
        }
        admitted.is_ok()
    }

    /// Searches take turns, but one that packets wait for goes before those in the background.
    fn request(&mut self) {
        let urgent = self
            .searches
            .due
            .iter()
            .position(|search| self.holds(search.destination));
        let search = self
            .searches
            .due
            .remove(urgent.unwrap_or(0))
            .expect("one is due");
        let running = self
            .searches
            .running
            .get_mut(&search)
            .expect("a due search runs");
        let (ttl, wait) = running.plan.requests[0];
        if running.plan.requests.len() > 1 || !running.plan.repeat_last {
            running.plan.requests.pop_front();
        }
        self.searches.timers.set(search, self.now + wait);
        running.is_retry = running.last_request.replace(self.now).is_some();
        if !running.is_retry {
            self.trace(Trace::Discovery(search, Stage::Started));
        }
        self.events.push_back(Event::RequestDue(search, ttl));
    }

    /// Drops the packets that the search was for, and offers the others to the protocol again.
    fn fail_search(&mut self, search: Search) {
        let last_request = self.end_search(search, Stage::Failed);
        self.events.push_back(Event::SearchFailed(search));
        for packet in self.take_held(search.destination) {
            let in_vain = if self.is_own(packet.flow.source) {
                // Section 6.3 would drop later packets too, but they have not had their chance.
                search == Search::route(packet.flow) && packet.held_since <= last_request
            } else {
                search != Search::route(search.flow())
            };
            if in_vain {
                self.drop(packet, DropReason::DiscoveryFailed);
            } else {
                self.events.push_back(Event::Data(packet));
            }
        }
    }
}
