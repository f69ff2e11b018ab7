//! Where a script's nodes were, from the changes of course that they announced, and when their
//! interfaces were down.

use std::collections::BTreeMap;

use crate::Connectivity;
use crate::event::Moment;
use crate::space::{chain_exists, linked};

type Vector = [f64; 3];

pub struct Courses {
    range_m: f64,
    /// By node, in order of time. A node without any is in nobody's range.
    legs: BTreeMap<u32, Vec<Leg>>,
    /// By node, the times at which it went down and came up again, in turn.
    switches_ns: BTreeMap<u32, Vec<i64>>,
}

struct Leg {
    from_ns: i64,
    position: Vector,
    velocity: Vector,
}

impl Courses {
    pub const fn new(range_m: f64) -> Self {
        Self {
            range_m,
            legs: BTreeMap::new(),
            switches_ns: BTreeMap::new(),
        }
    }

    pub fn steer(&mut self, moment: Moment, position: Vector, velocity: Vector) {
        self.legs.entry(moment.node).or_default().push(Leg {
            from_ns: moment.time_ns,
            position,
            velocity,
        });
    }

    pub fn switch(&mut self, moment: Moment, up: bool) {
        if up != self.is_up(moment.node, moment.time_ns) {
            self.switches_ns
                .entry(moment.node)
                .or_default()
                .push(moment.time_ns);
        }
    }

    fn is_up(&self, node: u32, time_ns: i64) -> bool {
        let switches = self.switches_ns.get(&node);
        switches.is_none_or(|times| times.partition_point(|&at| at <= time_ns) % 2 == 0)
    }

    /// A node that is down is nowhere.
    fn position(&self, node: u32, time_ns: i64) -> Option<Vector> {
        let legs = self.legs.get(&node).filter(|_| self.is_up(node, time_ns))?;
        let leg = legs[..legs.partition_point(|leg| leg.from_ns <= time_ns)].last()?;
        let seconds = (time_ns - leg.from_ns) as f64 / 1e9;
        Some([0, 1, 2].map(|axis| leg.position[axis] + leg.velocity[axis] * seconds))
    }
}

impl Connectivity for Courses {
    fn in_range(&self, a: u32, b: u32, time_ns: i64) -> bool {
        let places = self.position(a, time_ns).zip(self.position(b, time_ns));
        places.is_some_and(|(a, b)| linked(a, b, self.range_m))
    }

    fn reachable(&self, from: u32, to: u32, time_ns: i64) -> bool {
        let placed = |node| Some((node, self.position(node, time_ns)?));
        let relays = self.legs.keys().copied().filter_map(placed).collect();
        let in_range = |(_, a), (_, b)| linked(a, b, self.range_m);
        let ends = placed(from).zip(placed(to));
        ends.is_some_and(|ends| chain_exists(ends.into(), relays, self.range_m, in_range))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_relay_that_climbs_out_of_range_and_jumps_back_cuts_the_path_meanwhile() {
        let at = |node, seconds: i64| Moment {
            node,
            time_ns: seconds * 1_000_000_000,
        };
        let mut courses = Courses::new(250.0);
        courses.steer(at(0, 0), [0.0; 3], [0.0; 3]);
        courses.steer(at(2, 0), [400.0, 0.0, 0.0], [0.0; 3]);
        courses.steer(at(1, 0), [200.0, 0.0, 0.0], [0.0, 0.0, 10.0]);
        courses.steer(at(1, 20), [200.0, 0.0, 0.0], [0.0; 3]);
        let joined = [0, 15, 16, 19, 20].map(|s| courses.reachable(0, 2, at(0, s).time_ns));
        assert_eq!(joined, [true, true, false, false, true]);
        assert!(courses.in_range(0, 1, 0) && !courses.in_range(0, 2, 0));
        assert!(!courses.reachable(0, 3, 0));
    }
}
