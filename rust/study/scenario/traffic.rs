//! The flows of one run, drawn or taken from a file.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::ends::Ends;
use super::settings::FlowType;
use super::{Scenario, ScenarioError};
use crate::departures::Departures;
use crate::input::{FileFlow, Load};
use crate::movement::{distance, position};
use crate::nanoseconds;
use crate::simulation::{Arrivals, FlowSpec, Track};

/// In segments, as cbrgen sets it.
const TCP_WINDOW: u32 = 32;

impl Scenario {
    pub(super) fn draw_flows(
        &self,
        mut rng: Rng,
        tracks: &[Track],
    ) -> Result<Vec<FlowSpec>, ScenarioError> {
        if let Some(file) = &self.files.traffic {
            let flows = file
                .fit(self.node_count(), self.files.first_id())?
                .into_iter();
            return Ok(flows
                .map(|flow| self.file_flow(&flow, rng.u64(1..)))
                .collect());
        }
        // A generator of their own gives every type of flow the same ends and starts.
        let mut seeds = rng.clone().fork();
        let mut flows = match self.ends()? {
            Ends::Any(sources) => self.random_flows(rng, &sources),
            Ends::Sinks { sources, sinks } => self.flows_to_sinks(rng, sources, &sinks, tracks),
            Ends::Listed(pairs) => {
                let flow = |&[from, to]: &[u32; 2]| self.flow(from, to, self.wait_ns(&mut rng));
                pairs.iter().filter_map(flow).collect()
            }
        };
        for flow in &mut flows {
            flow.arrivals = self.arrivals(seeds.u64(..));
        }
        if self.sinks.is_some() {
            flows.sort_by_key(|flow| flow.source);
        }
        Ok(flows)
    }

    /// When all flows stop.
    pub(super) fn stop_ns(&self) -> i64 {
        nanoseconds(self.time_s - self.drain_s)
    }

    fn random_flows(&self, mut rng: Rng, sources: &[u32]) -> Vec<FlowSpec> {
        let mut taken = BTreeSet::new();
        let mut flows = Vec::new();
        while flows.len() < self.flows as usize {
            let source = sources[rng.u32(..sources.len() as u32) as usize];
            let destination = rng.u32(..self.node_count());
            if self.meeting(source, destination).is_some() && taken.insert((source, destination)) {
                flows.extend(self.flow(source, destination, self.wait_ns(&mut rng)));
            }
        }
        flows
    }

    /// Each source keeps to the sink that is nearest when its flow starts.
    fn flows_to_sinks(
        &self,
        mut rng: Rng,
        mut sources: Vec<u32>,
        sinks: &[u32],
        tracks: &[Track],
    ) -> Vec<FlowSpec> {
        let length = |flow: &FlowSpec| {
            let place = |node: u32| position(&tracks[node as usize], flow.start_ns);
            distance(place(flow.source), place(flow.destination))
        };
        let next = |_| {
            let source = sources.swap_remove(rng.u32(..sources.len() as u32) as usize);
            let wait_ns = self.wait_ns(&mut rng);
            let possible = sinks
                .iter()
                .filter_map(|&sink| self.flow(source, sink, wait_ns));
            possible.min_by(|a, b| length(a).total_cmp(&length(b)))
        };
        (0..self.flows).filter_map(next).collect()
    }

    /// How long after its two nodes are both present a flow starts.
    fn wait_ns(&self, rng: &mut Rng) -> i64 {
        let [earliest, latest] = self.start_s.map(nanoseconds);
        rng.i64(earliest..latest.max(earliest + 1))
    }

    /// A flow between two nodes, if they meet.
    fn flow(&self, source: u32, destination: u32, wait_ns: i64) -> Option<FlowSpec> {
        let (from_ns, stop_ns) = self.meeting(source, destination)?;
        Some(FlowSpec {
            source,
            destination,
            start_ns: from_ns + wait_ns,
            stop_ns,
            interval_ns: nanoseconds(1.0 / self.packets_per_s),
            payload_bytes: self.payload_bytes,
            tcp_window: if self.flow_type == FlowType::Tcp {
                TCP_WINDOW
            } else {
                0
            },
            ..FlowSpec::default()
        })
    }

    fn arrivals(&self, seed: u64) -> Arrivals {
        match self.flow_type {
            FlowType::Cbr | FlowType::Tcp => Arrivals::Regular,
            FlowType::Poisson => Arrivals::Poisson { seed },
            FlowType::OnOff => Arrivals::OnOff {
                seed,
                on_ns: nanoseconds(self.on_s),
                off_ns: nanoseconds(self.off_s),
            },
        }
    }

    /// The start and the stop of a file's flow. A source sends only while it is present.
    pub(super) fn file_span(&self, given: &FileFlow) -> (i64, i64) {
        let presence = self.presence(given.source);
        let stop_ns = given.stop_ns.unwrap_or(i64::MAX).min(presence.until_ns);
        (
            given.start_ns.max(presence.from_ns),
            stop_ns.min(self.stop_ns()),
        )
    }

    fn file_flow(&self, given: &FileFlow, seed: u64) -> FlowSpec {
        let (start_ns, stop_ns) = self.file_span(given);
        let mut flow = FlowSpec {
            source: given.source,
            destination: given.destination,
            start_ns,
            stop_ns,
            ..FlowSpec::default()
        };
        match given.load {
            Load::Cbr {
                bytes,
                interval_ns,
                jitter,
                max_packets,
            } => {
                (flow.payload_bytes, flow.interval_ns) = (bytes, interval_ns);
                flow.jitter_seed = if jitter { seed } else { 0 };
                let one_too_many =
                    max_packets.and_then(|most| Departures::of(&flow).nth(most as usize));
                flow.stop_ns = one_too_many.unwrap_or(flow.stop_ns);
            }
            Load::Tcp {
                segment_bytes,
                window,
            } => (flow.payload_bytes, flow.tcp_window) = (segment_bytes, window),
        }
        flow
    }
}

#[cfg(test)]
mod tests;
