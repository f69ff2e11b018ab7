//! What is true of the network, whatever a protocol believes: who is there, alive and in range.

use std::collections::BTreeMap;
use std::ops::Range;

use super::event::Moment;

/// Who is within range of whom. Batteries play no part, so that every protocol is judged on the
/// same packets.
pub trait Connectivity {
    fn in_range(&self, a: u32, b: u32, time_ns: i64) -> bool;

    /// Whether a chain of nodes, each in range of the next, joins two nodes.
    fn reachable(&self, from: u32, to: u32, time_ns: i64) -> bool;
}

/// Traffic between two nodes, from `start_ns` until just before `stop_ns`.
#[derive(Clone, Copy)]
pub struct FlowSpan {
    pub source: u32,
    pub destination: u32,
    pub start_ns: i64,
    pub stop_ns: i64,
    pub tcp: bool,
}

/// Which nodes take part when.
pub struct Attendance {
    /// For each node, or empty if all are there throughout.
    pub presence_ns: Vec<Range<i64>>,
    /// By node, when its battery ran out.
    pub deaths_ns: BTreeMap<u32, i64>,
    /// By node, when its radios went off and on in turn.
    pub switches_ns: BTreeMap<u32, Vec<i64>>,
}

impl Attendance {
    pub fn is_present(&self, Moment { node, time_ns }: Moment) -> bool {
        let presence = self.presence_ns.get(node as usize);
        presence.is_none_or(|presence| presence.contains(&time_ns))
    }

    /// Whether the node is neither flat nor switched off.
    pub fn is_alive(&self, moment: Moment) -> bool {
        self.silence(moment).is_none()
    }

    /// Why the node's radio is off, as the ledger says it.
    pub fn silence(&self, Moment { node, time_ns }: Moment) -> Option<&'static str> {
        let is_off = |times: &Vec<i64>| times.partition_point(|&ns| ns <= time_ns) % 2 == 1;
        if self.deaths_ns.get(&node).is_some_and(|&ns| ns <= time_ns) {
            return Some("battery_empty");
        }
        self.switches_ns
            .get(&node)
            .is_some_and(is_off)
            .then_some("node_off")
    }
}

/// A run that is over.
pub struct Field<'a> {
    pub flows: &'a [FlowSpan],
    pub warmup_ns: i64,
    pub end_ns: i64,
    /// 0 for no series.
    pub sample_interval_ns: i64,
    pub attendance: Attendance,
    /// `None` where the radio's range is not known.
    pub connectivity: Option<&'a dyn Connectivity>,
}

impl Field<'_> {
    /// Whether two living nodes are known to be in range of each other.
    pub fn linked(&self, a: u32, b: u32, time_ns: i64) -> bool {
        let alive = |node| self.attendance.is_alive(Moment { node, time_ns });
        let in_range = |connectivity: &dyn Connectivity| connectivity.in_range(a, b, time_ns);
        alive(a) && alive(b) && self.connectivity.is_some_and(in_range)
    }

    /// The times of a series.
    pub fn samples(&self) -> impl Iterator<Item = i64> + use<> {
        let interval_ns = self.sample_interval_ns;
        let last = self.end_ns.checked_div(interval_ns).unwrap_or(-1);
        (0..=last).map(move |sample| sample * interval_ns)
    }
}
