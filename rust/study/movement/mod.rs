//! Where the nodes are, and which of them can reach each other.

mod reach;
mod walk;
mod waypoint;

#[cfg(test)]
mod tests;

use fastrand::Rng;

use crate::simulation::{Place, Track, Waypoint};
pub use mpaodv_measure::space::{distance, linked};
pub use reach::Reach;
pub use walk::GaussMarkov;

/// How nodes move. Each pair is the least and the greatest of a uniform draw, and may be equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    Static,
    /// Starts at a uniform place, and on the move. A top speed of 0 gives a still node.
    RandomWaypoint {
        speed_m_s: [f64; 2],
        pause_s: [f64; 2],
    },
    /// Random waypoint as it is after a long time. With a least speed of 0, that is still.
    SteadyWaypoint {
        speed_m_s: [f64; 2],
        pause_s: [f64; 2],
    },
    /// A new speed and direction after each interval, which must be positive.
    RandomWalk {
        speed_m_s: [f64; 2],
        interval_s: f64,
    },
    GaussMarkov(GaussMarkov),
}

impl Model {
    /// One node's movement in the box from the origin to the corner `area`, until `end_ns` at
    /// least. A later end only adds to it. A flat area takes no draws for its third dimension.
    pub fn track(&self, mut rng: Rng, area: Place, end_ns: i64) -> Track {
        let rng = &mut rng;
        let waypoints = match *self {
            Self::Static => vec![at(0, place(rng, area))],
            Self::RandomWaypoint { speed_m_s, pause_s } => {
                waypoint::Roamer::new(rng, area, speed_m_s, pause_s).uniform(end_ns)
            }
            Self::SteadyWaypoint { speed_m_s, pause_s } => {
                waypoint::Roamer::new(rng, area, speed_m_s, pause_s).steady(end_ns)
            }
            Self::RandomWalk {
                speed_m_s,
                interval_s,
            } => walk::random(rng, area, speed_m_s, interval_s, end_ns),
            Self::GaussMarkov(model) => model.walk(rng, area, end_ns),
        };
        Track { waypoints }
    }
}

/// Where a node is at a time from 0 on.
pub fn position(track: &Track, time_ns: i64) -> Place {
    Leg::of(track, time_ns).position(time_ns)
}

/// How a node moves at a time from 0 on, in metres a second.
pub fn velocity(track: &Track, time_ns: i64) -> Place {
    let Leg { from, to } = Leg::of(track, time_ns);
    let seconds = (to.time_ns - from.time_ns) as f64 / 1e9;
    [to.x - from.x, to.y - from.y, to.z - from.z].map(|metres| metres / seconds)
}

/// The way from one waypoint to the next. After the last, it is endless and goes nowhere.
#[derive(Clone, Copy)]
struct Leg {
    from: Waypoint,
    to: Waypoint,
}

impl Leg {
    fn of(track: &Track, time_ns: i64) -> Self {
        let points = &track.waypoints;
        let passed = points.partition_point(|point| point.time_ns <= time_ns);
        let from = points[passed - 1];
        let to = points.get(passed).copied();
        Self {
            from,
            to: to.unwrap_or(at(i64::MAX, from.place())),
        }
    }

    fn covers(&self, time_ns: i64) -> bool {
        (self.from.time_ns..self.to.time_ns).contains(&time_ns)
    }

    fn position(&self, time_ns: i64) -> Place {
        let Self { from, to } = self;
        let done = (time_ns - from.time_ns) as f64 / (to.time_ns - from.time_ns) as f64;
        between(from.place(), to.place(), done)
    }
}

fn between(from: Place, to: Place, done: f64) -> Place {
    [0, 1, 2].map(|axis| from[axis] + (to[axis] - from[axis]) * done)
}

const fn at(time_ns: i64, place: Place) -> Waypoint {
    Waypoint::at(time_ns, place)
}

fn place(rng: &mut Rng, area: Place) -> Place {
    area.map(|side| if side > 0.0 { side * rng.f64() } else { 0.0 })
}

fn is_flat(area: Place) -> bool {
    area[2] == 0.0
}

fn uniform(rng: &mut Rng, [least, most]: [f64; 2]) -> f64 {
    least + (most - least) * rng.f64()
}
