//! The routes of a flow, as the traced route changes give them.

use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::route_graph::{self, Change};
use mpaodv_core::router::Trace;
use mpaodv_core::types::{Flow, Instant, RouteState};

use super::{Network, address, node};

impl Network {
    /// How many routes lead from one node to another, over next hops whose links still exist.
    /// Each one-hop detour through an alternate route counts.
    pub fn route_count(&self, source: usize, destination: usize) -> f64 {
        let (flow, linked) = (flow(source, destination), self.linked());
        route_graph::count(&self.route_changes(), flow, self.now, linked)
    }

    /// The time from a flow's first route until it had none, if that has happened.
    pub fn time_until_cut(&self, source: usize, destination: usize) -> Option<Duration> {
        let (flow, so_far) = (flow(source, destination), (Instant::ZERO, self.now));
        let survey = route_graph::survey(&self.route_changes(), flow, so_far, self.linked())?;
        survey.was_cut.then_some(survey.connected_for)
    }

    /// Notes the time, before links change.
    pub(super) fn remember_links(&mut self) {
        if self.past_links.last().is_none_or(|(at, _)| *at < self.now) {
            let links = self.air.links.keys().copied().collect();
            self.past_links.push((self.now, links));
        }
    }

    /// Traces the loss of all that a node is about to forget.
    pub(super) fn trace_lost_routes(&mut self, node: usize) {
        for route in self.routes(node) {
            let lost = Trace::RouteChanged(route.in_state(RouteState::Invalid));
            self.traces.push((self.now, node, lost));
        }
    }

    fn linked(&self) -> impl Fn(Instant, Ipv4Addr, Ipv4Addr) -> bool {
        |at, a, b| {
            let link = (node(a), node(b));
            let then = self.past_links.partition_point(|(until, _)| *until <= at);
            match self.past_links.get(then) {
                Some((_, links)) => links.binary_search(&link).is_ok(),
                None => self.air.links.contains_key(&link),
            }
        }
    }

    fn route_changes(&self) -> Vec<Change> {
        let change = |(at, node, trace): &(Instant, usize, Trace)| match trace {
            Trace::RouteChanged(route) => Some(Change {
                at: *at,
                node: address(*node),
                source: route.source,
                destination: route.destination,
                next_hop: route.next_hop.address,
                state: route.state,
            }),
            _ => None,
        };
        self.traces.iter().filter_map(change).collect()
    }

    /// Whether the route changes traced so far add up to the routing tables. Metrics rely on it.
    pub fn traces_match_tables(&self) -> bool {
        let mut traced = std::collections::BTreeSet::new();
        for c in self.route_changes() {
            let link = (c.node, c.source, c.destination, c.next_hop);
            match c.state {
                RouteState::Invalid => traced.remove(&link),
                _ => traced.insert(link),
            };
        }
        let held = (0..self.nodes.len()).flat_map(|node| {
            let routes = self.routes(node).into_iter();
            let valid = routes.filter(|route| route.state != RouteState::Invalid);
            valid.map(move |r| (address(node), r.source, r.destination, r.next_hop.address))
        });
        traced == held.collect()
    }
}

fn flow(source: usize, destination: usize) -> Flow {
    Flow {
        source: address(source),
        destination: address(destination),
    }
}
