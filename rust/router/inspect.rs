//! What the fuzzer and the model checker see of a router beyond its table.

use super::Router;

impl Router {
    /// How full the send buffer is, as a share of `MaxQueueLen`.
    pub fn buffer_fill(&self) -> f64 {
        self.cx.buffer_fill()
    }
}
