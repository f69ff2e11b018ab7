//! Log-normal shadowing: a gain that is normal in decibels, and depends on where a link's ends are.

use std::f64::consts::{SQRT_2, TAU};

use fastrand::Rng;
use statrs::function::erf::erfc;

/// The waves whose sum is one link's shadowing. With these, it is within 0.003 of normal.
const WAVES: u32 = 16;
/// The wave vectors from which each link takes its own.
const VECTORS: usize = 1 << 14;

/// The shadowing of every link of a run. When an end moves by d, the correlation with the old value
/// is exp(-d / distance), as in Gudmundson's model.
pub struct Shadowing {
    amplitude_db: f64,
    /// In turns for each metre.
    vectors: Vec<[f64; 3]>,
}

impl Shadowing {
    pub fn new(deviation_db: f64, distance_m: f64, mut rng: Rng) -> Self {
        let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos();
        // The spectrum of an exponential correlation is Cauchy's distribution.
        let vector = |_| {
            let length_m = TAU * distance_m * normal().abs().max(1e-6);
            [(); 3].map(|()| normal() / length_m)
        };
        Self {
            amplitude_db: deviation_db * (2.0 / f64::from(WAVES)).sqrt(),
            vectors: (0..VECTORS).map(vector).collect(),
        }
    }

    /// The shadowing of the link whose waves `link` draws.
    pub fn gain_db(&self, mut link: Rng, ends: [[f64; 3]; 2]) -> f64 {
        let wave = |_| {
            let turns = ends.map(|[x, y, z]| {
                let [u, v, w] = self.vectors[link.u32(..VECTORS as u32) as usize];
                u * x + v * y + w * z
            });
            (TAU * (turns[0] + turns[1] + link.f64()).fract()).cos()
        };
        self.amplitude_db * (0..WAVES).map(wave).sum::<f64>()
    }

    /// No link gains more.
    pub fn most_db(&self) -> f64 {
        self.amplitude_db * f64::from(WAVES)
    }
}

/// The share of links whose shadowing is above a level.
pub fn share_above(level_db: f64, deviation_db: f64) -> f64 {
    erfc(level_db / deviation_db / SQRT_2) / 2.0
}

/// The mean over all links of a smooth function of their shadowing.
pub fn mean_over(deviation_db: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut weights) = (0.0, 0.0);
    for step in -120..=120 {
        let deviations = f64::from(step) / 20.0;
        let weight = (-deviations * deviations / 2.0).exp();
        sum += weight * function(deviations * deviation_db);
        weights += weight;
    }
    sum / weights
}
