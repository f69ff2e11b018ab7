//! Broadcasts that wait out their jitter, and the limit on route errors.

use std::collections::VecDeque;
use std::time::Duration;

use super::state::Part;
use super::{Config, Frame, Packet};
use crate::parts::{MOST_ENTRIES, RateLimit};
use crate::types::Instant;

/// A random time up to `longest`.
pub(super) fn jitter(random: &mut fastrand::Rng, longest: Duration) -> Duration {
    let nanos = u64::try_from(longest.as_nanos()).unwrap_or(u64::MAX);
    Duration::from_nanos(random.u64(0..=nanos))
}

#[derive(Debug)]
pub(super) struct Outbox {
    /// With their interfaces, in the order in which they were sent.
    delayed: VecDeque<(Instant, u32, Frame)>,
    rerr_limit: RateLimit,
}

impl Outbox {
    pub fn new(config: &Config) -> Self {
        Self {
            delayed: VecDeque::new(),
            rerr_limit: config.per_second(config.rerr_rate_limit),
        }
    }

    /// Keeps a broadcast until then, and until those before it have left.
    pub fn delay(&mut self, until: Instant, interface: u32, frame: Frame) {
        self.delayed.push_back((until, interface, frame));
    }

    pub fn pop_due(&mut self, now: Instant) -> Option<(u32, Frame)> {
        self.deadline().filter(|at| *at <= now)?;
        let (_, interface, frame) = self.delayed.pop_front()?;
        Some((interface, frame))
    }

    /// Counts a route error, unless it is beyond the rate limit. By the time that it would be
    /// allowed it might be stale, and the next packet for the same destination causes another.
    pub fn admits_rerr(&mut self, now: Instant) -> bool {
        self.rerr_limit.admit(now).is_ok()
    }
}

impl Part for Outbox {
    fn deadline(&self) -> Option<Instant> {
        let (at, ..) = self.delayed.front()?;
        let is_overfull = self.delayed.len() > MOST_ENTRIES;
        Some(if is_overfull { Instant::ZERO } else { *at })
    }

    fn packets(&self) -> Vec<&Packet> {
        let frames = self.delayed.iter();
        frames.filter_map(|(.., frame)| frame.packet()).collect()
    }
}
