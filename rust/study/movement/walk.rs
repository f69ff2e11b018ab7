//! Models that pick a velocity at fixed intervals, and bounce off the area's edges.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::{at, between, is_flat, place, uniform};
use crate::nanoseconds;
use crate::simulation::{Place, Waypoint};

/// Gauss-Markov on speed and direction, as Camp, Boleng and Davies give it in "A Survey of
/// Mobility Models for Ad Hoc Network Research".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GaussMarkov {
    /// Each node draws its mean speed from this range, and its mean direction from all.
    pub speed_m_s: [f64; 2],
    /// Must be positive.
    pub interval_s: f64,
    /// The memory from one interval to the next, from 0 (none) to 1 (a straight line).
    pub alpha: f64,
    /// The standard deviation about the mean. A speed below 0 counts as 0.
    pub speed_deviation_m_s: f64,
    pub direction_deviation_rad: f64,
    /// In a volume, the angle of climb varies in the same way, about level flight.
    pub pitch_deviation_rad: f64,
}

impl GaussMarkov {
    pub(super) fn walk(&self, rng: &mut Rng, area: Place, end_ns: i64) -> Vec<Waypoint> {
        let start = place(rng, area);
        let (speed, direction) = (uniform(rng, self.speed_m_s), TAU * rng.f64());
        // In standard deviations, and in the steady state from the start.
        let mut offsets = normal_pair(rng);
        let climb = |rng: &mut Rng| {
            if is_flat(area) {
                0.0
            } else {
                normal_pair(rng)[0]
            }
        };
        let mut pitch = climb(rng);
        let fresh = (1.0 - self.alpha * self.alpha).sqrt();
        bounce(start, area, self.interval_s, end_ns, || {
            let noise = normal_pair(rng);
            offsets = [0, 1].map(|i| self.alpha * offsets[i] + fresh * noise[i]);
            pitch = self.alpha * pitch + fresh * climb(rng);
            (
                (speed + self.speed_deviation_m_s * offsets[0]).max(0.0),
                direction + self.direction_deviation_rad * offsets[1],
                self.pitch_deviation_rad * pitch,
            )
        })
    }
}

pub fn random(
    rng: &mut Rng,
    area: Place,
    speed: [f64; 2],
    interval_s: f64,
    end_ns: i64,
) -> Vec<Waypoint> {
    bounce(place(rng, area), area, interval_s, end_ns, || {
        let (speed, direction) = (uniform(rng, speed), TAU * rng.f64());
        // A uniform sine of the pitch makes all directions in space equally likely.
        let rise = if is_flat(area) {
            0.0
        } else {
            uniform(rng, [-1.0, 1.0])
        };
        (speed, direction, rise.asin())
    })
}

/// Walks in a space tiled with mirror images of the area. Folded back into the area, each
/// crossing from one tile to the next is a bounce.
fn bounce(
    mut from: Place,
    area: Place,
    interval_s: f64,
    end_ns: i64,
    mut speed_direction_and_pitch: impl FnMut() -> (f64, f64, f64),
) -> Vec<Waypoint> {
    let interval_ns = nanoseconds(interval_s);
    assert!(interval_ns > 0, "the interval was not checked");
    let mut waypoints = vec![at(0, from)];
    let axes = 0..if is_flat(area) { 2 } else { 3 };
    let mut now_ns = 0;
    while now_ns < end_ns {
        let (speed, direction, pitch) = speed_direction_and_pitch();
        let (sin, cos) = direction.sin_cos();
        let step = speed * interval_s;
        let (up, along) = (step * pitch.sin(), step * pitch.cos());
        let to = [from[0] + along * cos, from[1] + along * sin, from[2] + up];
        let edges = |axis: usize| crossings(from[axis], to[axis], area[axis]);
        let mut turns: Vec<_> = axes.clone().flat_map(edges).chain([1.0]).collect();
        turns.sort_by(f64::total_cmp);
        for done in turns {
            let time_ns = now_ns + (interval_ns as f64 * done).round() as i64;
            if waypoints.last().is_some_and(|last| last.time_ns < time_ns) {
                waypoints.push(at(time_ns, fold(between(from, to, done), area)));
            }
        }
        (from, now_ns) = (to, now_ns + interval_ns);
    }
    waypoints
}

/// The shares of the way at which a coordinate passes a multiple of `side`.
fn crossings(from: f64, to: f64, side: f64) -> impl Iterator<Item = f64> {
    let tile = |coordinate: f64| (coordinate / side).floor() as i64;
    let edges = tile(from.min(to))..tile(from.max(to));
    edges.map(move |tile| ((tile + 1) as f64 * side - from) / (to - from))
}

fn fold(place: Place, area: Place) -> Place {
    let folded = |i: usize| area[i] - (place[i].rem_euclid(2.0 * area[i]) - area[i]).abs();
    [0, 1, 2].map(|i| if area[i] > 0.0 { folded(i) } else { 0.0 })
}

/// Box and Muller's method.
fn normal_pair(rng: &mut Rng) -> [f64; 2] {
    let radius = (-2.0 * (1.0 - rng.f64()).ln()).sqrt();
    let (sin, cos) = (TAU * rng.f64()).sin_cos();
    [radius * cos, radius * sin]
}
