//! What a study needs of the network, and a test does not.

use std::mem;

use mpaodv_core::router::Trace;
use mpaodv_core::types::Instant;

use super::{Network, PacketId, Transmission};

impl Network {
    /// Lets `in_range` decide the links as each frame is sent, and ends the checks meant for tests.
    #[doc(hidden)]
    pub fn serve_study(&mut self, in_range: impl Fn(Instant, usize, usize) -> bool + 'static) {
        self.air.field = Some((self.nodes.len(), Box::new(in_range)));
        self.checked = false;
    }

    /// Lets `motion` give a node's position and velocity whenever its protocol may read them.
    #[doc(hidden)]
    pub fn serve_motion(&mut self, motion: impl Fn(Instant, usize) -> [[f64; 3]; 2] + 'static) {
        self.air.motion = Some(Box::new(motion));
    }

    /// Hands over the frames and traces so far, and forgets them.
    #[doc(hidden)]
    pub fn take_history(&mut self) -> (Vec<Transmission>, Vec<(Instant, usize, Trace)>) {
        (
            mem::take(&mut self.transmissions),
            mem::take(&mut self.traces),
        )
    }

    /// When and where a packet's first copy arrived, or else its last was lost.
    #[doc(hidden)]
    pub fn ended(&self, packet: PacketId) -> Option<(Instant, usize)> {
        let record = &self.ledger[packet.0];
        let destination = record.arrivals.first().and_then(|path| path.last());
        let arrival = record.arrived_at.zip(destination.copied());
        arrival.or(record.lost_at)
    }
}

impl PacketId {
    /// Packets are numbered from 0, in the order of sending.
    #[doc(hidden)]
    pub const fn number(self) -> u32 {
        self.0 as u32
    }
}
