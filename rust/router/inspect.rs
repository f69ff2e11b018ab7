//! What the fuzzer, the model checker and the property tests need of a router.

use super::Router;

impl Router {
    /// How full the send buffer or the store of stranded packets is, as a share of `MaxQueueLen`.
    pub fn buffer_fill(&self) -> f64 {
        let stranded = self.cx.stranded.packets().count() as f64;
        let most = f64::from(self.cx.config.max_queue_len);
        self.cx.buffer_fill().max(stranded / most)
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
