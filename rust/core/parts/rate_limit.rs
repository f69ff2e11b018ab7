//! At most so many events in any window of time.

use std::collections::VecDeque;
use std::time::Duration;

use crate::types::Instant;

#[derive(Debug)]
pub(crate) struct RateLimit {
    limit: usize,
    window: Duration,
    recent: VecDeque<Instant>,
}

impl RateLimit {
    pub const fn new(limit: u32, window: Duration) -> Self {
        Self {
            limit: limit as usize,
            window,
            recent: VecDeque::new(),
        }
    }

    /// Counts an event, or says when the next one will be allowed.
    pub fn admit(&mut self, now: Instant) -> Result<(), Instant> {
        while self
            .recent
            .front()
            .is_some_and(|&at| at + self.window <= now)
        {
            self.recent.pop_front();
        }
        match self.recent.front() {
            Some(&oldest) if self.recent.len() >= self.limit => Err(oldest + self.window),
            _ => {
                self.recent.push_back(now);
                Ok(())
            }
        }
    }
}
