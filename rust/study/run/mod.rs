//! One simulation of a study, from its description to its result.

mod capture;
mod ideal;

use std::ops::Range;

pub use capture::CaptureError;

use super::departures::Departures;
use super::movement::{Reach, position};
use crate::bridge::scenario::{self, Simulation, Track, cpu_seconds};
use crate::measure::{Brief, Flow, Ground, Recorder, Run};

/// Simulates in this process, which can run ns-3 only once.
pub fn measure(simulation: &Simulation, filmed: bool) -> Result<Run, CaptureError> {
    let flows: Vec<_> = simulation.flows.iter().map(span).collect();
    let presence = simulation.presence.iter();
    let presence_ns: Vec<_> = presence.map(|at| at.from_ns..at.until_ns).collect();
    let mut recorder = Recorder::new(Brief {
        protocol: simulation.routing.protocol.clone(),
        warmup_ns: simulation.warmup_ns,
        sample_interval_ns: simulation.sample_interval_ns,
        presence_ns: presence_ns.clone(),
        destinations: Some(flows.iter().map(|flow| flow.destination).collect()),
        filmed,
    });

    let mut departures: Vec<_> = simulation.flows.iter().map(Departures::of).collect();
    let mut next_departure = |flow: u32| departures[flow as usize].next();
    let mut captured = vec![0; simulation.tracks.len()];
    if simulation.ideal_links {
        ideal::simulate(simulation, &mut next_departure, &mut recorder);
    } else {
        recorder = scenario::simulate(simulation, &mut next_departure, recorder, &mut captured);
    }

    // The survey of routes that follows is made for our protocols only.
    let cpu_s = cpu_seconds();
    capture::check(&simulation.pcap_prefix, &captured)?;
    let ground = Tracks {
        simulation,
        presence_ns,
        reach: Reach::new(&simulation.tracks, simulation.range_m),
    };
    let run = recorder.close(&flows, simulation.end_ns, Some(&ground));
    Ok(Run {
        run: simulation.run,
        ideal_links: simulation.ideal_links,
        cpu_s,
        ..run
    })
}

const fn span(flow: &scenario::Flow) -> Flow {
    Flow {
        source: flow.source,
        destination: flow.destination,
        start_ns: flow.start_ns,
        stop_ns: flow.stop_ns,
        tcp: flow.is_tcp(),
    }
}

struct Tracks<'a> {
    simulation: &'a Simulation,
    presence_ns: Vec<Range<i64>>,
    reach: Reach<'a>,
}

impl Ground for Tracks<'_> {
    fn in_range(&self, a: u32, b: u32, time_ns: i64) -> bool {
        let [a, b] = [a, b].map(|node| &self.simulation.tracks[node as usize]);
        in_range(a, b, self.simulation.range_m, time_ns)
    }

    fn reachable(&self, from: u32, to: u32, time_ns: i64) -> bool {
        self.reach.path_exists(time_ns, from, to, |node| {
            let presence = self.presence_ns.get(node as usize);
            presence.is_none_or(|presence| presence.contains(&time_ns))
        })
    }
}

fn in_range(a: &Track, b: &Track, range_m: f64, time_ns: i64) -> bool {
    let ([x, y], [u, v]) = (position(a, time_ns), position(b, time_ns));
    (u - x).powi(2) + (v - y).powi(2) <= range_m * range_m
}
