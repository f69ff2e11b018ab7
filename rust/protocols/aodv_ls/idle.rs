//! The share of the observation window in which the channel was idle (the paper's Ti / Tc).

use std::collections::VecDeque;
use std::time::Duration;

use mpaodv_core::types::Instant;

/// The most samples that are kept of one window.
const SAMPLES: u32 = 32;

#[derive(Debug)]
pub(super) struct IdleShare {
    window: Duration,
    /// The total busy time at some moments. At most the first is older than the window.
    samples: VecDeque<(Instant, Duration)>,
}

impl IdleShare {
    pub fn new(window: Duration) -> Self {
        Self {
            window,
            samples: VecDeque::from([(Instant::ZERO, Duration::ZERO)]),
        }
    }

    /// The share up to `now`, by when the channel has been `busy` that long in all.
    pub fn update(&mut self, now: Instant, busy: Duration) -> f64 {
        let samples = &mut self.samples;
        while samples
            .get(1)
            .is_some_and(|&(at, _)| now - at >= self.window)
        {
            samples.pop_front();
        }
        // The window begins between two samples, where the load is taken to have been even.
        let (first_at, first) = samples[0];
        let (second_at, second) = samples.get(1).copied().unwrap_or((now, busy));
        let outside = (now - first_at).saturating_sub(self.window);
        let share_outside = if outside.is_zero() {
            0.0
        } else {
            outside.div_duration_f64(second_at - first_at)
        };
        let before = first + second.saturating_sub(first).mul_f64(share_outside);

        if samples
            .back()
            .is_some_and(|&(at, _)| now - at > self.window / SAMPLES)
        {
            samples.push_back((now, busy));
        }
        1.0 - busy.saturating_sub(before).div_duration_f64(self.window)
    }
}

#[cfg(test)]
mod tests {
    use mpaodv_core::router::ms;

    use super::*;

    #[test]
    fn only_the_last_window_counts() {
        let mut idle = IdleShare::new(ms(1000));
        for (now, busy, share) in [
            (0, 0, 1.0),
            (500, 100, 0.9),
            (1000, 600, 0.4),
            (1500, 600, 0.5),
            (1750, 600, 0.75),
            (2000, 600, 1.0),
            (12_000, 3600, 0.7),
        ] {
            let found = idle.update(Instant::ZERO + ms(now), ms(busy));
            assert!((found - share).abs() < 1e-9, "{found} at {now} ms");
        }
    }
}
