//! What is true of the network, whatever a protocol believes: who is there, alive and in range.

use crate::bridge::event::Moment;
use crate::bridge::scenario::{Simulation, Track};
use crate::study::movement::{Reach, position};

pub struct Field<'a> {
    pub simulation: &'a Simulation,
    /// For each node, when its battery ran out.
    pub deaths_ns: Vec<Option<i64>>,
    reach: Reach<'a>,
}

impl<'a> Field<'a> {
    pub fn new(simulation: &'a Simulation) -> Self {
        let deaths_ns = vec![None; simulation.tracks.len()];
        Self {
            simulation,
            deaths_ns,
            reach: Reach::new(&simulation.tracks, simulation.range_m),
        }
    }

    pub fn is_present(&self, node: u32, time_ns: i64) -> bool {
        let presence = self.simulation.presence.get(node as usize);
        presence.is_none_or(|presence| (presence.from_ns..presence.until_ns).contains(&time_ns))
    }

    pub fn is_alive(&self, node: u32, time_ns: i64) -> bool {
        self.deaths_ns[node as usize].is_none_or(|death_ns| time_ns < death_ns)
    }

    /// The protocol of a flat or absent node runs on, but what it does is no part of the network.
    pub fn counts(&self, Moment { node, time_ns }: Moment) -> bool {
        time_ns >= self.simulation.warmup_ns
            && self.is_present(node, time_ns)
            && self.is_alive(node, time_ns)
    }

    /// Whether two living nodes are in range of each other.
    pub fn linked(&self, a: u32, b: u32, time_ns: i64) -> bool {
        let Simulation {
            tracks, range_m, ..
        } = self.simulation;
        let [a_track, b_track] = [a, b].map(|node| &tracks[node as usize]);
        self.is_alive(a, time_ns)
            && self.is_alive(b, time_ns)
            && in_range(a_track, b_track, *range_m, time_ns)
    }

    /// Batteries play no part, so that every protocol is judged on the same packets.
    pub fn reachable(&self, from: u32, to: u32, time_ns: i64) -> bool {
        self.reach
            .path_exists(time_ns, from, to, |node| self.is_present(node, time_ns))
    }

    /// The times of a series.
    pub fn samples(&self) -> impl Iterator<Item = i64> + use<> {
        let Simulation {
            end_ns,
            sample_interval_ns,
            ..
        } = *self.simulation;
        let last = end_ns.checked_div(sample_interval_ns).unwrap_or(-1);
        (0..=last).map(move |sample| sample * sample_interval_ns)
    }
}

pub fn in_range(a: &Track, b: &Track, range_m: f64, time_ns: i64) -> bool {
    let ([x, y], [u, v]) = (position(a, time_ns), position(b, time_ns));
    (u - x).powi(2) + (v - y).powi(2) <= range_m * range_m
}
