//! The order that keeps routes free of loops: data goes only to a neighbour with a better label.

use mpaodv_core::types::SeqNum;
use serde::{Deserialize, Serialize};

/// How far apart the ranks along a new path are. The room between is for nodes that join it.
const SPACING: u32 = 1 << 22;

/// A node's place in the order towards one destination. It never gets worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Label {
    /// Only the destination raises it.
    pub seq: SeqNum,
    /// Within one number, lower is better. The destination has 0.
    pub rank: u32,
}

impl Label {
    pub const fn of_destination(seq: SeqNum) -> Self {
        Self { seq, rank: 0 }
    }

    /// Whether it is strictly better. Any label is better than none.
    pub fn precedes(self, other: impl Into<Option<Self>>) -> bool {
        other.into().is_none_or(|other| {
            self.seq.is_newer_than(other.seq) || (self.seq == other.seq && self.rank < other.rank)
        })
    }

    /// The better of two, of those that there are.
    pub fn best(a: Option<Self>, b: Option<Self>) -> Option<Self> {
        a.filter(|a| a.precedes(b)).or(b)
    }

    /// A label after this one, such that `nodes` labels fit between this one and `limit`.
    pub fn next_before(self, limit: Option<Self>, nodes: u8) -> Option<Self> {
        let end = match limit {
            _ if !self.precedes(limit) => return None,
            Some(limit) if limit.seq == self.seq => limit.rank,
            _ => u32::MAX,
        };
        let step = SPACING.min((end - self.rank) / (u32::from(nodes.max(1)) + 1));
        (step > 0).then_some(Self {
            rank: self.rank + step,
            ..self
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn label(seq: u32, rank: u32) -> Label {
        let seq = SeqNum(seq);
        Label { seq, rank }
    }

    #[test]
    fn a_newer_number_outranks_any_rank_even_across_the_wrap() {
        assert!(label(0, 9).precedes(label(u32::MAX, 1)));
        assert!(label(5, 1).precedes(label(5, 2)));
        assert!(!label(5, 2).precedes(label(5, 2)));
    }

    #[test]
    fn new_labels_share_the_gap_until_there_is_none() {
        let near = label(5, 10);
        assert_eq!(near.next_before(None, 1), Some(label(5, 10 + SPACING)));
        assert_eq!(
            near.next_before(Some(label(4, 0)), 9),
            near.next_before(None, 1)
        );
        assert_eq!(near.next_before(Some(label(5, 18)), 1), Some(label(5, 14)));
        assert_eq!(near.next_before(Some(label(5, 18)), 3), Some(label(5, 12)));
        for limit in [label(5, 11), label(5, 10), label(5, 3), label(6, 99)] {
            assert_eq!(near.next_before(Some(limit), 1), None);
        }
        assert_eq!(label(5, u32::MAX).next_before(None, 1), None);
    }
}
