//! Packets that met a break at a relay. RFC 3561 does not say what becomes of them, and the
//! source's next search often brings the same relay a new route.

use std::net::Ipv4Addr;
use std::time::Duration;

use super::state::Part;
use super::{Config, Handle, Packet};
use crate::parts::SoftState;
use crate::types::Instant;

#[derive(Debug)]
pub(super) struct Stranded {
    capacity: usize,
    wait: Duration,
    packets: SoftState<(Ipv4Addr, Handle), Packet>,
}

impl Stranded {
    pub fn new(config: &Config) -> Self {
        Self {
            capacity: config.max_queue_len as usize,
            wait: config.salvage_wait.min(config.max_queue_time),
            packets: SoftState::default(),
        }
    }

    /// Keeps a packet until `SalvageWait` after its first break here. Returns it if that is over,
    /// or if there is no room.
    pub fn keep(&mut self, mut packet: Packet, since: Instant, now: Instant) -> Option<Packet> {
        let until = since + self.wait;
        if until <= now || self.packets.len() >= self.capacity {
            return Some(packet);
        }
        // Who sent it here says nothing about the route that it may leave by.
        packet.previous_hop = None;
        packet.was_stranded = true;
        let key = (packet.flow.destination, packet.handle);
        self.packets.insert(key, packet, until);
        None
    }

    /// Takes out the oldest packet for a destination.
    pub fn pop(&mut self, destination: Ipv4Addr) -> Option<Packet> {
        let first = self.packets.iter_from((destination, Handle(0))).next();
        let (key, _) = first.filter(|(key, _)| key.0 == destination)?;
        self.packets.remove(key)
    }

    pub fn pop_expired(&mut self, now: Instant) -> Option<Packet> {
        self.packets.pop_expired(now).map(|(_, packet)| packet)
    }
}

impl Part for Stranded {
    fn deadline(&self) -> Option<Instant> {
        self.packets.deadline()
    }

    fn packets(&self) -> Vec<&Packet> {
        self.packets.iter().map(|(_, packet)| packet).collect()
    }
}
