//! Who is linked to whom under shadowing, where the distance alone does not say.

use mpaodv_measure::Connectivity;
use mpaodv_measure::space::chain_exists;

use crate::movement::position;
use crate::radio::Channel;
use crate::simulation::Simulation;

pub struct Shadowed<'a> {
    simulation: &'a Simulation,
    channel: Channel,
}

impl<'a> Shadowed<'a> {
    /// `None` without shadowing.
    pub fn of(simulation: &'a Simulation) -> Option<Self> {
        (simulation.radio.shadowing_db > 0.0).then(|| Self {
            simulation,
            channel: Channel::new(simulation),
        })
    }

    fn place(&self, node: u32, time_ns: i64) -> [f64; 3] {
        position(&self.simulation.tracks[node as usize], time_ns)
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
        let takes_part = |node| self.simulation.takes_part(node, time_ns);
        if !takes_part(from) || !takes_part(to) {
            return false;
        }
        let nodes = 0..self.simulation.tracks.len() as u32;
        let relays = nodes.filter(|&node| node != from && node != to && takes_part(node));
        let longest_m = self.simulation.radio.longest_link_m();
        let relays = relays.map(placed).collect();
        chain_exists([from, to].map(placed), relays, longest_m, linked)
    }
}
