//! The rules for a list of paths under one sequence number. A stored number never falls, and it
//! rises when the last path goes.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use mpaodv_core::parts::{Broken, KeepAliveTimer, NextHopTable, RouteKey};
use mpaodv_core::router::Context;
use mpaodv_core::types::{Instant, Neighbour, Route, SeqNum};

use super::{Entry, Path};

#[derive(Debug)]
pub(crate) struct PathTable<K, X = ()> {
    entries: NextHopTable<K, Entry<X>>,
    /// Zero if spare paths get no keep-alives.
    keep_alive_interval: Duration,
}

impl<K: RouteKey, X: Default> PathTable<K, X> {
    pub fn new(keep_alive_interval: Duration) -> Self {
        Self {
            entries: NextHopTable::default(),
            keep_alive_interval,
        }
    }

    /// The entry, valid or not.
    pub fn get(&self, key: K) -> Option<&Entry<X>> {
        self.entries.get(key)
    }

    /// The entry, if it has a path.
    pub fn valid(&mut self, key: K) -> Option<&mut Entry<X>> {
        let entry = self.entries.get_mut(key);
        entry.filter(|entry| !entry.paths.is_empty())
    }

    pub fn paths(&self, key: K) -> &[Path] {
        self.get(key).map_or(&[], Entry::paths)
    }

    pub fn seq(&self, key: K) -> Option<SeqNum> {
        self.get(key).map(|entry| entry.seq)
    }

    fn update(
        &mut self,
        key: K,
        cx: &mut Context,
        change: impl FnOnce(&mut Entry<X>, &mut Context),
    ) {
        self.entries.update(key, cx, change);
        self.entries.reschedule(key);
    }

    /// Forgets all paths for one with a newer number.
    pub fn replace(&mut self, key: K, seq: SeqNum, mut path: Path, cx: &mut Context) {
        let since = cx.now();
        self.entries.get_or_insert(key, || Entry {
            seq,
            extra: X::default(),
            precursors: BTreeSet::new(),
            paths: Vec::new(),
            former: path,
            since,
            keep_alive: KeepAliveTimer::new(self.keep_alive_interval),
            flows: BTreeMap::new(),
        });
        self.update(key, cx, |entry, _| {
            // Those upstream count on the lifetime that they were promised.
            let promised = entry.paths.iter().map(|old| old.extra.expiry);
            path.extra.expiry = promised.fold(path.extra.expiry, Instant::max);
            (entry.seq, entry.since, entry.extra) = (seq, since, X::default());
            entry.keep_alive.start(since);
            entry.paths = vec![path];
            entry.precursors.remove(&path.neighbour);
        });
    }

    /// Puts one more path at that place in the list. The caller sees to it that it closes no loop.
    pub fn insert(&mut self, key: K, place: usize, path: Path, cx: &mut Context) {
        self.update(key, cx, |entry, _| entry.paths.insert(place, path));
    }

    /// Keeps the path through a neighbour at least until then.
    pub fn refresh(&mut self, key: K, next_hop: Neighbour, until: Instant) {
        if let Some(path) = self.valid(key).and_then(|e| e.path_through(next_hop)) {
            path.extra.expiry = path.extra.expiry.max(until);
        }
    }

    /// Puts off the deletion of an invalid entry that others may still rely on (RFC 3561, 6.11).
    pub fn remember(&mut self, key: K, cx: &Context) {
        if let Some(entry) = self.entries.get_mut(key).filter(|e| e.paths.is_empty()) {
            entry.former.extra.expiry = cx.now() + cx.config().delete_period;
        }
    }

    /// What to tell a neighbour that sent something for which there is no path.
    pub fn missing(&mut self, key: K, sender: Option<Neighbour>, cx: &Context) -> Broken<K> {
        self.remember(key, cx);
        Broken {
            key,
            seq: self.seq(key).unwrap_or_default(),
            precursors: sender.into_iter().collect(),
        }
    }

    /// Deletes the paths through a lost neighbour. Returns the entries that have none left.
    pub fn lose_neighbour(&mut self, lost: Neighbour, cx: &mut Context) -> Vec<Broken<K>> {
        let keys = self.entries.through(lost).into_iter();
        keys.filter_map(|key| self.lose(key, lost, None, cx))
            .collect()
    }

    /// Deletes the path through the sender of a RERR, unless a newer number has overtaken the RERR.
    /// Long after that number came, no RERR is late: its sender has lost track, and has no path.
    pub fn lose_reported(
        &mut self,
        key: K,
        seq: SeqNum,
        sender: Neighbour,
        cx: &mut Context,
    ) -> Option<Broken<K>> {
        let entry = self.get(key)?;
        // A sender that knows no number reports 0.
        let reported = Some(seq).filter(|seq| seq.0 != 0);
        let overtaken = reported.is_some_and(|seq| entry.seq.is_newer_than(seq))
            && cx.now() < entry.since + cx.config().net_traversal_time;
        if overtaken {
            return None;
        }
        self.lose(key, sender, reported, cx)
    }

    /// Deletes one path. The next takes over, and only if there is none is the entry broken.
    pub fn lose(
        &mut self,
        key: K,
        lost: Neighbour,
        reported: Option<SeqNum>,
        cx: &mut Context,
    ) -> Option<Broken<K>> {
        let place = self.paths(key).iter().position(|p| p.neighbour == lost)?;
        self.update(key, cx, |entry, cx| {
            entry.delete(reported, cx, |path| path.neighbour == lost);
        });
        let entry = self.entries.get_mut(key)?;
        let Some(to) = entry.paths.first().map(|path| path.neighbour) else {
            return Some(Broken {
                key,
                seq: entry.seq,
                precursors: std::mem::take(&mut entry.precursors),
            });
        };
        entry.flows.retain(|_, until| *until > cx.now());
        for &flow in entry.flows.keys().filter(|_| place == 0) {
            let from = lost;
            cx.trace_switch_over(flow, from, to);
        }
        None
    }

    /// Deletes expired paths, and entries that have long had none.
    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        let has_expired = |path: &Path| path.extra.expiry <= now;
        self.entries.expire(now, cx, |_, entry, cx| {
            if entry.paths.is_empty() {
                return false;
            }
            if entry.paths.iter().all(has_expired) {
                entry.precursors.clear();
            }
            entry.delete(None, cx, has_expired);
            true
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.entries.deadline()
    }

    pub fn routes(&self) -> Vec<Route> {
        self.entries.routes().collect()
    }
}
