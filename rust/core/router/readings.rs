//! What a node measures of itself and of its links. `docs/readings.md` says when there is none.

use std::time::Duration;

use super::{Needs, Sample};
use crate::types::Neighbour;

/// What the node's sensors read now.
///
/// Each method panics unless the protocol's blueprint has the [`Needs`] that it names. A reading
/// that nobody has taken would otherwise pass for an idle channel or a full battery.
#[derive(Clone, Copy, Debug)]
pub struct Readings {
    needs: Needs,
    pub(super) sample: Sample,
}

impl Readings {
    pub(super) fn new(needs: Needs) -> Self {
        let sample = Sample::default();
        Self { needs, sample }
    }

    /// The energy that is left, unless the node has no battery. It needs `ENERGY`.
    #[track_caller]
    pub fn joules(&self) -> Option<f64> {
        self.needing(Needs::ENERGY, "ENERGY").joules
    }

    /// For how long, since the start, the radio has sent, received, sensed a carrier or been held
    /// by the NAV. It needs `LOAD`.
    #[track_caller]
    pub fn busy(&self) -> Duration {
        self.needing(Needs::LOAD, "LOAD").busy
    }

    /// How full the link layer's send queue is, from 0 to 1. It needs `LOAD`.
    #[track_caller]
    pub fn queue_fill(&self) -> f64 {
        self.needing(Needs::LOAD, "LOAD").queue_fill
    }

    /// The signal of the frame that has just brought this event's message or packet. It needs
    /// `SIGNAL`.
    ///
    /// There is none on a wire, in an event that is not about a frame, or for a packet that has
    /// waited. Nor is there within an A-MPDU, which [`Event::Heard`](super::Event::Heard) reports
    /// once it has ended.
    #[track_caller]
    pub fn signal(&self) -> Option<Signal> {
        self.needing(Needs::SIGNAL, "SIGNAL").signal
    }

    /// Where the node is, as x, y and z in metres, unless it has no mobility model. It needs
    /// `MOTION`.
    #[track_caller]
    pub fn position(&self) -> Option<[f64; 3]> {
        self.needing(Needs::MOTION, "MOTION").position
    }

    /// How the node moves along x, y and z, in metres a second, if it has a position. It needs
    /// `MOTION`.
    #[track_caller]
    pub fn velocity(&self) -> Option<[f64; 3]> {
        self.needing(Needs::MOTION, "MOTION").velocity
    }

    #[track_caller]
    fn needing(&self, need: Needs, name: &str) -> &Sample {
        assert!(
            self.needs.has(need),
            "this reading is not taken unless the blueprint has .with_needs(Needs::{name})"
        );
        &self.sample
    }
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
