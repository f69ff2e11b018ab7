//! Finds the nodes near a place while they move.

use super::{Grid, Place, distance, linked};

/// The nodes may stray by this share of the reach before their places are taken again.
const SLACK: f64 = 0.05;
/// More than rounding can add to a node's way.
const ROUNDING_M: f64 = 1e-3;

/// Where a node is, and its metres a second along each axis.
#[derive(Clone, Copy)]
pub struct Motion {
    pub place: Place,
    pub velocity: [f64; 3],
}

/// The places that the nodes had at a survey, and a bound on how far any has strayed since.
///
/// It must hear of every jump and every rise in speed, by [`steer`](Self::steer).
#[derive(Default)]
pub struct MovingGrid {
    places: Vec<Place>,
    grid: Grid,
    /// The longest reach that the grid serves, straying included.
    served_m: f64,
    strayed: Growing,
    height: Growing,
}

/// An upper bound that rises steadily from a time on.
#[derive(Clone, Copy, Default)]
struct Growing {
    metres: f64,
    m_per_s: f64,
    since_ns: i64,
}

impl Growing {
    fn at(self, time_ns: i64) -> f64 {
        self.metres + self.m_per_s * (time_ns - self.since_ns) as f64 / 1e9
    }

    /// Makes it hold for one more figure too.
    fn cover(&mut self, metres: f64, m_per_s: f64, time_ns: i64) {
        *self = Self {
            metres: self.at(time_ns).max(metres),
            m_per_s: self.m_per_s.max(m_per_s),
            since_ns: time_ns,
        };
    }
}

impl MovingGrid {
    /// From the motion of every node at a time, for searches that reach so far.
    pub fn survey(nodes: &[Motion], reach_m: f64, time_ns: i64) -> Self {
        let places = Vec::from_iter(nodes.iter().map(|node| node.place));
        let served_m = reach_m * (1.0 + SLACK) + ROUNDING_M;
        let mut moving = Self {
            grid: Grid::new(0..places.len() as u32, &places, served_m),
            places,
            served_m,
            ..Self::default()
        };
        for (node, &motion) in (0..).zip(nodes) {
            moving.steer(node, motion, time_ns);
        }
        moving
    }

    /// Notes a node's new motion. One that was not surveyed is ignored.
    pub fn steer(&mut self, node: u32, Motion { place, velocity }: Motion, time_ns: i64) {
        if let Some(&surveyed) = self.places.get(node as usize) {
            let speed = distance([0.0; 3], velocity);
            (self.strayed).cover(distance(surveyed, place), speed, time_ns);
            (self.height).cover(place[2].abs(), velocity[2].abs(), time_ns);
        }
    }

    /// No node is further above or below z = 0.
    pub fn highest_m(&self, time_ns: i64) -> f64 {
        self.height.at(time_ns)
    }

    /// Whether [`near`](Self::near) can reach so far without a new survey.
    pub fn serves(&self, reach_m: f64, time_ns: i64) -> bool {
        self.widened_m(reach_m, time_ns) <= self.served_m
    }

    /// All nodes within reach of a place, and a few just beyond it, in rising order.
    ///
    /// # Panics
    /// Unless it [`serves`](Self::serves) that reach.
    pub fn near(&self, place: Place, reach_m: f64, time_ns: i64) -> Vec<u32> {
        assert!(self.serves(reach_m, time_ns), "a survey is due");
        let widened_m = self.widened_m(reach_m, time_ns);
        let is_near = |&node: &u32| linked(place, self.places[node as usize], widened_m);
        let mut nodes = Vec::from_iter(self.grid.around(place).filter(is_near));
        nodes.sort_unstable();
        nodes
    }

    fn widened_m(&self, reach_m: f64, time_ns: i64) -> f64 {
        reach_m + self.strayed.at(time_ns) + ROUNDING_M
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn it_misses_nobody_among_nodes_that_turn_and_jump_and_seldom_needs_a_survey() {
        const STEPS: i64 = 20_000;
        let mut rng = Rng::with_seed(1);
        let mut place = || [3000.0, 3000.0, 200.0].map(|side| side * (rng.f64() - 0.5));
        let mut draw = || Motion {
            place: place(),
            velocity: place().map(|metres| metres / 50.0),
        };
        let mut nodes = Vec::from_iter((0..100).map(|_| draw()));
        let mut grid = MovingGrid::default();
        let (mut surveys, mut found, mut wanted) = (0, 0, 0);
        for step in 0..STEPS {
            let (time_ns, one) = (step * 10_000_000, (step * 7 % 100) as usize);
            for node in &mut nodes {
                node.place = [0, 1, 2].map(|i| node.place[i] + node.velocity[i] * 0.01);
            }
            if step % 11 == 0 {
                nodes[one].velocity = draw().velocity;
                if step % 1100 == 0 {
                    nodes[one].place = draw().place;
                }
                grid.steer(one as u32, nodes[one], time_ns);
            }
            if !grid.serves(500.0, time_ns) {
                grid = MovingGrid::survey(&nodes, 500.0, time_ns);
                surveys += 1;
            }
            let near = grid.near(nodes[one].place, 500.0, time_ns);
            assert!(near.is_sorted());
            found += near.len();
            for (number, node) in (0..).zip(&nodes) {
                assert!(node.place[2].abs() <= grid.highest_m(time_ns) + 1e-9);
                if linked(node.place, nodes[one].place, 500.0) {
                    assert!(near.contains(&number), "{number} at step {step}");
                    wanted += 1;
                }
            }
        }
        assert!(surveys < STEPS / 40, "{surveys} surveys");
        assert!(found < wanted * 12 / 10, "{found} for {wanted}");
    }
}
