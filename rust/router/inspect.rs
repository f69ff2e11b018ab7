//! What the fuzzer, the model checker and the property tests need of a router.

use super::Router;

impl Router {
    /// How full the send buffer is, as a share of `MaxQueueLen`.
    pub fn buffer_fill(&self) -> f64 {
        self.cx.buffer_fill()
    }
}

#[cfg(all(test, feature = "_verification"))]
impl Router {
    /// The node's own sequence number.
    pub const fn seq(&self) -> crate::SeqNum {
        self.cx.seq
    }

    /// Starts a new router's sequence number and IDs somewhere else than at 0.
    pub const fn count_from(&mut self, first: crate::SeqNum) {
        (self.cx.seq, self.cx.first_number) = (first, first);
    }
}
