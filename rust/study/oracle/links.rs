//! What a link costs the oracle.

use crate::movement::{distance, linked};
use crate::radio::Channel;
use crate::simulation::{Place, Simulation};

/// Under fading, a link that carries a smaller share of its frames is not used.
const LEAST_CHANCE: f64 = 0.05;
/// Without fading, this power of a link's share of the range tells against one that may soon break.
const EDGE_POWER: i32 = 32;

/// The links of one simulation. Each costs the same both ways, and at least 1.
pub struct Links<'a> {
    simulation: &'a Simulation,
    channel: Channel,
    longest_m: f64,
}

impl<'a> Links<'a> {
    pub fn new(simulation: &'a Simulation) -> Self {
        let radio = &simulation.radio;
        let longest_m = match radio.fading_m {
            _ if radio.shadowing_db > 0.0 => radio.longest_link_m(),
            None => simulation.range_m,
            Some(_) => longest_fading_m(simulation),
        };
        Self {
            simulation,
            channel: Channel::new(simulation),
            longest_m,
        }
    }

    /// No link that has a cost is longer.
    pub const fn longest_m(&self) -> f64 {
        self.longest_m
    }

    /// The cost between two nodes at their places, unless they have no link worth using.
    pub fn cost(&self, nodes: [u32; 2], places @ [a, b]: [Place; 2], time_ns: i64) -> Option<f64> {
        let Simulation { radio, range_m, .. } = self.simulation;
        if !linked(a, b, self.longest_m) {
            return None;
        }
        if radio.fading_m.is_some() {
            // The expected attempts until both a frame and its acknowledgement arrive.
            let chance = self.channel.frame_chance(nodes, places, time_ns);
            return (chance >= LEAST_CHANCE).then(|| chance.powi(-2));
        }
        let mut length_m = distance(a, b);
        if radio.shadowing_db > 0.0 {
            if !self.channel.linked(nodes, places, time_ns) {
                return None;
            }
            // It counts as the unshadowed link that is as strong.
            let loss_db = radio.loss.db(length_m) - self.channel.gain_db(nodes, places, time_ns);
            length_m = radio.loss.distance_m(loss_db);
        }
        Some(1.0 + (length_m / range_m).powi(EDGE_POWER))
    }
}

/// At most a metre beyond the length at which a frame has the least chance.
fn longest_fading_m(simulation: &Simulation) -> f64 {
    let (mut near_m, mut far_m) = (0.0, simulation.radio.longest_link_m());
    while far_m - near_m > 1.0 {
        match f64::midpoint(near_m, far_m) {
            middle_m if simulation.frame_chance(middle_m) >= LEAST_CHANCE => near_m = middle_m,
            middle_m => far_m = middle_m,
        }
    }
    far_m
}
