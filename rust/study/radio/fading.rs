//! Nakagami fading: the power of a frame, over its mean, is gamma distributed with the shape m.
//! Rayleigh fading is that of m = 1.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use statrs::function::gamma::{gamma_lr, gamma_ur};

/// The paths by which a signal arrives. With these, its distribution is within 0.005 of Rayleigh's.
const PATHS: u32 = 32;
/// The powers of Rayleigh fading that are tabled, in half decibels from this one up.
const DEEPEST_DB: f64 = -80.0;
const STEPS_PER_DB: f64 = 2.0;
/// The paths together cannot exceed the mean by more than 15.1 dB.
const STEPS: u32 = 192;

/// The chance that a frame whose mean power is so far above the threshold does not fade below it.
pub fn chance(m: Option<f64>, margin_db: f64) -> f64 {
    match m {
        None => f64::from(margin_db >= 0.0),
        Some(m) => gamma_ur(m, m * ratio(-margin_db.clamp(-300.0, 300.0))),
    }
}

/// Fading that changes smoothly with time, by Clarke's model: paths of equal strength arrive from
/// all round, each with its Doppler shift.
pub struct Coherent {
    doppler_hz: f64,
    /// For each step of Rayleigh fading's power, that of the shape m which is as rare.
    quantiles_db: Vec<f64>,
}

impl Coherent {
    /// After `coherence_s`, the correlation of the power has fallen to a half.
    pub fn new(m: f64, coherence_s: f64) -> Self {
        let rayleigh_db = (0..=STEPS).map(|step| DEEPEST_DB + f64::from(step) / STEPS_PER_DB);
        Self {
            doppler_hz: 9.0 / (16.0 * PI * coherence_s),
            quantiles_db: rayleigh_db.map(|db| as_rare_db(m, db)).collect(),
        }
    }

    /// The fading of the link whose paths `link` draws.
    pub fn gain_db(&self, mut link: Rng, time_ns: i64) -> f64 {
        let turns = self.doppler_hz * time_ns as f64 / 1e9;
        let offset = link.f64();
        let (mut real, mut imaginary) = (0.0, 0.0);
        for path in 0..PATHS {
            // Half a circle has every Doppler shift once.
            let angle = PI * (f64::from(path) + offset) / f64::from(PATHS);
            let (sin, cos) = (TAU * (turns * angle.cos() + link.f64()).fract()).sin_cos();
            (real, imaginary) = (real + cos, imaginary + sin);
        }
        let rayleigh_db = 10.0 * ((real * real + imaginary * imaginary) / f64::from(PATHS)).log10();
        let step = (rayleigh_db - DEEPEST_DB).max(0.0) * STEPS_PER_DB;
        let [below, above] = [0, 1].map(|next| self.quantiles_db[step as usize + next]);
        below + (above - below) * step.fract()
    }

    /// No link gains more.
    pub fn most_db(&self) -> f64 {
        self.quantiles_db[STEPS as usize]
    }
}

/// The power of the shape m that has the same quantile as this power of Rayleigh fading.
fn as_rare_db(m: f64, rayleigh_db: f64) -> f64 {
    let power = ratio(rayleigh_db);
    // Each tail is compared where it is small, and so precise.
    let too_low = |db: f64| match power < 1.0 {
        true => gamma_lr(m, m * ratio(db)) < -(-power).exp_m1(),
        false => gamma_ur(m, m * ratio(db)) > (-power).exp(),
    };
    let (mut low, mut high) = (-200.0, 30.0);
    while high - low > 1e-6 {
        let middle = f64::midpoint(low, high);
        *(if too_low(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

fn ratio(db: f64) -> f64 {
    10_f64.powf(db / 10.0)
}
