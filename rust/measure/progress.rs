//! How far a simulation has come, judged by the times of its events.

/// Calls a function once for each hundredth of a run that has been simulated.
pub struct Progress {
    step_ns: i64,
    /// When each of the remaining calls is due.
    due_ns: std::ops::Range<i64>,
    announce: fn(),
}

impl Progress {
    pub fn new(end_ns: i64, announce: fn()) -> Self {
        let step_ns = (end_ns / 100).max(1);
        Self {
            step_ns,
            due_ns: step_ns..100 * step_ns,
            announce,
        }
    }

    pub(crate) fn reach(&mut self, time_ns: i64) {
        while !self.due_ns.is_empty() && time_ns >= self.due_ns.start {
            self.due_ns.start += self.step_ns;
            (self.announce)();
        }
    }
}
