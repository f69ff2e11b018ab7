//! When spare routes, which see no data, are next kept alive.

use std::time::Duration;

use crate::types::Instant;

/// Paces the keep-alives of one entry of a [`NextHopTable`](super::NextHopTable).
///
/// Make its [`deadline`](Self::deadline) a part of the entry's, and keep-alives go out by the
/// clock. Or ask [`take_due`](Self::take_due) with each packet, and they end with the data. The
/// usual message is [`KeepAlive`](crate::wire::KeepAlive).
///
/// ```
/// # use mpaodv_core::{parts::KeepAliveTimer, router::ms, types::Instant};
/// let at = |millis| Instant::ZERO + ms(millis);
/// let mut timer = KeepAliveTimer::new(ms(2000));
/// timer.start(at(0));
/// assert!(!timer.take_due(at(1999)));
/// assert!(timer.take_due(at(2000)));
/// assert_eq!(timer.deadline(), None);
///
/// // The routes expire before the next keep-alive.
/// timer.start_capped(at(2000), at(3000));
/// assert_eq!(timer.deadline(), Some(at(3000)));
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct KeepAliveTimer {
    interval: Duration,
    due: Option<Instant>,
}

impl KeepAliveTimer {
    /// A timer that has not been started. An interval of zero, the default, means no keep-alives.
    pub const fn new(interval: Duration) -> Self {
        Self {
            interval,
            due: None,
        }
    }

    /// Makes it due one interval from now.
    pub fn start(&mut self, now: Instant) {
        self.due = (!self.interval.is_zero()).then(|| now + self.interval);
    }

    /// Makes it due one interval from now, or at the routes' `lifetime` if that comes first.
    pub fn start_capped(&mut self, now: Instant, lifetime: Instant) {
        self.start(now);
        self.due = Some(self.due.map_or(lifetime, |due| due.min(lifetime)));
    }

    /// Whether it is due. If so it stops, until it is started again.
    pub fn take_due(&mut self, now: Instant) -> bool {
        self.due.take_if(|due| *due <= now).is_some()
    }

    /// When it is due, if it is running.
    pub const fn deadline(&self) -> Option<Instant> {
        self.due
    }
}
