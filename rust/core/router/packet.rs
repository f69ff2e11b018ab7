//! Data packets, as much of them as routing needs. The bytes stay with the host.

use crate::types::{DatagramId, Flow, Instant, Neighbour};

/// The host's name for a packet. The host counts up from 0, the router down from the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Handle(pub u64);

/// A packet in a router's care. It cannot be cloned, and leaves only through the
/// [`Context`](super::Context): forwarded, delivered, held or dropped with a reason.
#[derive(Debug)]
#[must_use = "a packet must be forwarded, delivered, held or dropped"]
#[non_exhaustive]
pub struct Packet {
    pub(super) handle: Handle,
    /// Its source and destination.
    pub flow: Flow,
    /// What it shares with its copies, and with no other packet of the flow.
    pub id: DatagramId,
    pub(super) ttl: u8,
    /// Unknown for the node's own packets and for those that the link layer returned.
    pub previous_hop: Option<Neighbour>,
    /// Whether it came in a link-layer broadcast. Only a router that overhears is told.
    pub in_broadcast: bool,
    /// The only interface that the sending socket allows.
    pub bound_to: Option<u32>,
    /// The lost next hop that this packet was on its way to.
    pub failed_hop: Option<Neighbour>,
    /// Whether another copy may arrive, so that dropping this one does not show a loss.
    pub has_copies: bool,
    /// Whether it has since waited at this relay for a new route.
    pub was_stranded: bool,
    pub(super) held_since: Option<Instant>,
    /// Whether a lost link returned it. A protocol may clear `failed_hop`, but not this.
    pub(super) came_back: bool,
}

impl Packet {
    #[doc(hidden)]
    pub const fn new(
        handle: Handle,
        flow: Flow,
        id: DatagramId,
        ttl: u8,
        previous_hop: Option<Neighbour>,
    ) -> Self {
        Self {
            handle,
            flow,
            id,
            ttl,
            previous_hop,
            in_broadcast: false,
            bound_to: None,
            failed_hop: None,
            has_copies: false,
            was_stranded: false,
            held_since: None,
            came_back: false,
        }
    }

    pub(super) fn may_leave_by(&self, interface: u32) -> bool {
        self.bound_to.is_none_or(|index| index == interface)
    }
}

/// Why a router dropped a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum DropReason {
    /// A relay got the packet but has no route for it.
    NoRoute,
    /// The next hop was lost while the packet was on its way there, and there is no other.
    LinkBroken,
    /// No reply came to a search: the destination is cut off, absent or beyond `NetDiameter`.
    DiscoveryFailed,
    /// More than `MaxQueueLen` packets were waiting for routes.
    BufferFull,
    /// The packet waited `MaxQueueTime` for a route.
    BufferTimeout,
    /// Another copy came first.
    Duplicate,
    /// The route leaves by another device than the one that the socket is bound to.
    WrongDevice,
    /// The packet's IP TTL ran out.
    TtlExpired,
    /// The packet came to a relay by an interface that has IP forwarding off.
    ForwardingOff,
}

impl DropReason {
    /// Every reason.
    #[doc(hidden)]
    pub const ALL: [Self; 9] = [
        Self::NoRoute,
        Self::LinkBroken,
        Self::DiscoveryFailed,
        Self::BufferFull,
        Self::BufferTimeout,
        Self::Duplicate,
        Self::WrongDevice,
        Self::TtlExpired,
        Self::ForwardingOff,
    ];

    /// The name used in traces and results.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no-route",
            Self::LinkBroken => "link-broken",
            Self::DiscoveryFailed => "discovery-failed",
            Self::BufferFull => "buffer-full",
            Self::BufferTimeout => "buffer-timeout",
            Self::Duplicate => "duplicate",
            Self::WrongDevice => "wrong-device",
            Self::TtlExpired => "ttl-expired",
            Self::ForwardingOff => "forwarding-off",
        }
    }
}
