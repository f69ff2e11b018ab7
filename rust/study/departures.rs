//! When a constant-rate flow sends.

use fastrand::Rng;

use crate::simulation::FlowSpec;

/// The times of a flow's packets. A TCP flow has none, since TCP decides them.
pub struct Departures {
    flow: FlowSpec,
    next_ns: i64,
    jitter: Option<Rng>,
}

impl Departures {
    pub fn of(flow: &FlowSpec) -> Self {
        Self {
            flow: *flow,
            next_ns: if flow.is_tcp() {
                flow.stop_ns
            } else {
                flow.start_ns
            },
            jitter: (flow.jitter_seed != 0).then(|| Rng::with_seed(flow.jitter_seed)),
        }
    }
}

impl Iterator for Departures {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        let now_ns = Some(self.next_ns).filter(|&now_ns| now_ns < self.flow.stop_ns)?;
        let interval_ns = self.flow.interval_ns;
        let gap_ns = self.jitter.as_mut().map_or(interval_ns, |rng| {
            (interval_ns as f64 * (0.5 + rng.f64())) as i64
        });
        self.next_ns = now_ns.saturating_add(gap_ns.max(1));
        Some(now_ns)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jitter_spreads_the_gaps_and_keeps_the_rate() {
        let flow = FlowSpec {
            start_ns: 7,
            stop_ns: 1_000_007,
            interval_ns: 1000,
            ..FlowSpec::default()
        };
        assert!(Departures::of(&flow).eq((7..1_000_007).step_by(1000)));

        let times: Vec<_> = Departures::of(&FlowSpec {
            jitter_seed: 1,
            ..flow
        })
        .collect();
        let mut gaps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_unstable();
        assert!(times[0] == 7 && (970..1030).contains(&times.len()));
        assert!((500..520).contains(&gaps[0]) && (1480..1500).contains(&gaps[gaps.len() - 1]));
    }
}
