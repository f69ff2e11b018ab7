//! How many routes a flow has and how long they last, from the route changes of any protocol.
//!
//! A change that is not `invalid` adds or keeps one link, from the node to its next hop, and an
//! `invalid` one removes it. A protocol that replaces a next hop reports both.
//!
//! The caller says which nodes are in range, so a link that has broken unnoticed does not count.

#![allow(missing_docs, reason = "only our hosts see this")]

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;
use std::time::Duration;

use crate::types::{Flow, Instant, RouteState};

/// How often [`survey`] looks for links that movement has broken.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(100);

/// What the `RouteChange` trace says, with when and where.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub at: Instant,
    pub node: Ipv4Addr,
    /// `None` where the route serves every source.
    pub source: Option<Ipv4Addr>,
    pub destination: Ipv4Addr,
    pub next_hop: Ipv4Addr,
    pub state: RouteState,
}

/// A flow from its first route until it has none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Survey {
    /// The most routes that it had at one time.
    pub routes: f64,
    pub found_at: Instant,
    /// The time until source and destination were cut apart, or else until the survey ended.
    pub connected_for: Duration,
    pub was_cut: bool,
}

/// The routes that a flow has at a time. `changes` are in order, and `linked` tells whether two
/// nodes are in range at a time.
pub fn count(
    changes: &[Change],
    flow: Flow,
    at: Instant,
    linked: impl Fn(Instant, Ipv4Addr, Ipv4Addr) -> bool,
) -> f64 {
    counts(changes, flow, &[at], linked)[0]
}

/// The same at each of several times, which are in order.
pub fn counts(
    changes: &[Change],
    flow: Flow,
    times: &[Instant],
    linked: impl Fn(Instant, Ipv4Addr, Ipv4Addr) -> bool,
) -> Vec<f64> {
    let (mut graph, mut changes) = (Graph::new(flow), changes.iter().peekable());
    let count = |&at: &Instant| {
        while let Some(change) = changes.next_if(|change| change.at <= at) {
            graph.apply(change);
        }
        graph.count(&|a, b| linked(at, a, b))
    };
    times.iter().map(count).collect()
}

/// Follows a flow from `start` to `end`, or returns `None` if it has no route in that time.
pub fn survey(
    changes: &[Change],
    flow: Flow,
    (start, end): (Instant, Instant),
    linked: impl Fn(Instant, Ipv4Addr, Ipv4Addr) -> bool,
) -> Option<Survey> {
    let mut graph = Graph::new(flow);
    let own = changes.iter().filter(|c| c.destination == flow.destination);
    let mut changes = own.peekable();
    let (mut now, mut found_at, mut routes) = (start, None, 0.0_f64);
    let was_cut = loop {
        // The changes of one instant count together: a replaced next hop is no gap.
        while let Some(change) = changes.next_if(|change| change.at <= now) {
            graph.apply(change);
        }
        let count = graph.count(&|a, b| linked(now, a, b));
        if count > 0.0 {
            found_at.get_or_insert(now);
            routes = routes.max(count);
        } else if found_at.is_some() {
            break true;
        }
        if now >= end {
            break false;
        }
        let next_change = changes.peek().map_or(end, |change| change.at);
        now = (now + SAMPLE_INTERVAL).min(next_change).min(end);
    };
    found_at.map(|found_at| Survey {
        routes,
        found_at,
        connected_for: now - found_at,
        was_cut,
    })
}

type Linked<'a> = &'a dyn Fn(Ipv4Addr, Ipv4Addr) -> bool;
/// A next hop, and the source that its entry is kept for.
type Entry = (Ipv4Addr, Option<Ipv4Addr>);

/// The links that a flow's packets could take.
struct Graph {
    flow: Flow,
    next_hops: BTreeMap<Ipv4Addr, BTreeSet<Entry>>,
    /// Nodes that would carry a packet round a break, each with its next hop.
    alternates: BTreeSet<(Ipv4Addr, Entry)>,
}

impl Graph {
    const fn new(flow: Flow) -> Self {
        Self {
            flow,
            next_hops: BTreeMap::new(),
            alternates: BTreeSet::new(),
        }
    }

    fn apply(&mut self, change: &Change) {
        if change.destination != self.flow.destination {
            return;
        }
        let entry = (change.next_hop, change.source);
        let next_hops = self.next_hops.entry(change.node).or_default();
        next_hops.remove(&entry);
        self.alternates.remove(&(change.node, entry));
        match change.state {
            RouteState::Invalid => {}
            RouteState::Alternate => _ = self.alternates.insert((change.node, entry)),
            _ if change.source.is_some_and(|only| only != self.flow.source) => {}
            RouteState::Active | RouteState::Spare => _ = next_hops.insert(entry),
        }
    }

    fn next_hops(&self, node: Ipv4Addr) -> BTreeSet<Ipv4Addr> {
        let entries = self.next_hops.get(&node).into_iter().flatten();
        entries.map(|&(next_hop, _)| next_hop).collect()
    }

    /// The nodes that next hops lead to from the source, each after all that lie beyond it.
    fn downstream_first(&self) -> Vec<Ipv4Addr> {
        let mut order = vec![self.flow.destination];
        let mut visited = BTreeSet::from([self.flow.source, self.flow.destination]);
        let mut path = vec![(self.flow.source, self.next_hops(self.flow.source))];
        while let Some((node, unexplored)) = path.last_mut() {
            match unexplored.pop_first() {
                Some(next) if visited.insert(next) => path.push((next, self.next_hops(next))),
                Some(_) => {}
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order
    }

    /// Dynamic programming, because there can be more than 10^13 routes. A node has those of its
    /// next hops, and those of each node farther on that it reaches through a node off the route.
    fn count(&self, linked: Linked) -> f64 {
        let order = self.downstream_first();
        let off_route = self.alternates.iter().filter(|(n, _)| !order.contains(n));
        let detours: BTreeSet<_> = off_route.map(|&(via, (to, _))| (via, to)).collect();
        let mut routes = BTreeMap::from([(self.flow.destination, 1.0)]);
        for &node in &order[1..] {
            let direct = self.next_hops(node).into_iter();
            let direct = direct.filter(|&next_hop| linked(node, next_hop));
            let round = detours
                .iter()
                .filter(|&&(via, to)| linked(node, via) && linked(via, to));
            let onward = direct.chain(round.map(|&(_, to)| to));
            let sum = onward.fold(0.0, |sum, next| sum + routes.get(&next).unwrap_or(&0.0));
            routes.insert(node, sum);
        }
        routes.get(&self.flow.source).copied().unwrap_or(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use RouteState::{Active, Alternate, Invalid, Spare};

    const FLOW: Flow = Flow {
        source: node(0),
        destination: node(99),
    };

    const fn node(number: u8) -> Ipv4Addr {
        Ipv4Addr::new(10, 0, 0, number)
    }

    fn time(seconds: u64) -> Instant {
        Instant::ZERO + Duration::from_secs(seconds)
    }

    fn change(seconds: u64, from: u8, to: u8, state: RouteState) -> Change {
        Change {
            at: time(seconds),
            node: node(from),
            source: None,
            destination: FLOW.destination,
            next_hop: node(to),
            state,
        }
    }

    fn count_all(changes: &[Change]) -> f64 {
        count(changes, FLOW, time(100), |_, _, _| true)
    }

    #[test]
    fn counts_more_routes_than_could_be_listed() {
        let pairs = (0..99).flat_map(|from| (from + 1..=99).map(move |to| (from, to)));
        let changes: Vec<_> = pairs.map(|(from, to)| change(0, from, to, Spare)).collect();
        assert_eq!(count_all(&changes), 2.0_f64.powi(98));
    }

    #[test]
    fn dead_ends_cycles_and_other_flows_add_no_route() {
        let foreign = Change {
            source: Some(node(7)),
            ..change(0, 0, 99, Active)
        };
        let links = [(0, 1), (1, 99), (0, 2), (1, 3), (3, 1), (99, 0)];
        let changes = links.map(|(from, to)| change(0, from, to, Active));
        assert_eq!(count_all(&[&changes[..], &[foreign]].concat()), 1.0);
        assert_eq!(count_all(&[]), 0.0);
    }

    #[test]
    fn an_alternate_serves_each_neighbour_before_its_next_hop() {
        let route = [(0, 1), (1, 2), (2, 3), (3, 99)].map(|(a, b)| change(0, a, b, Active));
        let changes = [&route[..], &[change(0, 50, 2, Alternate)]].concat();
        // 0-50-2 and 1-50-2, but not 3-50-2.
        assert_eq!(count_all(&changes), 3.0);
        let without = |cut: (u8, u8)| {
            count(&changes, FLOW, time(0), |_, a, b| {
                (a, b) != (node(cut.0), node(cut.1))
            })
        };
        assert_eq!([(0, 50), (1, 2), (50, 2)].map(without), [2.0, 2.0, 1.0]);
    }

    #[test]
    fn a_flow_is_cut_when_its_last_route_goes_or_breaks_unnoticed() {
        let changes = [
            change(1, 1, 99, Active),
            change(1, 2, 99, Active),
            change(2, 0, 1, Active),
            change(3, 0, 1, Invalid),
            change(3, 0, 2, Active),
            change(4, 0, 1, Spare),
            change(5, 0, 2, Invalid),
            change(9, 1, 99, Invalid),
            change(10, 0, 99, Active),
        ];
        let run = |end, broken_at| {
            let linked = |at, _, _| at < time(broken_at);
            survey(&changes, FLOW, (time(0), time(end)), linked)
                .map(|s| (s.routes, s.connected_for.as_secs_f64(), s.was_cut))
        };
        assert_eq!(run(20, 99), Some((2.0, 7.0, true)));
        assert_eq!(run(20, 7), Some((2.0, 5.0, true)));
        assert_eq!(run(3, 99), Some((1.0, 1.0, false)));
        assert_eq!(run(1, 99), None);
    }
}
