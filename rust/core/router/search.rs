//! Route discoveries: which are running, and whose request is due. The protocol writes the requests.

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::state::Part;
use super::{Config, Plan};
use crate::parts::{RateLimit, Timers};
use crate::types::{Flow, Instant, earliest};

/// Names a discovery. One of each runs at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Search {
    /// The node that is sought.
    pub destination: Ipv4Addr,
    /// Which of this node's addresses asks.
    pub originator: Ipv4Addr,
    /// A word for traces and results.
    pub purpose: &'static str,
}

impl Search {
    /// A search for a route of the flow. Results count each purpose apart.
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

    /// From the originator to the destination.
    pub const fn flow(self) -> Flow {
        Flow {
            source: self.originator,
            destination: self.destination,
        }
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

/// What has come due.
pub(super) enum Due {
    Request {
        search: Search,
        ttl: u8,
        is_first: bool,
    },
    /// Its last request has gone unanswered. It runs until it is [ended](Searches::end).
    Failure(Search),
}

impl Searches {
    pub fn new(config: &Config) -> Self {
        Self {
            running: BTreeMap::new(),
            timers: Timers::default(),
            due: VecDeque::new(),
            allowed_at: Instant::ZERO,
            limit: config.per_second(config.rreq_rate_limit),
        }
    }

    /// Starts a search, unless it is already running.
    pub fn start(&mut self, search: Search, plan: impl FnOnce() -> Plan, now: Instant) {
        self.running.entry(search).or_insert_with(|| {
            let plan = plan();
            self.timers.set(search, now + plan.delay);
            Running {
                plan,
                last_request: None,
                is_retry: false,
            }
        });
    }

    pub fn is_retry(&self, search: Search) -> bool {
        let running = self.running.get(&search);
        running.is_some_and(|running| running.is_retry)
    }

    /// One of the searches that are running for a destination.
    pub fn any_for(&self, destination: Ipv4Addr) -> Option<Search> {
        let first = Search {
            destination,
            originator: Ipv4Addr::UNSPECIFIED,
            purpose: "",
        };
        let (&search, _) = self.running.range(first..).next()?;
        (search.destination == destination).then_some(search)
    }

    /// Returns when the search sent its last request, if it sent any.
    pub fn end(&mut self, search: Search) -> Option<Instant> {
        self.timers.cancel(search);
        self.due.retain(|due| *due != search);
        self.running.remove(&search)?.last_request
    }

    /// Searches take turns within the rate limit, but an urgent one goes before the others. No
    /// request is due before `quiet_until`.
    pub fn pop_due(
        &mut self,
        now: Instant,
        quiet_until: Instant,
        is_urgent: impl Fn(&Search) -> bool,
    ) -> Option<Due> {
        while let Some(search) = self.timers.pop_due(now) {
            if self.running[&search].plan.is_spent() {
                return Some(Due::Failure(search));
            }
            self.due.push_back(search);
        }
        if self.due.is_empty() {
            return None;
        }
        let admitted = if now < quiet_until {
            Err(quiet_until)
        } else {
            self.limit.admit(now)
        };
        if let Err(later) = admitted {
            self.allowed_at = later;
            return None;
        }
        let urgent = self.due.iter().position(is_urgent);
        let search = self.due.remove(urgent.unwrap_or(0)).expect("one is due");
        let running = self.running.get_mut(&search).expect("a due search runs");
        let (ttl, wait) = running.plan.next_request();
        self.timers.set(search, now + wait);
        running.is_retry = running.last_request.replace(now).is_some();
        Some(Due::Request {
            search,
            ttl,
            is_first: !running.is_retry,
        })
    }
}

impl Part for Searches {
    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.timers.deadline(),
            self.due.front().map(|_| self.allowed_at),
        ])
    }
}
