//! What a protocol asks of the base and the host that others do not.

/// What a protocol needs of the base and the host. It pays nothing for the rest.
///
/// Needs are joined with [`and`](Self::and), as in `Needs::ENERGY.and(Needs::LOAD)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs(u32);

impl Needs {
    /// Only what every protocol gets.
    pub const NOTHING: Self = Self(0);
    /// Hellos from every node at all times, not only from those on active routes.
    pub const CONSTANT_HELLOS: Self = Self(1);
    /// Frames meant for other nodes, and whether a packet came in a broadcast.
    pub const OVERHEARING: Self = Self(1 << 1);
    /// The battery among the [`Readings`](super::Readings).
    pub const ENERGY: Self = Self(1 << 2);
    /// Busy time and queue fill among the [`Readings`](super::Readings).
    pub const LOAD: Self = Self(1 << 3);
    /// The signal of each frame heard: [`Event::Heard`](super::Event::Heard), and
    /// [`Readings::signal`](super::Readings::signal).
    pub const SIGNAL: Self = Self(1 << 4);
    /// The link layer's attempts at each unicast: [`Event::Transmitted`](super::Event::Transmitted).
    pub const ATTEMPTS: Self = Self(1 << 5);
    /// The node's own position and velocity among the [`Readings`](super::Readings).
    pub const MOTION: Self = Self(1 << 6);
    /// Packets back after one failure in the link layer, if their flow has by then another
    /// [`next_hop`](super::Protocol::next_hop) or none. They come as
    /// [`Event::Data`](super::Event::Data). Otherwise the base tries the same link again first.
    pub const REROUTING: Self = Self(1 << 7);
    /// No test of a silent next hop where the link layer reports failures. Silence says little
    /// among nodes that [leave hellos out](super::Context::skip_hello).
    pub const SPARSE_HELLOS: Self = Self(1 << 8);

    /// Both these needs and the others.
    #[must_use]
    pub const fn and(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    /// Whether `need` is among these.
    pub const fn has(self, need: Self) -> bool {
        self.0 & need.0 == need.0
    }
}
