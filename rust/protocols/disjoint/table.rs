//! A routing table with a list of paths for each key. A stored number never falls, and it rises
//! when the last path goes.

use std::collections::btree_map::Entry::Occupied;
use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;
use std::time::Duration;

use mpaodv_core::parts::{Broken, Timers};
use mpaodv_core::router::{Context, Trace};
use mpaodv_core::types::{Flow, Instant, Neighbour, Route, RouteState, SeqNum};

use super::{Entry, Path};

/// What paths are kept by: a destination or a flow.
pub(crate) trait Key: Ord + Copy {
    fn of(flow: Flow) -> Self;

    /// The only source that may use the paths, if there is one, and the destination.
    fn ends(self) -> (Option<Ipv4Addr>, Ipv4Addr);
}

impl Key for Ipv4Addr {
    fn of(flow: Flow) -> Self {
        flow.destination
    }

    fn ends(self) -> (Option<Ipv4Addr>, Ipv4Addr) {
        (None, self)
    }
}

impl Key for Flow {
    fn of(flow: Flow) -> Self {
        flow
    }

    fn ends(self) -> (Option<Ipv4Addr>, Ipv4Addr) {
        (Some(self.source), self.destination)
    }
}

#[derive(Debug)]
pub(crate) struct PathTable<K, X = ()> {
    entries: BTreeMap<K, Entry<X>>,
    by_next_hop: BTreeMap<Neighbour, BTreeSet<K>>,
    /// Never later than an entry's deadline. One that has moved later is found when this runs out.
    timers: Timers<K>,
    /// Zero if spare paths get no keep-alives.
    pub(super) keep_alive_interval: Duration,
}

impl<K: Key, X: Default> PathTable<K, X> {
    pub fn new(keep_alive_interval: Duration) -> Self {
        Self {
            entries: BTreeMap::new(),
            by_next_hop: BTreeMap::new(),
            timers: Timers::default(),
            keep_alive_interval,
        }
    }

    /// The entry, valid or not.
    pub fn get(&self, key: K) -> Option<&Entry<X>> {
        self.entries.get(&key)
    }

    /// The entry, if it has a path.
    pub fn valid(&mut self, key: K) -> Option<&mut Entry<X>> {
        let entry = self.entries.get_mut(&key);
        entry.filter(|entry| !entry.paths.is_empty())
    }

    pub fn paths(&self, key: K) -> &[Path] {
        self.get(key).map_or(&[], Entry::paths)
    }

    pub fn seq(&self, key: K) -> Option<SeqNum> {
        self.get(key).map(|entry| entry.seq)
    }

    /// Makes a change, and reports what it does to the routing table.
    fn edit(&mut self, key: K, cx: &mut Context, change: impl FnOnce(&mut Entry<X>)) {
        if let Some(entry) = self.entries.get_mut(&key) {
            let mut old = entry.views(key.ends());
            old.retain(|route| route.state != RouteState::Invalid);
            change(entry);
            for route in &old {
                if let Occupied(mut keys) = self.by_next_hop.entry(route.next_hop)
                    && keys.get_mut().remove(&key)
                    && keys.get().is_empty()
                {
                    keys.remove();
                }
            }
            for path in &entry.paths {
                self.by_next_hop
                    .entry(path.next_hop)
                    .or_default()
                    .insert(key);
            }
            cx.trace_route_changes(&old, &entry.views(key.ends()));
            self.timers.set(key, entry.deadline());
        }
    }

    /// Forgets all paths for one with a newer number.
    pub fn replace(&mut self, key: K, seq: SeqNum, mut path: Path, cx: &mut Context) {
        let since = cx.now();
        self.entries.entry(key).or_insert_with(|| Entry {
            seq,
            extra: X::default(),
            precursors: BTreeSet::new(),
            paths: Vec::new(),
            former: path,
            since,
            kept_alive: since,
            flows: BTreeMap::new(),
        });
        self.edit(key, cx, |entry| {
            // Those upstream count on the lifetime that they were promised.
            let promised = entry.paths.iter().map(|old| old.expiry);
            path.expiry = promised.fold(path.expiry, Instant::max);
            (entry.seq, entry.since, entry.extra) = (seq, since, X::default());
            entry.kept_alive = since;
            entry.paths = vec![path];
            entry.precursors.remove(&path.next_hop);
        });
    }

    /// Puts one more path at that place in the list. The caller sees to it that it closes no loop.
    pub fn insert(&mut self, key: K, place: usize, path: Path, cx: &mut Context) {
        self.edit(key, cx, |entry| entry.paths.insert(place, path));
    }

    /// Keeps the path through a neighbour at least until then.
    pub fn refresh(&mut self, key: K, next_hop: Neighbour, until: Instant) {
        if let Some(path) = self.valid(key).and_then(|e| e.path_through(next_hop)) {
            path.expiry = path.expiry.max(until);
        }
    }

    /// Puts off the deletion of an invalid entry that others may still rely on (RFC 3561, 6.11).
    pub fn remember(&mut self, key: K, cx: &Context) {
        if let Some(entry) = self.entries.get_mut(&key).filter(|e| e.paths.is_empty()) {
            entry.former.expiry = cx.now() + cx.config.delete_period;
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
        let keys = self.by_next_hop.get(&lost).cloned().unwrap_or_default();
        keys.into_iter()
            .filter_map(|key| self.lose(key, lost, None, cx))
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
            && cx.now() < entry.since + cx.config.net_traversal_time;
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
        let place = self.paths(key).iter().position(|p| p.next_hop == lost)?;
        self.delete(key, reported, cx, |path| path.next_hop == lost);
        let entry = self.entries.get_mut(&key)?;
        let Some(to) = entry.paths.first().map(|path| path.next_hop) else {
            return Some(Broken {
                key,
                seq: entry.seq,
                precursors: std::mem::take(&mut entry.precursors),
            });
        };
        entry.flows.retain(|_, until| *until > cx.now());
        for &flow in entry.flows.keys().filter(|_| place == 0) {
            let from = lost;
            cx.trace(Trace::SwitchOver { flow, from, to });
        }
        None
    }

    fn delete(
        &mut self,
        key: K,
        reported: Option<SeqNum>,
        cx: &mut Context,
        is_gone: impl Fn(&Path) -> bool,
    ) {
        let deletion = cx.now() + cx.config.delete_period;
        self.edit(key, cx, |entry| {
            let first = entry.paths[0];
            entry.paths.retain(|path| !is_gone(path));
            if entry.paths.is_empty() {
                let raised = entry.seq + 1;
                entry.seq = reported.map_or(raised, |reported| raised.newest(reported));
                entry.extra = X::default();
                entry.flows.clear();
                entry.former = Path {
                    expiry: deletion,
                    ..first
                };
            }
        });
    }

    /// Deletes expired paths, and entries that have long had none.
    pub fn expire(&mut self, cx: &mut Context) {
        let now = cx.now();
        while let Some(key) = self.timers.pop_due(now) {
            let entry = self.entries.get_mut(&key).expect("a timer has an entry");
            if entry.deadline() > now {
                self.timers.set(key, entry.deadline());
            } else if entry.paths.is_empty() {
                self.entries.remove(&key);
            } else {
                if entry.paths.iter().all(|path| path.expiry <= now) {
                    entry.precursors.clear();
                }
                self.delete(key, None, cx, |path| path.expiry <= now);
            }
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    pub fn routes(&self) -> Vec<Route> {
        let entries = self.entries.iter();
        entries
            .flat_map(|(key, entry)| entry.views(key.ends()))
            .collect()
    }
}
