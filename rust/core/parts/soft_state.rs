//! Entries that vanish unless they are refreshed.

use std::collections::BTreeMap;

use super::{MOST_ENTRIES, Timers};
use crate::types::Instant;

/// A map whose entries vanish unless they are refreshed. Its owner calls [`expire`](Self::expire)
/// at its [`deadline`](Self::deadline).
///
/// While it has more than 65,536 entries, those that would expire first are due at once.
#[derive(Debug)]
pub struct SoftState<K, V> {
    entries: BTreeMap<K, V>,
    expiry: Timers<K>,
}

/// Keys met lately, for telling a first copy from its duplicates.
pub type Seen<K> = SoftState<K, ()>;

impl<K, V> Default for SoftState<K, V> {
    fn default() -> Self {
        Self {
            entries: BTreeMap::new(),
            expiry: Timers::default(),
        }
    }
}

impl<K: Ord + Copy, V> SoftState<K, V> {
    /// The entry for a key.
    pub fn get(&self, key: K) -> Option<&V> {
        self.entries.get(&key)
    }

    /// The entry, for a change that leaves its expiry as it is.
    pub fn get_mut(&mut self, key: K) -> Option<&mut V> {
        self.entries.get_mut(&key)
    }

    /// Adds or replaces an entry, which expires at `until`.
    pub fn insert(&mut self, key: K, value: V, until: Instant) {
        self.entries.insert(key, value);
        self.expiry.set(key, until);
    }

    /// Keeps an existing entry at least that long.
    pub fn refresh(&mut self, key: K, until: Instant) {
        if self.expiry.get(key).is_some_and(|at| at < until) {
            self.expiry.set(key, until);
        }
    }

    /// The entry, created if need be, and kept at least that long.
    pub fn entry(&mut self, key: K, until: Instant) -> &mut V
    where
        V: Default,
    {
        if self.expiry.get(key).is_none_or(|at| at < until) {
            self.expiry.set(key, until);
        }
        self.entries.entry(key).or_default()
    }

    /// Keeps an entry until it is removed.
    pub fn keep(&mut self, key: K) {
        self.expiry.cancel(key);
    }

    /// Takes an entry out before its time.
    pub fn remove(&mut self, key: K) -> Option<V> {
        self.expiry.cancel(key);
        self.entries.remove(&key)
    }

    /// How many entries it holds.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it holds no entry.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// All entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.entries.iter().map(|(key, value)| (*key, value))
    }

    /// The entries from that key on.
    pub fn iter_from(&self, first: K) -> impl Iterator<Item = (K, &V)> {
        self.entries
            .range(first..)
            .map(|(key, value)| (*key, value))
    }

    /// Takes out an entry whose time is up.
    pub fn pop_expired(&mut self, now: Instant) -> Option<(K, V)> {
        let now = if self.is_overfull() {
            self.expiry.deadline()?
        } else {
            now
        };
        let key = self.expiry.pop_due(now)?;
        self.entries.remove_entry(&key)
    }

    /// Deletes all entries whose time is up.
    pub fn expire(&mut self, now: Instant) {
        while self.pop_expired(now).is_some() {}
    }

    /// When the next entry expires.
    pub fn deadline(&self) -> Option<Instant> {
        let next = self.expiry.deadline()?;
        Some(if self.is_overfull() {
            Instant::ZERO
        } else {
            next
        })
    }

    fn is_overfull(&self) -> bool {
        self.entries.len() > MOST_ENTRIES
    }
}

impl<K: Ord + Copy> Seen<K> {
    /// Whether the key is new. If so, it is remembered.
    pub fn first_time(&mut self, key: K, until: Instant) -> bool {
        let new = self.get(key).is_none();
        if new {
            self.insert(key, (), until);
        }
        new
    }
}
