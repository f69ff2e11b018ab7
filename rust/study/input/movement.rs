//! What a movement file holds.

use super::Kind;
use crate::simulation::{Place, Track, Waypoint};

#[derive(Debug, PartialEq)]
pub struct MovementFile {
    pub kind: Kind,
    /// Each begins at 0, and its times rise strictly.
    pub tracks: Vec<Track>,
    /// For each track, the node is absent before `from_ns` and from `until_ns` on. `None` is always
    /// present, and an `until_ns` of `i64::MAX` never leaves.
    pub presence: Vec<Option<(i64, i64)>>,
    /// The file's number for `tracks[0]`: 0 or 1.
    pub first_id: u32,
    /// Whether the numbers in the nodes' names are not those of the nodes.
    pub renumbered: bool,
    /// How long the file describes the movement for.
    pub duration_ns: i64,
    pub warnings: Vec<String>,
}

/// Collects a node's waypoints, which must come in order of time.
pub struct Trail(Vec<Waypoint>);

impl Trail {
    pub fn starting_at(place: Place) -> Self {
        Self(vec![Waypoint::at(0, place)])
    }

    pub fn reach(&mut self, time_ns: i64, place: Place) {
        let next = Waypoint::at(time_ns, place);
        let here = |point: &Waypoint| point.place() == place;
        match &mut self.0[..] {
            [.., before, last] if here(before) && here(last) => *last = next,
            [.., last] if last.time_ns < time_ns => self.0.push(next),
            // ns-3 refuses two waypoints at one time, so a jump takes a nanosecond.
            [.., before, last] if !here(last) && before.time_ns < time_ns - 1 => {
                last.time_ns -= 1;
                self.0.push(next);
            }
            [.., last] => *last = next,
            [] => unreachable!("a trail has a start"),
        }
    }

    pub fn into_track(self) -> Track {
        Track { waypoints: self.0 }
    }
}
