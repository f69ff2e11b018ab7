//! How many routes the flows have, and how long a flow's first routes last.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;

use mpaodv_core::route_graph::{self, Change};
use mpaodv_core::types::{self, Instant, RouteState};

use super::event::Moment;
use super::field::Field;
use super::{Run, mean, percent};

/// The changes of routes to each node that may be the destination of a flow.
pub struct Routes {
    changes: BTreeMap<u32, Vec<Change>>,
    follows_all: bool,
}

impl Routes {
    pub fn new(destinations: Option<&[u32]>) -> Self {
        let known = destinations.into_iter().flatten();
        Self {
            changes: known.map(|&node| (node, Vec::new())).collect(),
            follows_all: destinations.is_none(),
        }
    }

    /// A node's number serves as its address here.
    pub fn record(
        &mut self,
        moment: Moment,
        source: Option<u32>,
        destination: u32,
        next_hop: u32,
        state: RouteState,
    ) {
        if self.follows_all {
            self.changes.entry(destination).or_default();
        }
        if let Some(changes) = self.changes.get_mut(&destination) {
            changes.push(Change {
                at: instant(moment.time_ns),
                node: moment.node.into(),
                source: source.map(Ipv4Addr::from),
                destination: destination.into(),
                next_hop: next_hop.into(),
                state,
            });
        }
    }

    /// By destination.
    pub const fn changes(&self) -> &BTreeMap<u32, Vec<Change>> {
        &self.changes
    }

    pub fn report(&self, field: &Field, run: &mut Run) {
        let linked = |at: Instant, a: Ipv4Addr, b: Ipv4Addr| {
            field.linked(a.into(), b.into(), at.as_nanos() as i64)
        };
        let samples: Vec<_> = field.samples().map(instant).collect();
        let (mut all, mut until_cut) = (vec![0.0; samples.len()], vec![0.0; samples.len()]);
        let (mut surveys, mut flow_samples) = (Vec::new(), 0);
        for flow in field.flows {
            let start = instant(flow.start_ns.max(field.warmup_ns));
            let stop = instant(flow.stop_ns.min(field.end_ns));
            if start >= stop {
                continue;
            }
            let changes = self.changes.get(&flow.destination).map_or(&[][..], |c| c);
            let ends = types::Flow {
                source: flow.source.into(),
                destination: flow.destination.into(),
            };
            let survey = route_graph::survey(changes, ends, (start, stop), linked);
            let [first, last] = [start, stop].map(|time| samples.partition_point(|&at| at < time));
            let counts = route_graph::counts(changes, ends, &samples[first..last], linked);
            for (sample, count) in (first..).zip(counts) {
                flow_samples += 1;
                all[sample] += count;
                if survey.is_some_and(|s| samples[sample] < s.found_at + s.connected_for) {
                    until_cut[sample] += count;
                }
            }
            surveys.extend(survey);
        }
        run.note(
            "routes_mean",
            super::ratio(all.iter().sum(), f64::from(flow_samples)),
        );
        run.note(
            "routes_before_cut",
            mean(surveys.iter().map(|survey| survey.routes)),
        );
        run.note(
            "time_to_cut_s",
            mean(surveys.iter().map(|s| s.connected_for.as_secs_f64())),
        );
        let cut = surveys.iter().filter(|survey| survey.was_cut).count();
        run.note("flows_cut_percent", percent(cut, surveys.len()));
        run.series.insert("routes".to_owned(), all);
        run.series.insert("routes_until_cut".to_owned(), until_cut);
    }
}

const fn instant(time_ns: i64) -> Instant {
    Instant::from_nanos(time_ns.unsigned_abs())
}
