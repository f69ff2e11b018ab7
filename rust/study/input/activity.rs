//! SUMO's activity file: when each vehicle enters and leaves.

use std::collections::BTreeMap;

use super::error::{Cause, Fault};
use super::ns2::NO_ACTIVITY;
use super::tcl::{self, Command};
use super::{MovementFile, number};

pub struct Activity(BTreeMap<u32, Stay>);

struct Stay {
    line: usize,
    from_ns: i64,
    until_ns: i64,
}

impl Activity {
    pub(super) fn parse(text: &str) -> Result<Self, Fault> {
        let mut times = BTreeMap::new();
        tcl::each_command(text, |Command { line, at_ns, words }| {
            let unexpected = || Cause::unexpected(words, "`$ns_ at TIME \"$g(I) start\"` or stop");
            let (Some(time_ns), &[vehicle, verb @ ("start" | "stop")]) = (at_ns, words) else {
                return Err(unexpected());
            };
            let id = number::node(tcl::index(vehicle, &["g"]).ok_or_else(unexpected)?)?;
            let (_, pair) = times.entry(id).or_insert((line, [None; 2]));
            match pair[usize::from(verb == "stop")].replace(time_ns) {
                Some(_) => Err(Cause::Inconsistent(format!("node {id} {verb}s twice"))),
                None => Ok(()),
            }
        })?;
        let stays = times.into_iter().map(|(id, (line, pair))| {
            let stay = Stay::new(line, pair);
            let fault = |problem| Fault::inconsistent(line, format!("node {id} {problem}"));
            Ok((id, stay.map_err(fault)?))
        });
        stays.collect::<Result<_, _>>().map(Self)
    }

    pub fn nodes(&self) -> usize {
        self.0.len()
    }

    /// The last time in the file.
    pub fn duration_ns(&self) -> i64 {
        let times = self.0.values().flat_map(|s| [s.from_ns, s.until_ns]);
        times.filter(|&time| time < i64::MAX).max().unwrap_or(0)
    }

    pub(super) fn apply(&self, file: &mut MovementFile) -> Result<(), Fault> {
        if file.presence.iter().any(Option::is_some) {
            let cause =
                "the movement file itself switches its nodes on and off; leave this one out";
            return Err(Cause::Inconsistent(cause.to_owned()).into());
        }
        let first = file.first_id;
        let last = first + file.tracks.len() as u32 - 1;
        if let Some((&node, stay)) = self.0.iter().find(|(id, _)| !(first..=last).contains(id)) {
            return Err(Cause::NoSuchNode { node, first, last }.at(stay.line));
        }
        for (id, presence) in (first..).zip(&mut file.presence) {
            let stay = self.0.get(&id).ok_or_else(|| {
                Cause::Inconsistent(format!(
                    "the movement file's node {id} never starts; are both from one export?"
                ))
            })?;
            *presence = Some((stay.from_ns, stay.until_ns));
        }
        file.duration_ns = file.duration_ns.max(self.duration_ns());
        file.warnings.retain(|warning| warning != NO_ACTIVITY);
        Ok(())
    }
}

impl Stay {
    fn new(line: usize, times: [Option<i64>; 2]) -> Result<Self, &'static str> {
        let (from_ns, until_ns) = match times {
            [None, _] => return Err("stops, but never starts"),
            [_, None] => return Err("starts, but never stops; is the file cut short?"),
            // What traceExporter.py writes for a vehicle that it never saw leave.
            [Some(from_ns), Some(0)] => (from_ns, i64::MAX),
            [Some(from_ns), Some(until_ns)] if from_ns <= until_ns => (from_ns, until_ns),
            _ => return Err("stops before it starts"),
        };
        Ok(Self {
            line,
            from_ns,
            until_ns,
        })
    }
}
