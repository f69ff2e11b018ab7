//! Passing each packet up once, where a protocol lets several copies arrive.

use super::{Context, Packet};
use crate::parts::{DuplicateFilter, SoftState};
use crate::types::{Flow, Instant};

/// A copy may have waited in a buffer, so a flow's latest packets are remembered that long.
const LATEST_PACKETS: usize = 256;

#[derive(Debug, Default)]
pub(crate) struct Arrivals(SoftState<Flow, DuplicateFilter>);

impl Arrivals {
    /// Whether this is the packet's first copy. If so, it is remembered.
    pub fn first_time(&mut self, packet: &Packet, cx: &Context) -> bool {
        let new = || DuplicateFilter::new(cx.config.path_discovery_time, LATEST_PACKETS);
        let mut filter = self.0.remove(packet.flow).unwrap_or_else(new);
        let first = filter.first_time(packet.id, cx.now());
        let until = cx.discovery_until() + cx.config.max_queue_time;
        self.0.insert(packet.flow, filter, until);
        first
    }

    pub fn expire(&mut self, now: Instant) {
        self.0.expire(now);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }
}
