//! When a UDP flow sends.

use fastrand::Rng;

use crate::simulation::{Arrivals, FlowSpec};

/// The times of a flow's packets. A TCP flow has none, since TCP decides them.
pub struct Departures {
    flow: FlowSpec,
    next_ns: i64,
    /// When an on-off flow next falls silent.
    on_until_ns: i64,
    rng: Rng,
}

impl Departures {
    pub fn of(flow: &FlowSpec) -> Self {
        let mut rng = Rng::with_seed(match flow.arrivals {
            Arrivals::Regular => flow.jitter_seed,
            Arrivals::Poisson { seed } | Arrivals::OnOff { seed, .. } => seed,
        });
        let (wait_ns, on_ns) = match flow.arrivals {
            _ if flow.is_tcp() => (i64::MAX, 0),
            Arrivals::Regular => (0, 0),
            Arrivals::Poisson { .. } => (exponential(&mut rng, flow.interval_ns), 0),
            Arrivals::OnOff { on_ns, .. } => (0, exponential(&mut rng, on_ns)),
        };
        Self {
            flow: *flow,
            next_ns: flow.start_ns.saturating_add(wait_ns),
            on_until_ns: flow.start_ns.saturating_add(on_ns),
            rng,
        }
    }

    fn gap_ns(&mut self) -> i64 {
        let interval_ns = self.flow.interval_ns;
        match self.flow.arrivals {
            Arrivals::Poisson { .. } => exponential(&mut self.rng, interval_ns),
            _ if self.flow.jitter_seed != 0 => (interval_ns as f64 * (0.5 + self.rng.f64())) as i64,
            _ => interval_ns,
        }
    }

    /// Puts the next packet off by each silence before it. The clock of an on-off flow thus runs
    /// only while it is on, which keeps its mean rate however short its periods are.
    fn pass_silences(&mut self) {
        let Arrivals::OnOff { on_ns, off_ns, .. } = self.flow.arrivals else {
            return;
        };
        while self.on_until_ns <= self.next_ns && self.next_ns < self.flow.stop_ns {
            let [off_ns, on_ns] = [off_ns, on_ns].map(|mean| exponential(&mut self.rng, mean));
            self.next_ns = self.next_ns.saturating_add(off_ns);
            self.on_until_ns = self
                .on_until_ns
                .saturating_add(off_ns)
                .saturating_add(on_ns);
        }
    }
}

impl Iterator for Departures {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        let now_ns = Some(self.next_ns).filter(|&now_ns| now_ns < self.flow.stop_ns)?;
        self.next_ns = now_ns.saturating_add(self.gap_ns().max(1));
        self.pass_silences();
        Some(now_ns)
    }
}

/// At least a nanosecond.
fn exponential(rng: &mut Rng, mean_ns: i64) -> i64 {
    ((-(1.0 - rng.f64()).ln() * mean_ns as f64).round() as i64).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: i64 = 1_000_000;

    fn times(arrivals: Arrivals, interval_ns: i64, stop_ns: i64) -> Vec<i64> {
        let flow = FlowSpec {
            stop_ns,
            interval_ns,
            arrivals,
            ..FlowSpec::default()
        };
        Departures::of(&flow).collect()
    }

    /// Kolmogorov and Smirnov's test, which rejects the true distribution once in 10,000.
    fn is_exponential(mut sample_ns: Vec<i64>, mean_ns: i64) -> bool {
        let count = sample_ns.len() as f64;
        assert!(count > 1000.0);
        sample_ns.sort_unstable();
        (0..).zip(sample_ns).all(|(rank, ns)| {
            let due = 1.0 - (-(ns as f64) / mean_ns as f64).exp();
            (f64::from(rank) / count - due).abs() < 2.23 / count.sqrt()
        })
    }

    #[test]
    fn poisson_gaps_are_exponential_and_counts_vary_as_much_as_their_mean() {
        let first = |seed| times(Arrivals::Poisson { seed }, MS, 30 * MS)[0];
        assert!(is_exponential((0..2000).map(first).collect(), MS));
        let times = times(Arrivals::Poisson { seed: 1 }, 250 * MS, 20_000_000 * MS);
        let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
        assert!(is_exponential(gaps.collect(), 250 * MS));
        let mut each_second = vec![0.0_f64; 20_000];
        for time_ns in times {
            each_second[(time_ns / (1000 * MS)) as usize] += 1.0;
        }
        let variance = each_second.iter().map(|n| (n - 4.0).powi(2)).sum::<f64>() / 20_000.0;
        assert!((variance - 4.0).abs() < 0.17, "{variance}");
    }

    #[test]
    fn on_and_off_periods_are_exponential() {
        let (on_ns, off_ns) = (200 * MS, 600 * MS);
        let times = times(
            Arrivals::OnOff {
                seed: 1,
                on_ns,
                off_ns,
            },
            MS,
            2_000_000 * MS,
        );
        let bursts = times.chunk_by(|a, b| b - a == MS);
        assert!(is_exponential(
            bursts.map(|burst| burst.len() as i64 * MS).collect(),
            on_ns
        ));
        let silences = times.windows(2).map(|pair| pair[1] - pair[0] - MS);
        assert!(is_exponential(
            silences.filter(|&ns| ns != 0).collect(),
            off_ns
        ));
    }

    #[test]
    fn periods_shorter_than_the_interval_keep_the_mean_rate() {
        let arrivals = Arrivals::OnOff {
            seed: 1,
            on_ns: 10 * MS,
            off_ns: 30 * MS,
        };
        let sent = times(arrivals, 100 * MS, 4_000_000 * MS).len();
        assert!((9850..10_150).contains(&sent), "{sent}");
    }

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
