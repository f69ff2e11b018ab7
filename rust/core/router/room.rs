//! Whether a node has room for what another message would teach it.
//!
//! Forgetting a route early could close a loop, whereas every protocol copes with a lost message.
//! So a node whose tables are full ignores messages until some entries have expired.

use std::time::Duration;

use crate::parts::MOST_ENTRIES;
use crate::types::Instant;

/// Counting visits every entry, so it is done once in so many messages.
const MESSAGES_BETWEEN_COUNTS: u32 = 1024;
/// A full node counts at least this often.
const BETWEEN_COUNTS: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub(super) struct Room {
    messages: u32,
    /// When to count again, if the tables were full.
    full_until: Option<Instant>,
}

impl Room {
    /// Whether to take one more message. `entries` counts the largest table.
    pub fn admits(&mut self, now: Instant, entries: impl FnOnce() -> usize) -> bool {
        self.messages += 1;
        let is_due = match self.full_until {
            Some(until) => until <= now,
            None => self.messages >= MESSAGES_BETWEEN_COUNTS,
        };
        if is_due {
            self.full_until = (entries() >= MOST_ENTRIES).then(|| now + BETWEEN_COUNTS);
        }
        if is_due || self.full_until.is_some() {
            self.messages = 0;
        }
        self.full_until.is_none()
    }
}
