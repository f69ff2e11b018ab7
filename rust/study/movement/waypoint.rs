//! Random waypoint, and its steady state as Navidi and Camp give it in "Stationary Distributions
//! for the Random Waypoint Mobility Model".

use fastrand::Rng;

use super::{at, between, distance, is_flat, place, uniform};
use crate::nanoseconds;
use crate::simulation::{Place, Waypoint};

/// A speed near 0 must not overflow the clock.
const LONGEST_S: f64 = 1e9;

pub struct Roamer<'a> {
    rng: &'a mut Rng,
    area: Place,
    speed: [f64; 2],
    pause: [f64; 2],
    waypoints: Vec<Waypoint>,
}

impl<'a> Roamer<'a> {
    pub fn new(rng: &'a mut Rng, area: Place, speed: [f64; 2], pause: [f64; 2]) -> Self {
        Self {
            rng,
            area,
            speed,
            pause,
            waypoints: Vec::new(),
        }
    }

    pub fn uniform(mut self, end_ns: i64) -> Vec<Waypoint> {
        self.waypoints.push(at(0, place(self.rng, self.area)));
        self.roam(end_ns)
    }

    /// An instant picked at random falls in a leg or a pause in proportion to how long it lasts.
    pub fn steady(mut self, end_ns: i64) -> Vec<Waypoint> {
        let ([slow, fast], [short, long]) = (self.speed, self.pause);
        if slow == 0.0 {
            return vec![at(0, place(self.rng, self.area))];
        }
        if let Some([from, to]) = self.leg_under_way() {
            let start = between(from, to, self.rng.f64());
            self.waypoints.push(at(0, start));
            let speed = slow * (fast / slow).powf(self.rng.f64());
            self.travel(to, speed);
        } else {
            self.waypoints.push(at(0, place(self.rng, self.area)));
            let whole = uniform(self.rng, [short * short, long * long]).sqrt();
            let left = whole * self.rng.f64();
            self.reach(self.here(), left);
        }
        self.roam(end_ns)
    }

    /// The leg that a node is on at a random instant, unless it is pausing.
    fn leg_under_way(&mut self) -> Option<[Place; 2]> {
        let longest = distance([0.0; 3], self.area);
        let flat = is_flat(self.area);
        if flat && self.is_pausing(mean_distance(self.area)) {
            return None;
        }
        loop {
            // A box has no handy mean distance. Choosing anew after each rejected leg weighs the
            // legs by it all the same.
            if !flat && self.is_pausing(longest) {
                return None;
            }
            let (from, to) = (place(self.rng, self.area), place(self.rng, self.area));
            if self.rng.f64() * longest <= distance(from, to) {
                return Some([from, to]);
            }
        }
    }

    /// Chooses between a pause and a leg of this length, by how long each lasts on average.
    fn is_pausing(&mut self, leg_m: f64) -> bool {
        let mean_pause = (self.pause[0] + self.pause[1]) / 2.0;
        let mean_leg = leg_m * mean_reciprocal(self.speed);
        self.rng.f64() < mean_pause / (mean_pause + mean_leg)
    }

    fn roam(mut self, end_ns: i64) -> Vec<Waypoint> {
        while self.speed[1] > 0.0 && self.last().time_ns < end_ns {
            let to = place(self.rng, self.area);
            let speed = uniform(self.rng, self.speed);
            self.travel(to, speed);
        }
        self.waypoints
    }

    fn travel(&mut self, to: Place, speed: f64) {
        self.reach(to, distance(self.here(), to) / speed);
        // A fixed pause takes no draw, so a sweep over it keeps each node's destinations.
        let pause = match self.pause {
            [short, long] if short == long => short,
            range => uniform(self.rng, range),
        };
        if pause > 0.0 {
            self.reach(to, pause);
        }
    }

    fn reach(&mut self, to: Place, after_s: f64) {
        let time_ns = self.last().time_ns + nanoseconds(after_s.min(LONGEST_S)).max(1);
        self.waypoints.push(at(time_ns, to));
    }

    fn last(&self) -> Waypoint {
        self.waypoints[self.waypoints.len() - 1]
    }

    fn here(&self) -> Place {
        self.last().place()
    }
}

/// Between two uniform points of a rectangle, in a form that stays accurate for a narrow one.
fn mean_distance([a, b, _]: Place) -> f64 {
    let d = a.hypot(b);
    let half = |a: f64, b: f64| b * b / a * (a / b).asinh() / 6.0 - a * a / (a + d) / 15.0;
    d / 5.0 + half(a, b) + half(b, a)
}

fn mean_reciprocal([least, most]: [f64; 2]) -> f64 {
    if least == most {
        return 1.0 / least;
    }
    (most / least).ln() / (most - least)
}
