//! The named scenarios, and the movement and traffic that a run number draws from one.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;
use serde::Serialize;

use super::movement::random_waypoint;
use super::nanoseconds;
use crate::bridge::scenario::{Flow, Routing, Simulation};

/// Flows start between these times.
const START_S: [f64; 2] = [5.0, 10.0];
/// Flows stop this long before the end, so that few packets are left in flight.
const DRAIN_S: f64 = 5.0;

/// A mobile network and its load.
#[derive(Clone, Copy, Serialize)]
pub struct Scenario {
    pub name: &'static str,
    pub nodes: u32,
    /// Width and height.
    pub area_m: [f64; 2],
    /// Least and greatest.
    pub speed_m_s: [f64; 2],
    pub range_m: f64,
    pub flows: u32,
    pub packets_per_s: f64,
    pub payload_bytes: u32,
    pub time_s: f64,
}

const CALM: Scenario = Scenario {
    name: "calm",
    nodes: 50,
    area_m: [1000.0, 1000.0],
    speed_m_s: [0.1, 5.0],
    range_m: 250.0,
    flows: 10,
    packets_per_s: 4.0,
    payload_bytes: 512,
    time_s: 100.0,
};

const FAST: Scenario = Scenario {
    name: "fast",
    area_m: [1500.0, 300.0],
    speed_m_s: [1.0, 20.0],
    ..CALM
};

const BUSY: Scenario = Scenario {
    name: "busy",
    area_m: [800.0, 800.0],
    speed_m_s: [0.1, 4.0],
    flows: 20,
    packets_per_s: 7.0,
    time_s: 60.0,
    ..CALM
};

/// Three fifths of `fast`, at the same density, for a first answer.
const QUICK: Scenario = Scenario {
    name: "quick",
    nodes: 30,
    area_m: [900.0, 300.0],
    flows: 6,
    time_s: 60.0,
    ..FAST
};

const NAMED: [Scenario; 4] = [QUICK, CALM, FAST, BUSY];

#[derive(Debug, thiserror::Error)]
pub enum ScenarioError {
    #[error("unknown scenario {0:?}; choose from {names}", names = NAMED.map(|s| s.name).join(", "))]
    Unknown(String),
    #[error("{name} is {value}, but must be from {least} to {most}")]
    OutOfRange {
        name: &'static str,
        value: f64,
        least: f64,
        most: f64,
    },
}

/// Refuses a setting outside its limits, or one that is not a number.
pub fn within(
    name: &'static str,
    value: impl Into<f64>,
    least: f64,
    most: f64,
) -> Result<(), ScenarioError> {
    let value = value.into();
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(ScenarioError::OutOfRange {
        name,
        value,
        least,
        most,
    })
}

impl Scenario {
    pub fn named(name: &str) -> Result<Self, ScenarioError> {
        let found = NAMED.into_iter().find(|scenario| scenario.name == name);
        found.ok_or_else(|| ScenarioError::Unknown(name.to_owned()))
    }

    pub fn check(&self) -> Result<(), ScenarioError> {
        within("nodes", self.nodes, 2.0, 5000.0)?;
        let pairs = f64::from(self.nodes * (self.nodes - 1));
        within("flows", self.flows, 1.0, pairs.min(10_000.0))?;
        within("time", self.time_s, START_S[1] + DRAIN_S + 1.0, 100_000.0)?;
        within("packet rate", self.packets_per_s, 0.01, 1000.0)?;
        // Beyond this, noise ends a link before the set range does.
        within("range", self.range_m, 10.0, 1000.0)?;
        within("area's width", self.area_m[0], 10.0, 100_000.0)?;
        within("area's height", self.area_m[1], 10.0, 100_000.0)?;
        if self.speed_m_s == [0.0, 0.0] {
            return Ok(());
        }
        // With a least speed of 0, random waypoint slows down for ever.
        within("least speed", self.speed_m_s[0], 0.01, 1000.0)?;
        within(
            "greatest speed",
            self.speed_m_s[1],
            self.speed_m_s[0],
            1000.0,
        )
    }

    /// Draws one run. The traffic and each node have a generator of their own, so that more
    /// time, nodes or flows leave the other nodes' movement as it was.
    pub fn draw(&self, run: u32, routing: Routing, pcap_prefix: String) -> Simulation {
        let mut rng = Rng::with_seed(run.into());
        let end_ns = nanoseconds(self.time_s);
        let flows = self.draw_flows(rng.fork());
        let tracks = (0..self.nodes)
            .map(|_| random_waypoint(rng.fork(), self.area_m, self.speed_m_s, end_ns))
            .collect();
        Simulation {
            routing,
            run,
            end_ns,
            range_m: self.range_m,
            tracks,
            flows,
            pcap_prefix,
        }
    }

    fn draw_flows(&self, mut rng: Rng) -> Vec<Flow> {
        let mut taken = BTreeSet::new();
        let mut flows = Vec::new();
        while flows.len() < self.flows as usize {
            let (source, destination) = (rng.u32(..self.nodes), rng.u32(..self.nodes));
            if source != destination && taken.insert((source, destination)) {
                flows.push(Flow {
                    source,
                    destination,
                    start_ns: rng.i64(nanoseconds(START_S[0])..nanoseconds(START_S[1])),
                    stop_ns: nanoseconds(self.time_s - DRAIN_S),
                    interval_ns: nanoseconds(1.0 / self.packets_per_s),
                    payload_bytes: self.payload_bytes,
                });
            }
        }
        flows
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            name,
            nodes,
            range_m,
            flows,
            packets_per_s,
            time_s,
            ..
        } = self;
        let ([width, height], [slow, fast]) = (self.area_m, self.speed_m_s);
        write!(
            f,
            "{name}: {nodes} nodes in {width} x {height} m at {slow}-{fast} m/s, "
        )?;
        write!(
            f,
            "range {range_m} m, {flows} flows of {packets_per_s} packets/s, {time_s} s"
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn draw(scenario: Scenario, run: u32) -> Simulation {
        scenario.draw(
            run,
            Routing {
                protocol: String::new(),
                attributes: vec![],
            },
            String::new(),
        )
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
