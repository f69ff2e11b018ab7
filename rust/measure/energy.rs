//! What batteries gave, and when they ran out.

use std::collections::BTreeMap;

use super::field::Field;
use super::{Run, ratio};

/// By node, the first reading and the last.
#[derive(Default)]
pub struct Energy(BTreeMap<u32, [f64; 2]>);

impl Energy {
    pub fn record(&mut self, node: u32, joules: f64) {
        self.0.entry(node).or_insert([joules; 2])[1] = joules;
    }

    /// The ledger must have been closed.
    pub fn report(&self, field: &Field, run: &mut Run) {
        if self.0.is_empty() {
            return;
        }
        let used: f64 = self.0.values().map(|[first, last]| first - last).sum();
        run.note("energy_used_j", used);
        run.note(
            "energy_per_delivered_packet_j",
            ratio(used, run.data.delivered as f64),
        );

        let mut deaths_ns: Vec<_> = field.attendance.deaths_ns.values().copied().collect();
        deaths_ns.sort_unstable();
        let alive =
            |time_ns| (self.0.len() - deaths_ns.partition_point(|&ns| ns <= time_ns)) as f64;
        // Leaving out the runs without a death would count only a protocol's worst.
        let first_ns = deaths_ns.first().copied().unwrap_or(field.end_ns);
        run.note("first_death_s", first_ns as f64 / 1e9);
        run.note(
            "any_death_percent",
            100.0 * f64::from(!deaths_ns.is_empty()),
        );
        run.note("nodes_alive_at_end", alive(i64::MAX));

        let (from_ns, end_ns) = (field.warmup_ns, field.end_ns);
        let dead_ns = deaths_ns
            .iter()
            .map(|&ns| (end_ns - ns.max(from_ns)) as f64);
        let dead = ratio(dead_ns.sum(), (end_ns - from_ns) as f64);
        run.note(
            "nodes_alive_mean",
            dead.map(|dead| self.0.len() as f64 - dead),
        );
        run.series.insert(
            "nodes_alive".to_owned(),
            field.samples().map(alive).collect(),
        );
    }
}
