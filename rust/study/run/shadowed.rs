//! Who is linked to whom under shadowing, where the distance alone does not say.

use mpaodv_measure::Connectivity;

use crate::movement::position;
use crate::radio::Channel;
use crate::simulation::{Simulation, Track};

pub struct Shadowed<'a> {
    tracks: &'a [Track],
    channel: Channel,
}

impl<'a> Shadowed<'a> {
    /// `None` without shadowing.
    pub fn of(simulation: &'a Simulation) -> Option<Self> {
        (simulation.radio.shadowing_db > 0.0).then(|| Self {
            tracks: &simulation.tracks,
            channel: Channel::new(simulation),
        })
    }

    fn place(&self, node: u32, time_ns: i64) -> [f64; 3] {
        position(&self.tracks[node as usize], time_ns)
    }
}

impl Connectivity for Shadowed<'_> {
    fn in_range(&self, a: u32, b: u32, time_ns: i64) -> bool {
        let places = [a, b].map(|node| self.place(node, time_ns));
        self.channel.linked([a, b], places, time_ns)
    }

    fn reachable(&self, from: u32, to: u32, time_ns: i64) -> bool {
        let placed = |node| (node, self.place(node, time_ns));
        let linked = |(a, here), (b, there)| self.channel.linked([a, b], [here, there], time_ns);
        let relays = (0..self.tracks.len() as u32).filter(|&node| node != from && node != to);
        let mut unseen: Vec<_> = relays.map(placed).collect();
        let (mut frontier, goal) = (vec![placed(from)], placed(to));
        while let Some(here) = frontier.pop() {
            if linked(here, goal) {
                return true;
            }
            frontier.extend(unseen.extract_if(.., |there| linked(here, *there)));
        }
        false
    }
}
