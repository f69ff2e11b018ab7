//! When a node is present that its movement file switches on and off.

use super::error::Fault;

pub struct Switch {
    pub time_ns: i64,
    pub line: usize,
    pub on: bool,
}

/// From when until when node `id` is on, unless it is never switched. Before its first switch, a
/// node is the opposite of what that makes it.
pub fn presence(id: u32, switches: &mut [Switch]) -> Result<Option<(i64, i64)>, Fault> {
    switches.sort_by_key(|switch| switch.time_ns);
    let Some(first) = switches.first() else {
        return Ok(None);
    };
    let mut stay = (!first.on).then_some((0, i64::MAX));
    for &Switch { time_ns, line, on } in &*switches {
        stay = match (stay, on) {
            (None, true) => Some((time_ns, i64::MAX)),
            (Some((from_ns, i64::MAX)), false) => (from_ns < time_ns).then_some((from_ns, time_ns)),
            (Some((from_ns, until_ns)), true) if until_ns >= time_ns => Some((from_ns, i64::MAX)),
            (Some(_), true) => {
                let cause =
                    "comes back after it was switched off; give each stay a node of its own";
                return Err(Fault::inconsistent(line, format!("node {id} {cause}")));
            }
            (stay, false) => stay,
        };
    }
    Ok(stay.or(Some((0, 0))))
}
