//! What a node measures of itself and of its links. `docs/readings.md` says when there is none.

use std::time::Duration;

use crate::types::Neighbour;

/// What the node's sensors read now. A protocol gets only those that it [`Needs`](super::Needs).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Readings {
    /// The energy that is left. A node without a battery has no such figure.
    pub joules: Option<f64>,
    /// For how long, since the start, the radio has sent, received, sensed a carrier or been held
    /// by the NAV.
    pub busy: Duration,
    /// How full the link layer's send queue is, from 0 to 1.
    pub queue_fill: f64,
    /// The signal of the frame that has just brought this event's message or packet.
    ///
    /// There is none on a wire, in an event that is not about a frame, or for a packet that has
    /// waited. Nor is there within an A-MPDU, which [`Event::Heard`](super::Event::Heard) reports
    /// once it has ended.
    pub signal: Option<Signal>,
    /// Where the node is: x, y and z in metres. A node without a mobility model is nowhere.
    pub position: Option<[f64; 3]>,
    /// How the node moves along x, y and z, in metres a second, if it has a position.
    pub velocity: Option<[f64; 3]>,
}

/// How strongly a radio received one frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// The power of the frame, in dBm.
    pub dbm: f64,
    /// The power of the noise and the interference, in dBm.
    pub noise_dbm: f64,
}

impl Signal {
    /// A frame of that power over that noise.
    pub const fn new(dbm: f64, noise_dbm: f64) -> Self {
        Self { dbm, noise_dbm }
    }

    /// How far the frame stood above the noise and the interference, in dB.
    pub const fn snr_db(self) -> f64 {
        self.dbm - self.noise_dbm
    }
}

/// How the link layer fared with one unicast frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The neighbour that the frame was for.
    pub to: Neighbour,
    /// How often it was tried, which is at least once. An unanswered RTS counts as a try.
    pub attempts: u32,
    /// Whether the last try was acknowledged. A frame can arrive without that.
    pub acknowledged: bool,
}
