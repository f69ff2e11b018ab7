//! The flows of one run, drawn or taken from a file.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::settings::FlowType;
use super::{Scenario, ScenarioError};
use crate::departures::Departures;
use crate::input::{FileFlow, Load};
use crate::nanoseconds;
use crate::simulation::FlowSpec;

/// In segments, as cbrgen sets it.
const TCP_WINDOW: u32 = 32;

impl Scenario {
    pub(super) fn draw_flows(&self, mut rng: Rng) -> Result<Vec<FlowSpec>, ScenarioError> {
        let Some(file) = &self.files.traffic else {
            return Ok(self.random_flows(rng));
        };
        let flows = file.fit(self.node_count(), self.files.first_id())?;
        Ok(flows
            .iter()
            .map(|flow| self.file_flow(flow, rng.u64(1..)))
            .collect())
    }

    /// When all flows stop.
    pub(super) fn stop_ns(&self) -> i64 {
        nanoseconds(self.time_s - self.drain_s)
    }

    /// How many ordered pairs of nodes a drawn flow could join, up to `most`.
    pub(super) fn pairs(&self, most: usize) -> usize {
        let nodes = self.node_count();
        if !self.has_absence() {
            return most.min((nodes * (nodes - 1)) as usize);
        }
        let all = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
        all.filter(|&(a, b)| self.meeting(a, b).is_some())
            .take(most)
            .count()
    }

    /// When two nodes are both present, if that leaves time for a flow. Its start counts from then.
    fn meeting(&self, a: u32, b: u32) -> Option<(i64, i64)> {
        let [a_is, b_is] = [a, b].map(|node| self.presence(node));
        let from_ns = a_is.from_ns.max(b_is.from_ns);
        let until_ns = a_is.until_ns.min(b_is.until_ns).min(self.stop_ns());
        (a != b && from_ns + nanoseconds(self.start_s[1]) < until_ns).then_some((from_ns, until_ns))
    }

    fn random_flows(&self, mut rng: Rng) -> Vec<FlowSpec> {
        let [earliest, latest] = self.start_s.map(nanoseconds);
        let nodes = self.node_count();
        let mut taken = BTreeSet::new();
        let mut flows = Vec::new();
        while flows.len() < self.flows as usize {
            let (source, destination) = (rng.u32(..nodes), rng.u32(..nodes));
            if let Some((from_ns, stop_ns)) = self.meeting(source, destination)
                && taken.insert((source, destination))
            {
                flows.push(FlowSpec {
                    source,
                    destination,
                    start_ns: from_ns + rng.i64(earliest..latest.max(earliest + 1)),
                    stop_ns,
                    interval_ns: nanoseconds(1.0 / self.packets_per_s),
                    payload_bytes: self.payload_bytes,
                    jitter_seed: 0,
                    tcp_window: if self.flow_type == FlowType::Tcp {
                        TCP_WINDOW
                    } else {
                        0
                    },
                });
            }
        }
        flows
    }

    /// A source sends only while it is present.
    fn file_flow(&self, given: &FileFlow, seed: u64) -> FlowSpec {
        let presence = self.presence(given.source);
        let mut flow = FlowSpec {
            source: given.source,
            destination: given.destination,
            start_ns: given.start_ns.max(presence.from_ns),
            stop_ns: given
                .stop_ns
                .unwrap_or(i64::MAX)
                .min(presence.until_ns)
                .min(self.stop_ns()),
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
