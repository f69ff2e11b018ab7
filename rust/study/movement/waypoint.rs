//! Random waypoint, and its steady state as Navidi and Camp give it in "Stationary Distributions
//! for the Random Waypoint Mobility Model".

use fastrand::Rng;

use super::{at, between, distance, place, uniform};
use crate::nanoseconds;
use crate::simulation::Waypoint;

/// A speed near 0 must not overflow the clock.
const LONGEST_S: f64 = 1e9;

pub struct Roamer<'a> {
    rng: &'a mut Rng,
    area: [f64; 2],
    speed: [f64; 2],
    pause: [f64; 2],
    waypoints: Vec<Waypoint>,
}

impl<'a> Roamer<'a> {
    pub fn new(rng: &'a mut Rng, area: [f64; 2], speed: [f64; 2], pause: [f64; 2]) -> Self {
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
        let mean_pause = (short + long) / 2.0;
        let mean_leg = mean_distance(self.area) * mean_reciprocal(self.speed);
        if self.rng.f64() < mean_pause / (mean_pause + mean_leg) {
            self.waypoints.push(at(0, place(self.rng, self.area)));
            let whole = uniform(self.rng, [short * short, long * long]).sqrt();
            let left = whole * self.rng.f64();
            self.reach(self.here(), left);
        } else {
            let [from, to] = self.leg_by_length();
            let start = between(from, to, self.rng.f64());
            self.waypoints.push(at(0, start));
            let speed = slow * (fast / slow).powf(self.rng.f64());
            self.travel(to, speed);
        }
        self.roam(end_ns)
    }

    fn leg_by_length(&mut self) -> [[f64; 2]; 2] {
        let longest = distance([0.0; 2], self.area);
        loop {
            let (from, to) = (place(self.rng, self.area), place(self.rng, self.area));
            if self.rng.f64() * longest <= distance(from, to) {
                return [from, to];
            }
        }
    }

    fn roam(mut self, end_ns: i64) -> Vec<Waypoint> {
        while self.speed[1] > 0.0 && self.last().time_ns < end_ns {
            let to = place(self.rng, self.area);
            let speed = uniform(self.rng, self.speed);
            self.travel(to, speed);
        }
        self.waypoints
    }

    fn travel(&mut self, to: [f64; 2], speed: f64) {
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

    fn reach(&mut self, to: [f64; 2], after_s: f64) {
        let time_ns = self.last().time_ns + nanoseconds(after_s.min(LONGEST_S)).max(1);
        self.waypoints.push(at(time_ns, to));
    }

    fn last(&self) -> Waypoint {
        self.waypoints[self.waypoints.len() - 1]
    }

    fn here(&self) -> [f64; 2] {
        [self.last().x, self.last().y]
    }
}

/// Between two uniform points of a rectangle, in a form that stays accurate for a narrow one.
fn mean_distance([a, b]: [f64; 2]) -> f64 {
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
