//! BonnMotion's own format: a line for each node, with a time and a place for each waypoint.

use super::error::{Cause, Fault, Warnings};
use super::movement::{MovementFile, Trail};
use super::number::{self, COORDINATE};
use super::{Kind, MOST_NODES, tcl};
use crate::simulation::{Place, Track};

const LATE: &str = "a node's first waypoint is after 0 s; until then it waits there, and relays";
const EARLY: &str = "a node's last waypoint is before the end; it then stays there, and relays";
const JUMP: &str = "two waypoints have the same time, so the node jumps";
const UNMARKED: &str =
    "read as time, x, y and z, which alone fits; a first line `#3D` would say so";

pub fn parse(text: &str) -> Result<MovementFile, Fault> {
    if tcl::comments(text).any(|comment| comment == "3D") {
        return Reader::read(text, 3);
    }
    Reader::read(text, 2).or_else(|fault| {
        // One line that lacks some numbers could pass for 3D by chance.
        let solid = Reader::read(text, 3).ok();
        let mut file = solid.filter(|file| file.tracks.len() > 1).ok_or(fault)?;
        file.warnings.push(UNMARKED.to_owned());
        Ok(file)
    })
}

#[derive(Default)]
struct Reader {
    dimensions: usize,
    /// Each node's line and last time.
    ends: Vec<(usize, i64)>,
    warnings: Warnings,
}

impl Reader {
    fn read(text: &str, dimensions: usize) -> Result<MovementFile, Fault> {
        let mut reader = Self {
            dimensions,
            ..Self::default()
        };
        let mut tracks = Vec::new();
        for (line, text) in (1..).zip(text.lines()) {
            let numbers = text.split_once('#').map_or(text, |(before, _)| before);
            tracks.extend(reader.node(line, numbers).map_err(|c| c.at(line))?);
            if tracks.len() > MOST_NODES as usize {
                let (most, what) = (MOST_NODES.into(), "nodes");
                return Err(Cause::TooMany { most, what }.at(line));
            }
        }
        let duration_ns = reader.ends.iter().map(|end| end.1).max().unwrap_or(0);
        for (line, end_ns) in reader.ends {
            // A node that never moves has one waypoint, at 0.
            if 0 < end_ns && end_ns < duration_ns {
                reader.warnings.add(line, EARLY);
            }
        }
        Ok(MovementFile {
            kind: Kind::BonnMotion,
            presence: vec![None; tracks.len()],
            tracks,
            first_id: 0,
            duration_ns,
            renumbered: false,
            warnings: reader.warnings.into_lines(),
        })
    }

    /// Gives `None` for a blank line.
    fn node(&mut self, line: usize, numbers: &str) -> Result<Option<Track>, Cause> {
        let mut words = numbers.split_whitespace();
        let mut trail = None;
        let mut last = None;
        while let Some(time) = words.next() {
            let time_ns = number::time_ns(time)?;
            let here = self.place(time, &mut words)?;
            match last.replace((time_ns, here)) {
                None if time_ns > 0 => self.warnings.add(line, LATE),
                Some((last_ns, _)) if time_ns < last_ns => {
                    return Err(Cause::Inconsistent(format!(
                        "time goes back from {} to {time}; is a number missing before it?",
                        last_ns as f64 / 1e9
                    )));
                }
                Some((last_ns, place)) if time_ns == last_ns && place != here => {
                    self.warnings.add(line, JUMP);
                }
                _ => {}
            }
            let trail = trail.get_or_insert_with(|| Trail::starting_at(here));
            trail.reach(time_ns, here);
        }
        self.ends.extend(last.map(|(time_ns, _)| (line, time_ns)));
        Ok(trail.map(Trail::into_track))
    }

    fn place<'a>(
        &self,
        time: &str,
        words: &mut impl Iterator<Item = &'a str>,
    ) -> Result<Place, Cause> {
        let mut place = [0.0; 3];
        for coordinate in &mut place[..self.dimensions] {
            *coordinate = COORDINATE.parse(words.next().ok_or_else(|| {
                Cause::Inconsistent(format!(
                    "the waypoint at time {time} lacks a coordinate; is the file cut short?"
                ))
            })?)?;
        }
        Ok(place)
    }
}
