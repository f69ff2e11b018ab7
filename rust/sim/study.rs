//! What a study needs of the network, and a test does not.

use std::mem;

use super::{Network, PacketId, Transmission};
use crate::router::Trace;
use crate::types::Instant;

impl Network {
    /// Lets `in_range` decide the links as each frame is sent, and ends the checks meant for tests.
    pub(crate) fn serve_study(
        &mut self,
        in_range: impl Fn(Instant, usize, usize) -> bool + 'static,
    ) {
        self.air.field = Some((self.nodes.len(), Box::new(in_range)));
        self.checked = false;
    }

    /// Hands over the frames and traces so far, and forgets them.
    pub(crate) fn take_history(&mut self) -> (Vec<Transmission>, Vec<(Instant, usize, Trace)>) {
        (
            mem::take(&mut self.transmissions),
            mem::take(&mut self.traces),
        )
    }

    /// When and where a packet's first copy arrived, or else its last was lost.
    pub(crate) fn ended(&self, packet: PacketId) -> Option<(Instant, usize)> {
        let record = &self.ledger[packet.0];
        let destination = record.arrivals.first().and_then(|path| path.last());
        let arrival = record.arrived_at.zip(destination.copied());
        arrival.or(record.lost_at)
    }
}

impl PacketId {
    /// Packets are numbered from 0, in the order of sending.
    pub(crate) const fn number(self) -> u32 {
        self.0 as u32
    }
}
