//! How a node of ns-2 moves when it is told to.

use super::MOST_SECONDS;
use super::movement::Trail;
use crate::nanoseconds;
use crate::simulation::Track;

pub struct Motion {
    now_ns: i64,
    axes: [Axis; 2],
    trail: Trail,
}

/// ns-2 moves each coordinate by itself, and holds it at its target once it gets there.
#[derive(Clone, Copy)]
struct Axis {
    since_ns: i64,
    from: f64,
    velocity: f64,
    target: f64,
    arrival_ns: i64,
}

impl Axis {
    fn still(place: f64) -> Self {
        Self {
            since_ns: 0,
            from: place,
            velocity: 0.0,
            target: place,
            arrival_ns: 0,
        }
    }

    fn at(&self, time_ns: i64) -> f64 {
        if time_ns >= self.arrival_ns {
            return self.target;
        }
        self.from + self.velocity * ((time_ns - self.since_ns) as f64 / 1e9)
    }
}

impl Motion {
    pub fn new(start: [f64; 2]) -> Self {
        Self {
            now_ns: 0,
            axes: start.map(Axis::still),
            trail: Trail::starting_at([start[0], start[1], 0.0]),
        }
    }

    pub fn advance(&mut self, time_ns: i64) {
        let [a, b] = self.axes.map(|axis| axis.arrival_ns);
        for turn_ns in [a.min(b), a.max(b), time_ns] {
            if self.now_ns < turn_ns && turn_ns <= time_ns {
                self.now_ns = turn_ns;
                self.mark();
            }
        }
    }

    /// `setdest`: leaves from wherever the node has got to. At speed 0 it stays there.
    pub fn head_for(&mut self, target: [f64; 2], speed: f64) {
        let from = self.place();
        let distance = (target[0] - from[0]).hypot(target[1] - from[1]);
        if speed == 0.0 || distance == 0.0 {
            self.axes = from.map(Axis::still);
            return;
        }
        self.axes = [0, 1].map(|i| Axis {
            since_ns: self.now_ns,
            from: from[i],
            velocity: (target[i] - from[i]) / distance * speed,
            target: target[i],
            arrival_ns: self.now_ns.saturating_add(nanoseconds(distance / speed)),
        });
        self.mark();
    }

    /// `set X_` or `set Y_`. Returns whether the last `setdest` still pulls at the node, which in
    /// ns-2 it does even after the arrival.
    pub fn jump(&mut self, axis: usize, place: f64) -> bool {
        let axis = &mut self.axes[axis];
        let pulled = axis.velocity != 0.0;
        if pulled {
            let left_ns = nanoseconds((axis.target - place) / axis.velocity).max(0);
            (axis.since_ns, axis.from) = (self.now_ns, place);
            axis.arrival_ns = self.now_ns.saturating_add(left_ns);
        } else {
            *axis = Axis::still(place);
        }
        self.mark();
        pulled
    }

    pub fn finish(mut self) -> Track {
        let [a, b] = self.axes.map(|axis| axis.arrival_ns);
        self.advance(a.max(b).min(nanoseconds(MOST_SECONDS)));
        self.trail.into_track()
    }

    fn place(&self) -> [f64; 2] {
        self.axes.map(|axis| axis.at(self.now_ns))
    }

    fn mark(&mut self) {
        let [x, y] = self.place();
        self.trail.reach(self.now_ns, [x, y, 0.0]);
    }
}
