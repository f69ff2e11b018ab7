//! Where the nodes are, and which of them can reach each other.

use fastrand::Rng;

use super::nanoseconds;
use crate::bridge::scenario::{Track, Waypoint};

/// Random waypoint without pauses, from a uniform start. A top speed of 0 gives a still node.
pub fn random_waypoint(mut rng: Rng, area: [f64; 2], speed: [f64; 2], end_ns: i64) -> Track {
    let place = |rng: &mut Rng| area.map(|side| side * rng.f64());
    let [x, y] = place(&mut rng);
    let mut last = Waypoint { time_ns: 0, x, y };
    let mut waypoints = vec![last];
    while speed[1] > 0.0 && last.time_ns < end_ns {
        let [x, y] = place(&mut rng);
        let speed = speed[0] + (speed[1] - speed[0]) * rng.f64();
        let leg_ns = nanoseconds((x - last.x).hypot(y - last.y) / speed).max(1);
        last = Waypoint {
            time_ns: last.time_ns + leg_ns,
            x,
            y,
        };
        waypoints.push(last);
    }
    Track { waypoints }
}

/// Whether a chain of links, none longer than `range`, joins two nodes at an instant.
pub fn path_exists(tracks: &[Track], range: f64, time_ns: i64, from: u32, to: u32) -> bool {
    let mut unseen: Vec<_> = (0..)
        .zip(tracks.iter().map(|t| position(t, time_ns)))
        .collect();
    let mut frontier = vec![unseen.swap_remove(from as usize)];
    while let Some((node, [x, y])) = frontier.pop() {
        if node == to {
            return true;
        }
        let in_range = |[u, v]: [f64; 2]| (u - x).powi(2) + (v - y).powi(2) <= range * range;
        frontier.extend(unseen.extract_if(.., |(_, place)| in_range(*place)));
    }
    false
}

fn position(track: &Track, time_ns: i64) -> [f64; 2] {
    let passed = track
        .waypoints
        .partition_point(|point| point.time_ns <= time_ns);
    let from = track.waypoints[passed - 1];
    let Some(to) = track.waypoints.get(passed) else {
        return [from.x, from.y];
    };
    let done = (time_ns - from.time_ns) as f64 / (to.time_ns - from.time_ns) as f64;
    [
        from.x + (to.x - from.x) * done,
        from.y + (to.y - from.y) * done,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_exists_only_while_the_relay_is_in_range_of_both_ends() {
        let track = |points: &[(i64, f64, f64)]| Track {
            waypoints: points
                .iter()
                .map(|&(time_ns, x, y)| Waypoint { time_ns, x, y })
                .collect(),
        };
        let relay = track(&[(0, 200.0, -500.0), (1000, 200.0, 500.0)]);
        let tracks = [track(&[(0, 0.0, 0.0)]), relay, track(&[(0, 400.0, 0.0)])];
        let joined = [0, 349, 351, 649, 651, 2000].map(|t| path_exists(&tracks, 250.0, t, 2, 0));
        assert_eq!(joined, [false, false, true, true, false, false]);
    }

    #[test]
    fn a_node_keeps_to_the_area_and_the_speeds_until_the_end() {
        let end_ns = nanoseconds(10_000.0);
        let track = random_waypoint(Rng::with_seed(1), [1500.0, 300.0], [1.0, 20.0], end_ns);
        assert!(track.waypoints.last().unwrap().time_ns >= end_ns);
        for leg in track.waypoints.windows(2) {
            let seconds = (leg[1].time_ns - leg[0].time_ns) as f64 / 1e9;
            let speed = (leg[1].x - leg[0].x).hypot(leg[1].y - leg[0].y) / seconds;
            assert!((1.0..=20.0).contains(&speed));
            assert!((0.0..1500.0).contains(&leg[1].x) && (0.0..300.0).contains(&leg[1].y));
        }
    }
}
