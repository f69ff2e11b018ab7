//! What a node measures of itself.

use std::time::Duration;

/// The host's sensors as of the current input. It reads only those that the protocol [`Needs`](super::Needs).
#[derive(Clone, Copy, Debug, Default)]
pub struct Readings {
    /// The energy that is left. A node without a battery has no such figure.
    pub joules: Option<f64>,
    /// For how long, since the start, the radio has sent, received, sensed a carrier or been held
    /// by the NAV.
    pub busy: Duration,
    /// How full the link layer's send queue is, from 0 to 1.
    pub queue_fill: f64,
}
