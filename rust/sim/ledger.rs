//! What became of each data packet.

use mpaodv_core::router::DropReason;
use mpaodv_core::types::Instant;

/// Names a packet that was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PacketId(pub(super) usize);

/// What became of a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// At least one copy arrived.
    Delivered,
    /// A router holds it, or it is on the air.
    InFlight,
    /// A router dropped the last copy.
    Dropped(DropReason),
    /// The last copy was lost on the air unnoticed, or in a node that restarted.
    Lost,
}

#[derive(Debug)]
pub(super) struct Record {
    /// The path of each copy that arrived.
    pub arrivals: Vec<Vec<usize>>,
    pub arrived_at: Option<Instant>,
    pub copies_under_way: usize,
    /// Those that were dropped because another had come first.
    pub discarded_copies: usize,
    pub last_loss: Fate,
    /// When, and at which node.
    pub lost_at: Option<(Instant, usize)>,
}

impl Record {
    pub const fn new() -> Self {
        Self {
            arrivals: Vec::new(),
            arrived_at: None,
            copies_under_way: 0,
            discarded_copies: 0,
            last_loss: Fate::Lost,
            lost_at: None,
        }
    }

    pub const fn fate(&self) -> Fate {
        match (self.arrivals.is_empty(), self.copies_under_way) {
            (false, _) => Fate::Delivered,
            (true, 0) => self.last_loss,
            (true, _) => Fate::InFlight,
        }
    }
}
