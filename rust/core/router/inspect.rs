//! What the fuzzer, the model checker and the property tests need of a router.

use super::Router;
use super::state::Part;
use crate::types::SeqNum;

impl Router {
    /// How full the send buffer or the store of stranded packets is, as a share of `MaxQueueLen`.
    pub fn buffer_fill(&self) -> f64 {
        let stranded = self.cx.state.stranded.packets().len() as f64;
        let most = f64::from(self.cx.config.max_queue_len);
        self.cx.buffer_fill().max(stranded / most)
    }

    /// The node's own sequence number.
    pub const fn seq(&self) -> SeqNum {
        self.cx.node.seq
    }

    /// Starts a new router's sequence number and IDs somewhere else than at 0.
    pub const fn count_from(&mut self, first: SeqNum) {
        (self.cx.node.seq, self.cx.node.first_number) = (first, first);
    }
}
