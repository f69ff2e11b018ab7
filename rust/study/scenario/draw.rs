//! The movement and traffic that a run number draws from a scenario.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Scenario, ScenarioError};
use crate::bridge::scenario::{Flow, Routing, Simulation};
use crate::study::movement::random_waypoint;
use crate::study::nanoseconds;

impl Scenario {
    /// Draws one run. The traffic and each node have a generator of their own, so that more
    /// time, nodes or flows leave the other nodes' movement as it was.
    pub fn draw(
        &self,
        run: u32,
        routing: Routing,
        pcap_prefix: String,
    ) -> Result<Simulation, ScenarioError> {
        let mut rng = Rng::with_seed(run.into());
        let end_ns = nanoseconds(self.time_s);
        let flows = self.draw_flows(rng.fork());
        let tracks = (0..self.nodes)
            .map(|_| random_waypoint(rng.fork(), self.area_m, self.speed_m_s, end_ns))
            .collect();
        Ok(Simulation {
            routing,
            run,
            end_ns,
            range_m: self.range_m,
            tracks,
            flows,
            pcap_prefix,
        })
    }

    fn draw_flows(&self, mut rng: Rng) -> Vec<Flow> {
        let [earliest, latest] = self.start_s.map(nanoseconds);
        let mut taken = BTreeSet::new();
        let mut flows = Vec::new();
        while flows.len() < self.flows as usize {
            let (source, destination) = (rng.u32(..self.nodes), rng.u32(..self.nodes));
            if source != destination && taken.insert((source, destination)) {
                flows.push(Flow {
                    source,
                    destination,
                    start_ns: rng.i64(earliest..latest.max(earliest + 1)),
                    stop_ns: nanoseconds(self.time_s - self.drain_s),
                    interval_ns: nanoseconds(1.0 / self.packets_per_s),
                    payload_bytes: self.payload_bytes,
                });
            }
        }
        flows
    }
}

#[cfg(test)]
mod tests {
    use super::super::settings::CALM;
    use super::*;

    fn draw(scenario: Scenario, run: u32) -> Simulation {
        scenario
            .draw(
                run,
                Routing {
                    protocol: String::new(),
                    attributes: vec![],
                },
                String::new(),
            )
            .unwrap()
    }

    #[test]
    fn the_run_number_alone_decides_a_nodes_movement() {
        let larger = Scenario {
            nodes: 60,
            flows: 30,
            ..CALM
        };
        assert_eq!(draw(CALM, 1).tracks, draw(larger, 1).tracks[..50]);
        assert_ne!(draw(CALM, 1).tracks, draw(CALM, 2).tracks);
        assert_ne!(draw(CALM, 1).flows, draw(CALM, 2).flows);
    }

    /// Published results depend on this, whatever the version of the generator's crate.
    #[test]
    fn a_run_number_keeps_its_meaning() {
        let Simulation { tracks, flows, .. } = draw(CALM, 1);
        insta::assert_snapshot!(format!("{:?}\n{:?}", flows[0], tracks[0].waypoints[1]), @r"
        Flow { source: 10, destination: 21, start_ns: 5608528362, stop_ns: 95000000000, interval_ns: 250000000, payload_bytes: 512 }
        Waypoint { time_ns: 477122244460, x: 683.2394215555144, y: 208.9525997823334 }
        ");
    }

    #[test]
    fn no_two_flows_join_the_same_nodes_the_same_way() {
        let flows = draw(
            Scenario {
                nodes: 3,
                flows: 6,
                ..CALM
            },
            1,
        )
        .flows;
        let pairs: BTreeSet<_> = flows.iter().map(|f| (f.source, f.destination)).collect();
        assert_eq!(
            pairs,
            [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)].into()
        );
    }
}
