//! Whether two nodes are joined at an instant.

use std::cell::Cell;

use mpaodv_measure::space::{chain_exists, linked};

use super::Leg;
use crate::simulation::{Place, Track};

/// Answers in time linear in the nodes. Asked in order of time, the tracks' length hardly matters.
pub struct Reach<'a> {
    tracks: &'a [Track],
    range: f64,
    /// Where each node was when last asked about.
    legs: Vec<Cell<Leg>>,
}

impl<'a> Reach<'a> {
    pub fn new(tracks: &'a [Track], range: f64) -> Self {
        let legs = tracks.iter().map(|track| Cell::new(Leg::of(track, 0)));
        Self {
            tracks,
            range,
            legs: legs.collect(),
        }
    }

    /// Whether a chain of links, none longer than the range, joins two nodes at an instant. Only
    /// nodes that are `present` count, at the ends too.
    pub fn path_exists(
        &self,
        time_ns: i64,
        from: u32,
        to: u32,
        present: impl Fn(u32) -> bool,
    ) -> bool {
        if !present(from) || !present(to) {
            return false;
        }
        let placed = |node: u32| (node, self.position(node as usize, time_ns));
        let relays = (0..self.tracks.len() as u32).filter(|&node| node != from && present(node));
        let (ends, relays) = ([from, to].map(placed), relays.map(placed).collect());
        chain_exists(ends, relays, self.range, |a, b| {
            linked(a.1, b.1, self.range)
        })
    }

    fn position(&self, node: usize, time_ns: i64) -> Place {
        let leg = &self.legs[node];
        if !leg.get().covers(time_ns) {
            leg.set(Leg::of(&self.tracks[node], time_ns));
        }
        leg.get().position(time_ns)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::{Model, at, position};
    use super::*;

    #[test]
    fn a_path_exists_only_while_the_relay_is_present_and_in_range_of_both_ends() {
        let tracks = [
            vec![at(0, [0.0; 3])],
            vec![at(0, [200.0, -500.0, 0.0]), at(1000, [200.0, 500.0, 0.0])],
            vec![at(0, [400.0, 0.0, 0.0])],
        ]
        .map(|waypoints| Track { waypoints });
        let reach = Reach::new(&tracks, 250.0);
        let joined = |time, absent| reach.path_exists(time, 2, 0, |node| node != absent);
        let by_time = [0, 349, 350, 650, 651, 2000].map(|time| joined(time, 9));
        assert_eq!(by_time, [false, false, true, true, false, false]);
        assert_eq!([0, 1, 2].map(|absent| joined(500, absent)), [false; 3]);
    }

    #[test]
    fn the_grid_agrees_with_a_search_of_all_pairs() {
        let mut rng = Rng::with_seed(1);
        let mut answers = [0; 2];
        for _ in 0..1000 {
            let nodes = rng.usize(2..80);
            let [x, y] = [(); 2].map(|()| 10.0 + 2500.0 * rng.f64());
            let area = [x, y, if rng.bool() { 400.0 } else { 0.0 }];
            let still = |_| Model::Static.track(rng.fork(), area, 0);
            let tracks: Vec<_> = (0..nodes).map(still).collect();
            let present = |node: u32| node % 5 != 4;
            let place = |node: u32| position(&tracks[node as usize], 0);
            let mut reached = vec![0];
            while let Some(next) = (0..nodes as u32).find(|&node| {
                let near = |&other: &u32| linked(place(node), place(other), 250.0);
                present(node) && !reached.contains(&node) && reached.iter().any(near)
            }) {
                reached.push(next);
            }
            let found = Reach::new(&tracks, 250.0).path_exists(0, 0, 1, present);
            assert_eq!(found, reached.contains(&1));
            answers[usize::from(found)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 200), "{answers:?}");
    }
}
