//! Each packet's delay, kept so that two runs can be compared on the packets that both delivered.

use serde::{Deserialize, Serialize};

/// Microseconds between commas, and nothing for a packet that never arrived. Packets are in the
/// order of sending, which the run number alone decides. It stays text until it is needed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Delays(String);

/// What a set of delays comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DelaySummary {
    pub packets: usize,
    pub mean_ms: f64,
    pub median_ms: f64,
    pub p95_ms: f64,
}

impl Delays {
    pub fn new(delays_ns: impl Iterator<Item = Option<i64>>) -> Self {
        let text = |ns: i64| ((ns + 500) / 1000).to_string();
        let texts: Vec<_> = delays_ns
            .map(|ns| ns.map(text).unwrap_or_default())
            .collect();
        Self(texts.join(","))
    }

    pub const fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These delays and `other`'s, over just the packets that both delivered, if there are any.
    /// Both must come from one scenario and one run number.
    pub fn in_common(&self, other: &Self) -> Option<[DelaySummary; 2]> {
        let both = self.milliseconds().zip(other.milliseconds());
        let (own, others) = both.filter_map(|(own, other)| own.zip(other)).unzip();
        Some([DelaySummary::of(own)?, DelaySummary::of(others)?])
    }

    /// For each packet that was sent.
    pub fn milliseconds(&self) -> impl Iterator<Item = Option<f64>> {
        let read = |text: &str| Some(text.parse::<u64>().ok()? as f64 / 1e3);
        self.0.split(',').map(read)
    }
}

impl DelaySummary {
    /// Quantiles are interpolated, as R and NumPy do by default.
    pub fn of(mut delays_ms: Vec<f64>) -> Option<Self> {
        let last = delays_ms.len().checked_sub(1)?;
        let mean_ms = delays_ms.iter().sum::<f64>() / delays_ms.len() as f64;
        delays_ms.sort_unstable_by(f64::total_cmp);
        let quantile = |share: f64| {
            let rank = share * last as f64;
            let (below, above) = (delays_ms[rank as usize], delays_ms[rank.ceil() as usize]);
            below + (above - below) * rank.fract()
        };
        Some(Self {
            packets: delays_ms.len(),
            mean_ms,
            median_ms: quantile(0.5),
            p95_ms: quantile(0.95),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn delays(milliseconds: &[Option<i64>]) -> Delays {
        Delays::new(milliseconds.iter().map(|ms| ms.map(|ms| ms * 1_000_000)))
    }

    #[test]
    fn only_packets_that_both_delivered_are_compared() {
        let ours = delays(&[Some(900), Some(2), None, Some(4), None]);
        let theirs = delays(&[None, Some(10), Some(700), Some(30), None]);
        let found = ours.in_common(&theirs).unwrap();
        assert_eq!(found.map(|d| (d.packets, d.mean_ms)), [(2, 3.0), (2, 20.0)]);
        assert_eq!(ours.in_common(&delays(&[None, None, Some(1)])), None);
        assert_eq!(ours.in_common(&Delays::default()), None);
    }

    #[test]
    fn quantiles_are_interpolated_between_ranks() {
        let found = DelaySummary::of(vec![110.0, 1.0, 10.0, 3.0]).unwrap();
        assert_eq!((found.mean_ms, found.median_ms), (31.0, 6.5));
        assert!((found.p95_ms - 95.0).abs() < 1e-9);
    }
}
