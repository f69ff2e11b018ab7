//! The vocabulary shared by every layer: time, sequence numbers, neighbours, flows and routes.

use std::fmt;
use std::net::Ipv4Addr;
use std::ops::{Add, Sub};
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// A point in simulated time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instant(u64);

impl Instant {
    /// The start of the simulation.
    pub const ZERO: Self = Self(0);

    /// The instant `nanos` nanoseconds after the start.
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since the start.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        let nanos = u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX);
        Self(self.0.saturating_add(nanos))
    }
}

impl Sub for Instant {
    type Output = Duration;

    /// Zero when `earlier` is in fact later.
    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

/// The earliest of several optional deadlines.
pub fn earliest(deadlines: impl IntoIterator<Item = Option<Instant>>) -> Option<Instant> {
    deadlines.into_iter().flatten().min()
}

/// A sequence number or RREQ ID. It wraps, so it has no total order (RFC 3561, 6.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct SeqNum(pub u32);

impl SeqNum {
    /// Compares in signed 32-bit arithmetic.
    pub const fn is_newer_than(self, other: Self) -> bool {
        self.0.wrapping_sub(other.0).cast_signed() > 0
    }

    /// The newer of the two.
    pub fn newest(self, other: Self) -> Self {
        if other.is_newer_than(self) {
            other
        } else {
            self
        }
    }

    /// The newer of the two, of those that are known.
    pub fn newest_known(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        a.into_iter().chain(b).reduce(Self::newest)
    }
}

impl Add<u32> for SeqNum {
    type Output = Self;

    fn add(self, steps: u32) -> Self {
        Self(self.0.wrapping_add(steps))
    }
}

impl fmt::Display for SeqNum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A node one hop away. Reached over two interfaces, it is two neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Neighbour {
    /// Its address on the link.
    pub address: Ipv4Addr,
    /// The local interface that reaches it.
    pub interface: u32,
}

/// The traffic from one address to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Flow {
    /// Where it comes from.
    pub source: Ipv4Addr,
    /// Where it goes.
    pub destination: Ipv4Addr,
}

/// What tells a flow's packets, and their fragments, apart. All copies of one share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct DatagramId {
    /// Like IP's identification, but it never wraps and a restart does not reset it.
    pub serial: u64,
    /// Where a fragment begins in its datagram.
    pub start: u16,
    /// Where it ends. The last one reaches to [`Self::END`].
    pub end: u16,
}

impl DatagramId {
    /// The end of a last fragment, whatever its size.
    pub const END: u16 = u16::MAX;

    /// The bytes from `start` to `end` of a datagram.
    pub const fn fragment(serial: u64, start: u16, end: u16) -> Self {
        Self { serial, start, end }
    }

    /// A datagram that is not fragmented.
    pub const fn whole(serial: u64) -> Self {
        Self::fragment(serial, 0, Self::END)
    }
}

impl Flow {
    /// The traffic the other way.
    pub const fn reversed(self) -> Self {
        Self {
            source: self.destination,
            destination: self.source,
        }
    }
}

/// One line of a routing table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// The only source that may use the route, where routes are kept per flow.
    pub source: Option<Ipv4Addr>,
    /// Where the route leads.
    pub destination: Ipv4Addr,
    /// The neighbour that it leads through.
    pub next_hop: Neighbour,
    /// Its length.
    pub hops: u8,
    /// The destination's sequence number, where one is known.
    pub seq: Option<SeqNum>,
    /// Whether it carries data.
    pub state: RouteState,
    /// When a valid route expires, or an invalid one is deleted.
    pub lifetime: Instant,
}

impl Route {
    /// An active route for every source, with no sequence number.
    pub const fn new(
        destination: Ipv4Addr,
        next_hop: Neighbour,
        hops: u8,
        lifetime: Instant,
    ) -> Self {
        Self {
            source: None,
            destination,
            next_hop,
            hops,
            seq: None,
            state: RouteState::Active,
            lifetime,
        }
    }

    /// The same route for one source only, or with `None` for all.
    #[must_use]
    pub fn for_source(self, source: impl Into<Option<Ipv4Addr>>) -> Self {
        let source = source.into();
        Self { source, ..self }
    }

    /// The same route with the destination's sequence number.
    #[must_use]
    pub fn with_seq(self, seq: impl Into<Option<SeqNum>>) -> Self {
        let seq = seq.into();
        Self { seq, ..self }
    }

    /// The same route in another state.
    #[must_use]
    pub const fn in_state(self, state: RouteState) -> Self {
        Self { state, ..self }
    }
}

/// What a [`Route`] is good for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RouteState {
    /// Data takes this route.
    Active,
    /// Held ready for when the active route breaks.
    Spare,
    /// Held by a node beside a route, for packets that a neighbour broadcasts at a break.
    Alternate,
    /// Broken or expired, and kept for its sequence number.
    Invalid,
}

impl RouteState {
    /// The name used in traces and printed tables.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Active => "active",
            Self::Spare => "spare",
            Self::Alternate => "alternate",
            Self::Invalid => "invalid",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequence_numbers_stay_ordered_across_the_wrap() {
        for start in [0, i32::MAX as u32, u32::MAX] {
            let old = SeqNum(start);
            assert!((old + 1).is_newer_than(old));
            assert!(!old.is_newer_than(old + 1));
            assert!(!old.is_newer_than(old));
            assert_eq!(old.newest(old + 5), old + 5);
        }
    }
}
