//! Several next hops for each destination or flow, under a rule that the protocol supplies.

use std::collections::BTreeMap;

use super::route_key::KeysByNeighbour;
use super::{RouteKey, Timers};
use crate::types::{Instant, Neighbour, Route, RouteState};

/// One way on towards a destination.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NextHop<X = ()> {
    /// The neighbour that packets go to.
    pub neighbour: Neighbour,
    /// The distance to the destination, including the hop to that neighbour.
    pub hops: u8,
    /// What the protocol keeps with it, such as a cost or an expiry.
    pub extra: X,
}

impl<X> NextHop<X> {
    /// The way through a neighbour.
    pub const fn new(neighbour: Neighbour, hops: u8, extra: X) -> Self {
        Self {
            neighbour,
            hops,
            extra,
        }
    }

    /// Its line in the routing table. [`Route::with_seq`] adds a sequence number.
    pub fn route(&self, key: impl RouteKey, state: RouteState, lifetime: Instant) -> Route {
        let (source, destination) = key.ends();
        let route = Route::new(destination, self.neighbour, self.hops, lifetime);
        route.for_source(source).in_state(state)
    }
}

/// An entry of a [`NextHopTable`]: the next hops for one key, and whatever else the protocol keeps
/// with them.
pub trait NextHops {
    /// The entry's lines in the routing table, at most one for each neighbour.
    fn routes(&self, key: impl RouteKey) -> Vec<Route>;

    /// When [`NextHopTable::expire`] must next look at the entry. Every entry has such a time, so
    /// that an idle node ends up with none.
    fn deadline(&self) -> Instant;
}

/// A routing table with several next hops for each key.
///
/// The protocol defines the entry `E`, and decides which next hops it admits, which one data takes
/// and what keeps them free of loops. The table does the bookkeeping. It reports each change of
/// routes, from which the metrics are computed, finds the entries that lead through a lost
/// neighbour, and times their expiry. Only [`routes`](Self::routes) visits every entry.
///
/// The methods that change routes take a `trace`. In a protocol that is the
/// [`Context`](crate::router::Context), and in a test it can be a `Vec<Route>`.
///
/// # Example
///
/// This node admits the neighbours that are nearer the destination than itself, and uses the
/// cheapest of them.
///
/// ```
/// # use std::net::Ipv4Addr;
/// # use mpaodv_core::parts::{NextHop, NextHopTable, NextHops, RouteKey};
/// # use mpaodv_core::router::ms;
/// # use mpaodv_core::types::{Instant, Neighbour, Route, RouteState};
/// use RouteState::{Active, Invalid, Spare};
///
/// struct Cost(u32);
///
/// struct Entry {
///     own_hops: u8,
///     /// Cheapest first.
///     next_hops: Vec<NextHop<Cost>>,
///     lifetime: Instant,
/// }
///
/// impl Entry {
///     fn offer(&mut self, offer: NextHop<Cost>) {
///         self.lose(offer.neighbour);
///         if offer.hops <= self.own_hops {
///             self.next_hops.push(offer);
///             self.next_hops.sort_by_key(|hop| hop.extra.0);
///         }
///     }
///
///     fn lose(&mut self, lost: Neighbour) {
///         self.next_hops.retain(|hop| hop.neighbour != lost);
///     }
/// }
///
/// impl NextHops for Entry {
///     fn routes(&self, key: impl RouteKey) -> Vec<Route> {
///         let state = |place| if place == 0 { Active } else { Spare };
///         let hops = self.next_hops.iter().enumerate();
///         hops.map(|(place, hop)| hop.route(key, state(place), self.lifetime)).collect()
///     }
///
///     fn deadline(&self) -> Instant {
///         self.lifetime
///     }
/// }
///
/// let destination = Ipv4Addr::new(10, 0, 0, 9);
/// let [a, b, c] = [1, 2, 3].map(|n| Neighbour { address: [10, 0, 0, n].into(), interface: 1 });
/// let lifetime = Instant::ZERO + ms(3000);
/// let (mut table, mut trace) = (NextHopTable::default(), Vec::new());
///
/// table.get_or_insert(destination, || Entry { own_hops: 3, next_hops: Vec::new(), lifetime });
/// table.update(destination, &mut trace, |entry, _| {
///     entry.offer(NextHop::new(a, 3, Cost(10)));
///     entry.offer(NextHop::new(b, 2, Cost(20)));
///     entry.offer(NextHop::new(c, 4, Cost(5)));
/// });
///
/// // On Event::LinkLost.
/// for key in table.through(a) {
///     table.update(key, &mut trace, |entry, _| entry.lose(a));
/// }
///
/// // On Event::Timeout.
/// let now = table.deadline().unwrap();
/// table.expire(now, &mut trace, |_, entry, _| entry.lifetime > now);
///
/// let changes: Vec<_> = trace.iter().map(|route| (route.next_hop, route.state)).collect();
/// assert_eq!(changes, [(a, Active), (b, Spare), (a, Invalid), (b, Active), (b, Invalid)]);
/// assert_eq!(table.deadline(), None);
/// ```
#[derive(Debug)]
pub struct NextHopTable<K, E> {
    entries: BTreeMap<K, E>,
    by_next_hop: KeysByNeighbour<K>,
    /// Never later than an entry's deadline. One that has moved later is found when this runs out.
    timers: Timers<K>,
}

impl<K: RouteKey, E> Default for NextHopTable<K, E> {
    fn default() -> Self {
        Self {
            entries: BTreeMap::new(),
            by_next_hop: KeysByNeighbour::new(),
            timers: Timers::default(),
        }
    }
}

impl<K: RouteKey, E: NextHops> NextHopTable<K, E> {
    /// The entry for a key.
    pub fn get(&self, key: K) -> Option<&E> {
        self.entries.get(&key)
    }

    /// The entry, for the cheap changes that each packet makes, such as a longer lifetime.
    ///
    /// The table does not see these. So a change of a line's next hop, length, sequence number or
    /// state needs [`update`](Self::update), and so does one that brings the deadline forward.
    pub fn get_mut(&mut self, key: K) -> Option<&mut E> {
        self.entries.get_mut(&key)
    }

    /// As [`get_mut`](Self::get_mut), but a missing entry is first made by `empty`.
    ///
    /// # Panics
    ///
    /// If the new entry has a valid route. Next hops are added with [`update`](Self::update).
    pub fn get_or_insert(&mut self, key: K, empty: impl FnOnce() -> E) -> &mut E {
        self.entries.entry(key).or_insert_with(|| {
            let entry = empty();
            let has_route = entry.routes(key).iter().any(is_valid);
            assert!(!has_route, "a new entry must have no next hop");
            self.timers.set(key, entry.deadline());
            entry
        })
    }

    /// Changes an entry, if there is one, and returns what `change` does.
    ///
    /// The next hops that are gone are then reported to `trace` as invalid. The lines that are new
    /// or differ in more than their lifetime follow, in the entry's order.
    pub fn update<C: Extend<Route>, T>(
        &mut self,
        key: K,
        trace: &mut C,
        change: impl FnOnce(&mut E, &mut C) -> T,
    ) -> Option<T> {
        let entry = self.entries.get_mut(&key)?;
        let old = entry.routes(key);
        let result = change(entry, trace);
        let new = entry.routes(key);
        if self.timers.get(key).is_none_or(|at| entry.deadline() < at) {
            self.timers.set(key, entry.deadline());
        }
        self.report(key, &old, &new, trace);
        Some(result)
    }

    /// Moves an entry's timer to its deadline, after that has been put off.
    ///
    /// This is never necessary. Without it the timer runs out at the old time and is set again,
    /// which for a deadline that each packet moves is the cheaper way.
    pub fn reschedule(&mut self, key: K) {
        if let Some(deadline) = self.get(key).map(E::deadline)
            && self.timers.get(key) != Some(deadline)
        {
            self.timers.set(key, deadline);
        }
    }

    /// Takes an entry out, and reports its next hops as invalid.
    pub fn remove(&mut self, key: K, trace: &mut impl Extend<Route>) -> Option<E> {
        let entry = self.entries.remove(&key)?;
        self.timers.cancel(key);
        self.report(key, &entry.routes(key), &[], trace);
        Some(entry)
    }

    fn report(&mut self, key: K, old: &[Route], new: &[Route], trace: &mut impl Extend<Route>) {
        let shape = |route: &Route| (route.next_hop, route.hops, route.seq, route.state);
        let lost = old
            .iter()
            .filter(|old| is_valid(old) && new.iter().all(|new| new.next_hop != old.next_hop))
            .map(|old| old.in_state(RouteState::Invalid));
        let changed = new
            .iter()
            .filter(|new| old.iter().all(|old| shape(old) != shape(new)));
        trace.extend(lost.chain(changed.copied()).inspect(|route| {
            if is_valid(route) {
                self.by_next_hop.insert(route.next_hop, key);
            } else {
                self.by_next_hop.remove(route.next_hop, key);
            }
        }));
    }

    /// The keys that have a valid route through a neighbour, in order.
    pub fn through(&self, next_hop: Neighbour) -> Vec<K> {
        self.by_next_hop.get(next_hop)
    }

    /// All keys, in order.
    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.entries.keys().copied()
    }

    /// Updates with `keep` each entry whose deadline has come, and removes it unless that returns
    /// true.
    ///
    /// # Panics
    ///
    /// If an entry is kept with its deadline still due, since time could then not advance.
    pub fn expire<C: Extend<Route>>(
        &mut self,
        now: Instant,
        trace: &mut C,
        mut keep: impl FnMut(K, &mut E, &mut C) -> bool,
    ) {
        while let Some(key) = self.timers.pop_due(now) {
            let deadline = self.entries[&key].deadline();
            if deadline > now {
                self.timers.set(key, deadline);
            } else if self.update(key, trace, |entry, trace| keep(key, entry, trace)) == Some(true)
            {
                let is_done = self.entries[&key].deadline() > now;
                assert!(is_done, "an entry that is kept must have a later deadline");
            } else {
                self.remove(key, trace);
            }
        }
    }

    /// When [`expire`](Self::expire) is next due.
    pub fn deadline(&self) -> Option<Instant> {
        self.timers.deadline()
    }

    /// The lines of all entries, for [`Protocol::routes`](crate::router::Protocol::routes).
    pub fn routes(&self) -> impl Iterator<Item = Route> {
        let entries = self.entries.iter();
        entries.flat_map(|(key, entry)| entry.routes(*key))
    }
}

fn is_valid(route: &Route) -> bool {
    route.state != RouteState::Invalid
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use super::*;
    use crate::router::ms;
    use RouteState::{Active, Invalid};

    const KEY: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 9);
    const HOP: NextHop = NextHop::new(
        Neighbour {
            address: Ipv4Addr::new(10, 0, 0, 1),
            interface: 1,
        },
        2,
        (),
    );

    /// One line in that state, until that many milliseconds.
    struct Line(RouteState, u64);

    impl NextHops for Line {
        fn routes(&self, key: impl RouteKey) -> Vec<Route> {
            vec![HOP.route(key, self.0, self.deadline())]
        }

        fn deadline(&self) -> Instant {
            at(self.1)
        }
    }

    fn at(millis: u64) -> Instant {
        Instant::ZERO + ms(millis)
    }

    fn active_until(millis: u64) -> NextHopTable<Ipv4Addr, Line> {
        let mut table = NextHopTable::default();
        table.get_or_insert(KEY, || Line(Invalid, millis));
        table.update(KEY, &mut Vec::new(), |line, _| line.0 = Active);
        table
    }

    #[test]
    fn a_line_that_stays_as_invalid_is_reported_once_and_leads_nowhere() {
        let (mut table, mut trace) = (active_until(10), Vec::new());
        assert_eq!(table.through(HOP.neighbour), [KEY]);
        for _ in 0..2 {
            table.update(KEY, &mut trace, |line, _| line.0 = Invalid);
        }
        assert!(table.through(HOP.neighbour).is_empty());
        table.remove(KEY, &mut trace);
        assert_eq!(trace, [HOP.route(KEY, Invalid, at(10))]);
        assert_eq!(table.deadline(), None);
    }

    #[test]
    fn the_timer_follows_a_deadline_that_moves() {
        let mut table = active_until(10);
        table.get_mut(KEY).unwrap().1 = 20;
        table.expire(at(10), &mut Vec::new(), |_, _, _| false);
        assert_eq!(table.deadline(), Some(at(20)));
        assert_eq!(table.routes().count(), 1);

        table.update(KEY, &mut Vec::new(), |line, _| line.1 = 15);
        assert_eq!(table.deadline(), Some(at(15)));
        table.get_mut(KEY).unwrap().1 = 30;
        table.reschedule(KEY);
        assert_eq!(table.deadline(), Some(at(30)));
    }

    #[test]
    #[should_panic(expected = "later deadline")]
    fn an_entry_that_stays_due_is_no_endless_loop() {
        active_until(10).expire(at(10), &mut Vec::new(), |_, _, _| true);
    }

    #[test]
    #[should_panic(expected = "no next hop")]
    fn a_route_cannot_be_added_unreported() {
        NextHopTable::default().get_or_insert(KEY, || Line(Active, 10));
    }
}
