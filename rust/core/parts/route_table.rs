//! Routes with one next hop each, kept free of loops by sequence numbers.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::route_key::KeysByNeighbour;
use super::{RouteKey, Timers};
use crate::types::{Instant, Neighbour, Route, RouteState, SeqNum};

/// A route that a neighbour advertises.
#[derive(Clone, Copy, Debug)]
pub struct Offer<X = ()> {
    /// The neighbour that advertises it.
    pub next_hop: Neighbour,
    /// Its length, including the hop to that neighbour.
    pub hops: u8,
    /// The destination's sequence number.
    pub seq: SeqNum,
    /// When it expires.
    pub lifetime: Instant,
    /// What the protocol keeps with it, if it is taken.
    pub extra: X,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// Learnt with the stored number, and fit to advertise.
    Advertisable,
    /// The destination was heard directly, but not with a current number.
    Direct,
    Invalid,
}

/// A route in a [`RouteTable`], valid or not.
#[derive(Debug)]
pub struct RouteEntry<X = ()> {
    /// The neighbour that it leads through, or last did.
    pub next_hop: Neighbour,
    /// Its length.
    pub hops: u8,
    /// The destination's sequence number, where one is known.
    pub seq: Option<SeqNum>,
    /// The expiry of a valid route, the deletion of an invalid one (6.11).
    pub lifetime: Instant,
    /// The neighbours that may be sending data along this route.
    pub precursors: BTreeSet<Neighbour>,
    /// What the protocol keeps with the route.
    pub extra: X,
    state: State,
}

impl<X> RouteEntry<X> {
    /// Whether data may take it.
    pub fn is_valid(&self) -> bool {
        self.state != State::Invalid
    }

    /// The number under which this route may be advertised.
    pub fn advertised_seq(&self) -> Option<SeqNum> {
        self.seq.filter(|_| self.state == State::Advertisable)
    }

    /// The entry as a line of the routing table, in `state` if it is valid.
    pub fn route(&self, key: impl RouteKey, state: RouteState) -> Route {
        let (source, destination) = key.ends();
        Route {
            source,
            destination,
            next_hop: self.next_hop,
            hops: self.hops,
            seq: self.seq,
            state: if self.is_valid() {
                state
            } else {
                RouteState::Invalid
            },
            lifetime: self.lifetime,
        }
    }

    fn yields_to(&self, offer: &Offer<X>) -> bool {
        match self.seq {
            Some(seq) if seq == offer.seq => {
                self.state != State::Advertisable || offer.hops < self.hops
            }
            Some(seq) => offer.seq.is_newer_than(seq),
            None => true,
        }
    }
}

/// A route that has become invalid, and who must hear of it.
#[derive(Clone, Debug)]
pub struct Broken<K> {
    /// Its destination or flow.
    pub key: K,
    /// The sequence number for the route error, or 0 if none is known.
    pub seq: SeqNum,
    /// The neighbours that are to get the route error.
    pub precursors: BTreeSet<Neighbour>,
}

/// The routing table of RFC 3561: one next hop for each `K`, which is a destination or a flow. `X`
/// is what the protocol keeps with each route. Section numbers here are the RFC's.
///
/// Along a route, each next hop holds a newer sequence number, or the same number and fewer hops
/// (6.1, 6.2). So a stored number never falls, and it rises whenever a route that others may have
/// learnt from this node becomes invalid.
///
/// It enforces that rule itself, and is therefore no [`NextHopTable`](super::NextHopTable), whose
/// rule is the protocol's. It also gathers its changes until [`take_changes`](Self::take_changes),
/// since one message may change a route twice.
#[derive(Debug)]
pub struct RouteTable<K, X = ()> {
    entries: BTreeMap<K, RouteEntry<X>>,
    valid_by_next_hop: KeysByNeighbour<K>,
    lifetimes: Timers<K>,
    changed: BTreeSet<K>,
    /// Reported entries whose next hop has since been replaced, now marked invalid.
    replaced: BTreeMap<K, RouteEntry<X>>,
    /// Those that the last [`take_changes`](Self::take_changes) lent out.
    lent: BTreeMap<K, RouteEntry<X>>,
    delete_period: Duration,
}

impl<K: Ord + Copy, X> RouteTable<K, X> {
    /// An empty table, which keeps an invalid route for `delete_period` (6.11).
    pub fn new(delete_period: Duration) -> Self {
        Self {
            entries: BTreeMap::new(),
            valid_by_next_hop: KeysByNeighbour::new(),
            lifetimes: Timers::default(),
            changed: BTreeSet::new(),
            replaced: BTreeMap::new(),
            lent: BTreeMap::new(),
            delete_period,
        }
    }

    /// The entry, valid or not.
    pub fn get(&self, key: K) -> Option<&RouteEntry<X>> {
        self.entries.get(&key)
    }

    /// The entry, if it is valid.
    pub fn valid(&self, key: K) -> Option<&RouteEntry<X>> {
        self.get(key).filter(|entry| entry.is_valid())
    }

    /// The last known sequence number.
    pub fn seq(&self, key: K) -> Option<SeqNum> {
        self.get(key)?.seq
    }

    /// All entries, valid or not, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (K, &RouteEntry<X>)> {
        self.entries.iter().map(|(key, entry)| (*key, entry))
    }

    /// The keys of the valid routes through a neighbour.
    pub fn through(&self, next_hop: Neighbour) -> Vec<K> {
        self.valid_by_next_hop.get(next_hop)
    }

    /// Takes the offer if it is fresher, or as fresh and shorter, and returns whether it did (6.2,
    /// 6.7).
    pub fn offer(&mut self, key: K, offer: Offer<X>) -> bool {
        let accepted = self.get(key).is_none_or(|entry| entry.yields_to(&offer));
        if accepted {
            let entry = RouteEntry {
                next_hop: offer.next_hop,
                hops: offer.hops,
                seq: Some(offer.seq),
                lifetime: offer.lifetime,
                precursors: BTreeSet::new(),
                extra: offer.extra,
                state: State::Advertisable,
            };
            self.install(key, entry);
        }
        accepted
    }

    /// Routes straight to a destination that was heard. No loop can pass that hop, so the stored
    /// number stays as it is.
    pub fn offer_direct(&mut self, key: K, neighbour: Neighbour, lifetime: Instant, extra: X) {
        let current = self.valid(key);
        if current.is_some_and(|entry| entry.next_hop == neighbour) {
            return self.refresh(key, lifetime);
        }
        let entry = RouteEntry {
            next_hop: neighbour,
            hops: 1,
            seq: self.seq(key),
            lifetime,
            precursors: BTreeSet::new(),
            extra,
            state: current.map_or(State::Direct, |entry| entry.state),
        };
        self.install(key, entry);
    }

    fn install(&mut self, key: K, mut entry: RouteEntry<X>) {
        let mut old = self.entries.remove(&key);
        let unreported = self.changed.contains(&key);
        let shape =
            |entry: &RouteEntry<X>| (entry.is_valid(), entry.next_hop, entry.hops, entry.seq);
        if old.as_ref().map(shape) != Some(shape(&entry)) {
            self.changed.insert(key);
        }
        if let Some(old) = old.as_mut().filter(|old| old.is_valid()) {
            self.valid_by_next_hop.remove(old.next_hop, key);
            // Those upstream count on the lifetime that they were promised.
            entry.lifetime = entry.lifetime.max(old.lifetime);
            entry.precursors = std::mem::take(&mut old.precursors);
        }
        if let Some(mut old) = old
            && old.next_hop != entry.next_hop
            && (old.is_valid() || unreported)
        {
            old.state = State::Invalid;
            self.replaced.entry(key).or_insert(old);
        }
        entry.precursors.remove(&entry.next_hop);
        self.valid_by_next_hop.insert(entry.next_hop, key);
        self.lifetimes.set(key, entry.lifetime);
        self.entries.insert(key, entry);
    }

    /// The next hop of a valid route, which is kept until then for whoever sent something along it.
    pub fn use_route(
        &mut self,
        key: K,
        sender: Option<Neighbour>,
        until: Instant,
    ) -> Option<Neighbour> {
        let entry = self.entries.get_mut(&key).filter(|e| e.is_valid())?;
        entry.lifetime = entry.lifetime.max(until);
        entry.precursors.extend(sender);
        Some(entry.next_hop)
    }

    /// Keeps a valid route at least until then.
    pub fn refresh(&mut self, key: K, until: Instant) {
        self.prolong(key, true, until);
    }

    /// Puts off the deletion of an invalid route that others may still rely on (6.11).
    pub fn remember(&mut self, key: K, now: Instant) {
        self.prolong(key, false, now + self.delete_period);
    }

    /// The timer is left alone: when it runs out, it finds the later lifetime.
    fn prolong(&mut self, key: K, valid: bool, until: Instant) {
        if let Some(entry) = self.entries.get_mut(&key).filter(|e| e.is_valid() == valid) {
            entry.lifetime = entry.lifetime.max(until);
        }
    }

    /// What the protocol keeps with a route.
    pub fn extra_mut(&mut self, key: K) -> Option<&mut X> {
        self.entries.get_mut(&key).map(|entry| &mut entry.extra)
    }

    /// Notes a neighbour that may send along the route, and must be told when it breaks (6.2).
    pub fn add_precursor(&mut self, key: K, precursor: Neighbour) {
        if let Some(entry) = self.entries.get_mut(&key) {
            entry.precursors.insert(precursor);
        }
    }

    /// Invalidates a valid route (6.11). `reported` is the number in a RERR, which may raise the
    /// stored one but not lower it.
    pub fn invalidate(
        &mut self,
        key: K,
        reported: Option<SeqNum>,
        now: Instant,
    ) -> Option<Broken<K>> {
        let entry = self.entries.get_mut(&key).filter(|e| e.is_valid())?;
        let raised = entry.advertised_seq().map(|seq| seq + 1).or(entry.seq);
        entry.seq = SeqNum::newest_known(raised, reported);
        entry.state = State::Invalid;
        entry.lifetime = entry.lifetime.max(now + self.delete_period);
        let broken = Broken {
            key,
            seq: entry.seq.unwrap_or_default(),
            precursors: std::mem::take(&mut entry.precursors),
        };
        let (next_hop, lifetime) = (entry.next_hop, entry.lifetime);
        self.valid_by_next_hop.remove(next_hop, key);
        self.lifetimes.set(key, lifetime);
        self.changed.insert(key);
        Some(broken)
    }

    /// Invalidates the route if it leads through the sender of a RERR (6.11, case iii).
    pub fn invalidate_reported(
        &mut self,
        key: K,
        seq: SeqNum,
        sender: Neighbour,
        now: Instant,
    ) -> Option<Broken<K>> {
        self.valid(key).filter(|entry| entry.next_hop == sender)?;
        // A sender that knows no number reports 0, which would look newer past the wrap.
        self.invalidate(key, Some(seq).filter(|seq| seq.0 != 0), now)
    }

    /// Invalidates every route through a lost neighbour (6.11, case i).
    pub fn invalidate_through(&mut self, next_hop: Neighbour, now: Instant) -> Vec<Broken<K>> {
        let keys = self.through(next_hop).into_iter();
        keys.filter_map(|key| self.invalidate(key, None, now))
            .collect()
    }

    /// What to tell a neighbour that sent something along a route which is gone (6.11, case ii).
    pub fn missing(&mut self, key: K, sender: Option<Neighbour>, now: Instant) -> Broken<K> {
        self.remember(key, now);
        Broken {
            key,
            seq: self.seq(key).unwrap_or_default(),
            precursors: sender.into_iter().collect(),
        }
    }

    /// Invalidates expired routes and deletes those long invalid.
    pub fn expire(&mut self, now: Instant) {
        while let Some(key) = self.lifetimes.pop_due(now) {
            let lifetime = self.entries[&key].lifetime;
            if lifetime > now {
                self.lifetimes.set(key, lifetime);
            } else if self.invalidate(key, None, now).is_none() {
                self.entries.remove(&key);
            }
        }
    }

    /// When [`expire`](Self::expire) is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.lifetimes.deadline()
    }

    /// The entries whose next hop, length, number or validity changed since the last call. A next
    /// hop that was replaced comes first, as invalid. The protocol passes them to
    /// [`Context::trace_routes`](crate::router::Context::trace_routes) after each event.
    pub fn take_changes(&mut self) -> impl Iterator<Item = (K, &RouteEntry<X>)> {
        let changed = std::mem::take(&mut self.changed).into_iter();
        self.lent = std::mem::take(&mut self.replaced);
        let replaced = self.lent.iter().map(|(key, entry)| (*key, entry));
        replaced.chain(changed.filter_map(|key| Some((key, self.entries.get(&key)?))))
    }
}
