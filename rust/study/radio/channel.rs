//! The air of one run, as a function of two nodes, their places and the time. It keeps no state,
//! so it is the same for every protocol, whatever frames that sends.

use fastrand::Rng;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::fading::{self, Coherent};
use super::shadowing::Shadowing;
use crate::simulation::{Presence, Radio, Simulation};

/// A gain after which nothing is left of any signal.
const SILENCE_DB: f64 = -1000.0;

/// What a generator is for.
#[derive(Clone, Copy)]
enum Purpose {
    Fading,
    Shadowing,
    WaveVectors,
}

/// What lies between the radios of one simulation. Each method takes two nodes and their places.
pub struct Channel {
    run: u32,
    radio: Radio,
    range_m: f64,
    presence: Vec<Presence>,
    fading: Option<Coherent>,
    shadowing: Option<Shadowing>,
}

impl Channel {
    pub fn new(simulation: &Simulation) -> Self {
        let (run, radio) = (simulation.run, &simulation.radio);
        let coherent = radio.fading_m.zip(radio.fading_coherence_s);
        let shadowing = (radio.shadowing_db > 0.0).then(|| {
            let rng = generator(run, Purpose::WaveVectors, [0, 0]);
            Shadowing::new(radio.shadowing_db, radio.shadowing_distance_m, rng)
        });
        Self {
            run,
            radio: radio.clone(),
            range_m: simulation.range_m,
            presence: simulation.presence.clone(),
            fading: coherent.map(|(m, coherence_s)| Coherent::new(m, coherence_s)),
            shadowing,
        }
    }

    /// What shadowing and coherent fading add to the mean power of a frame, in either direction.
    /// Nothing passes to or from an absent node, however far fading and shadowing would carry it.
    pub fn gain_db(&self, nodes: [u32; 2], places: [[f64; 3]; 2], time_ns: i64) -> f64 {
        if !self.are_present(nodes, time_ns) {
            return SILENCE_DB;
        }
        let link = || generator(self.run, Purpose::Fading, nodes);
        let fading = self.fading.as_ref();
        self.shadow_db(nodes, places) + fading.map_or(0.0, |f| f.gain_db(link(), time_ns))
    }

    /// No [`gain_db`](Self::gain_db) is greater.
    pub fn most_gain_db(&self) -> f64 {
        let shadowing = self.shadowing.as_ref().map_or(0.0, Shadowing::most_db);
        shadowing + self.fading.as_ref().map_or(0.0, Coherent::most_db)
    }

    /// Whether the mean power with its shadowing is decoded, and acknowledged in time.
    pub fn linked(&self, nodes: [u32; 2], places: [[f64; 3]; 2], time_ns: i64) -> bool {
        let most_db = self.shadowing.as_ref().map_or(0.0, Shadowing::most_db);
        (self.margin_db(nodes, places, time_ns))
            .is_some_and(|db| db + most_db >= 0.0 && db + self.shadow_db(nodes, places) >= 0.0)
    }

    /// The chance that one frame crosses this link, with its shadowing, while no other is on the
    /// air. It is 0 where no acknowledgement could come in time.
    pub fn frame_chance(&self, nodes: [u32; 2], places: [[f64; 3]; 2], time_ns: i64) -> f64 {
        self.margin_db(nodes, places, time_ns).map_or(0.0, |db| {
            fading::chance(self.radio.fading_m, db + self.shadow_db(nodes, places))
        })
    }

    /// The mean power above the threshold, if there can be a link at all.
    fn margin_db(&self, nodes: [u32; 2], [a, b]: [[f64; 3]; 2], time_ns: i64) -> Option<f64> {
        let squares = a.iter().zip(b).map(|(a, b)| (a - b).powi(2));
        let distance_m = squares.sum::<f64>().sqrt();
        (distance_m <= self.radio.longest_link_m() && self.are_present(nodes, time_ns))
            .then(|| self.radio.loss.margin_db(self.range_m, distance_m))
    }

    fn shadow_db(&self, nodes: [u32; 2], [a, b]: [[f64; 3]; 2]) -> f64 {
        let ends = if nodes[0] < nodes[1] { [a, b] } else { [b, a] };
        self.shadowing.as_ref().map_or(0.0, |shadowing| {
            shadowing.gain_db(generator(self.run, Purpose::Shadowing, nodes), ends)
        })
    }

    /// Whether the nodes are all in the network at a time.
    pub fn are_present(&self, nodes: [u32; 2], time_ns: i64) -> bool {
        nodes.iter().all(|&node| {
            let presence = self.presence.get(node as usize);
            presence.is_none_or(|at| (at.from_ns..at.until_ns).contains(&time_ns))
        })
    }
}

/// The generator of one link in one run, whichever end comes first.
fn generator(run: u32, purpose: Purpose, [a, b]: [u32; 2]) -> Rng {
    let words = [run, a.min(b), a.max(b)].map(u32::to_le_bytes);
    Rng::with_seed(xxh3_64_with_seed(words.as_flattened(), purpose as u64))
}
