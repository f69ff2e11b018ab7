//! One simulation of a study, from its description to its result.

mod capture;
mod ideal;
mod shadowed;

pub use capture::CaptureError;
pub use ideal::IdealLinks;

use mpaodv_core::registry::Registry;
use mpaodv_measure::{Connectivity, FlowSpan, Recorder, Run, RunSetup};

use super::departures::Departures;
use super::movement::{Reach, linked, position};
use super::simulation::{self, Simulation, Track};

/// When a UDP flow sends its next packet, unless it has ended.
pub type NextDeparture<'a> = &'a mut dyn FnMut(u32) -> Option<i64>;

/// What carries a simulation's packets: [`IdealLinks`], or a simulator that the program brings.
pub trait Engine {
    /// Tells the recorder of each event, and hands it back at the end. `captured` counts the frames
    /// that each node's capture should hold.
    fn simulate(
        &self,
        simulation: &Simulation,
        next_departure: NextDeparture,
        recorder: Recorder,
        captured: &mut [u64],
    ) -> Recorder;
}

/// Simulates in this process. `cpu_seconds` reads the processor time that it has used so far.
pub fn measure(
    registry: Registry,
    simulation: &Simulation,
    engine: &dyn Engine,
    cpu_seconds: fn() -> f64,
    for_replay: bool,
) -> Result<Run, CaptureError> {
    let flows: Vec<_> = simulation.flows.iter().map(span).collect();
    let presence = simulation.presence.iter();
    let recorder = Recorder::new(RunSetup {
        protocol: simulation.routing.protocol.clone(),
        blueprint: registry.find(&simulation.routing.protocol).ok(),
        warmup_ns: simulation.warmup_ns,
        sample_interval_ns: simulation.sample_interval_ns,
        presence_ns: presence.map(|at| at.from_ns..at.until_ns).collect(),
        destinations: Some(flows.iter().map(|flow| flow.destination).collect()),
        for_replay,
    });

    let mut departures: Vec<_> = simulation.flows.iter().map(Departures::of).collect();
    let mut next_departure = |flow: u32| departures[flow as usize].next();
    let mut captured = vec![0; simulation.tracks.len()];
    let recorder = engine.simulate(simulation, &mut next_departure, recorder, &mut captured);

    // The survey of routes that follows is made for our protocols only.
    let cpu_s = cpu_seconds();
    capture::check(&simulation.pcap_prefix, &captured)?;
    let connectivity = Tracks {
        simulation,
        reach: Reach::new(&simulation.tracks, simulation.range_m),
    };
    let shadowed = shadowed::Shadowed::of(simulation);
    let connectivity: &dyn Connectivity = match &shadowed {
        Some(shadowed) => shadowed,
        None => &connectivity,
    };
    let mut run = recorder.close(&flows, simulation.end_ns, Some(connectivity));
    if simulation.radio.standard.is_high_throughput() {
        run.note_drops(["mac_false_duplicate", "mac_reorder_buffer"]);
    }
    Ok(Run {
        run: simulation.run,
        ideal_links: simulation.ideal_links,
        cpu_s,
        ..run
    })
}

const fn span(flow: &simulation::FlowSpec) -> FlowSpan {
    FlowSpan {
        source: flow.source,
        destination: flow.destination,
        start_ns: flow.start_ns,
        stop_ns: flow.stop_ns,
        tcp: flow.is_tcp(),
    }
}

struct Tracks<'a> {
    simulation: &'a Simulation,
    reach: Reach<'a>,
}

impl Connectivity for Tracks<'_> {
    fn in_range(&self, a: u32, b: u32, time_ns: i64) -> bool {
        let [a, b] = [a, b].map(|node| &self.simulation.tracks[node as usize]);
        in_range(a, b, self.simulation.range_m, time_ns)
    }

    fn reachable(&self, from: u32, to: u32, time_ns: i64) -> bool {
        let takes_part = |node| self.simulation.takes_part(node, time_ns);
        self.reach.path_exists(time_ns, from, to, takes_part)
    }
}

fn in_range(a: &Track, b: &Track, range_m: f64, time_ns: i64) -> bool {
    linked(position(a, time_ns), position(b, time_ns), range_m)
}

#[cfg(test)]
mod tests {
    use mpaodv_protocols::BUILT_IN;
    use serde_json::json;

    use super::*;

    #[test]
    fn ideal_links_carry_a_flow_along_a_chain_and_no_further() {
        let node = |x| json!({ "waypoints": [{ "time_ns": 0, "x": x, "y": 0 }] });
        let second = 1_000_000_000_i64;
        let flow = |destination| {
            json!({
                "source": 0, "destination": destination, "payload_bytes": 512,
                "start_ns": second, "stop_ns": 5 * second, "interval_ns": second,
            })
        };
        let simulation = json!({
            "routing": { "protocol": "aodv", "attributes": [] }, "run": 1, "ideal_links": true,
            "end_ns": 10 * second, "range_m": 250, "tracks": ([0, 200, 400, 900].map(node)),
            "flows": [flow(2), flow(3)], "pcap_prefix": "",
        });
        let simulation = serde_json::from_value(simulation).unwrap();
        let run = measure(BUILT_IN, &simulation, &IdealLinks(BUILT_IN), || 0.0, false).unwrap();
        assert_eq!((run.data.sent, run.data.delivered), (8, 4));
    }
}
