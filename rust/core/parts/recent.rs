//! A memory of the latest packets, bounded by age and by count.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use crate::types::Instant;

/// The most entries that are kept, however fast they come.
const CAPACITY: usize = 4096;

/// A map that forgets its oldest entries as new ones come, and so needs no timer for each. It holds
/// at most 4,096.
#[derive(Debug)]
pub struct Recent<K, V = bool> {
    memory: Duration,
    entries: BTreeMap<K, V>,
    by_age: VecDeque<(Instant, K)>,
}

impl<K: Ord + Copy, V: Default> Recent<K, V> {
    /// Keeps each entry for at least `memory`, if there is room.
    pub const fn new(memory: Duration) -> Self {
        Self {
            memory,
            entries: BTreeMap::new(),
            by_age: VecDeque::new(),
        }
    }

    /// The entry, unless it has been forgotten. One whose time is up stays until the next call of
    /// [`entry`](Self::entry) or [`expire`](Self::expire).
    pub fn get_mut(&mut self, key: K) -> Option<&mut V> {
        self.entries.get_mut(&key)
    }

    /// The entry, created if need be.
    pub fn entry(&mut self, key: K, now: Instant) -> &mut V {
        self.expire(now);
        if !self.entries.contains_key(&key) {
            if self.by_age.len() == CAPACITY {
                self.forget_oldest();
            }
            self.by_age.push_back((now + self.memory, key));
        }
        self.entries.entry(key).or_default()
    }

    /// Forgets the entries whose time is up.
    pub fn expire(&mut self, now: Instant) {
        while self.by_age.front().is_some_and(|(until, _)| *until <= now) {
            self.forget_oldest();
        }
    }

    /// When [`expire`](Self::expire) will leave it empty.
    pub fn deadline(&self) -> Option<Instant> {
        self.by_age.back().map(|(until, _)| *until)
    }

    fn forget_oldest(&mut self) {
        if let Some((_, key)) = self.by_age.pop_front() {
            self.entries.remove(&key);
        }
    }
}

impl<K: Ord + Copy> Recent<K, bool> {
    /// Whether the key is new. If so, it is remembered.
    pub fn first_time(&mut self, key: K, now: Instant) -> bool {
        !std::mem::replace(self.entry(key, now), true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_bounded_by_age_and_by_count() {
        let second = Duration::from_secs(1);
        let mut recent = Recent::new(second);
        assert!((0..=CAPACITY).all(|key| recent.first_time(key, Instant::ZERO)));
        assert!(!recent.first_time(1, Instant::ZERO));
        assert!(recent.first_time(0, Instant::ZERO));
        assert_eq!(recent.entries.len(), CAPACITY);
        assert!(recent.first_time(9, Instant::ZERO + second));
        assert_eq!(recent.entries.len(), 1);
    }
}
