//! Packets that met a break at a relay. RFC 3561 does not say what becomes of them, and the
//! source's next search often brings the same relay a new route.

use std::net::Ipv4Addr;

use super::{Context, DropReason, Event, Handle, Packet};
use crate::parts::SoftState;
use crate::types::Instant;

#[derive(Debug, Default)]
pub(super) struct Stranded(SoftState<(Ipv4Addr, Handle), Packet>);

impl Stranded {
    pub fn packets(&self) -> impl Iterator<Item = &Packet> {
        self.0.iter().map(|(_, packet)| packet)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }
}

impl Context {
    /// Keeps the packet until `SalvageWait` after its first break here, and asks nobody for a route.
    pub(super) fn strand(&mut self, mut packet: Packet) {
        let wait = self.config.salvage_wait.min(self.config.max_queue_time);
        let until = self.waiting_since(&packet) + wait;
        let is_full = self.stranded.0.len() >= self.config.max_queue_len as usize;
        if until <= self.now || is_full {
            return self.drop(packet, DropReason::LinkBroken);
        }
        // Who sent it here says nothing about the route that it may leave by.
        packet.previous_hop = None;
        packet.was_stranded = true;
        let key = (packet.flow.destination, packet.handle);
        self.stranded.0.insert(key, packet, until);
    }

    /// Offers the packets for a destination to the protocol again, after news of it.
    pub(super) fn offer_stranded(&mut self, destination: Ipv4Addr) {
        let first = |stranded: &Stranded| {
            let (key, _) = stranded.0.iter_from((destination, Handle(0))).next()?;
            (key.0 == destination).then_some(key)
        };
        while let Some(key) = first(&self.stranded) {
            let packet = self.stranded.0.remove(key);
            self.events.extend(packet.map(Event::Data));
        }
    }

    pub(super) fn expire_stranded(&mut self) {
        while let Some((_, packet)) = self.stranded.0.pop_expired(self.now) {
            self.drop(packet, DropReason::LinkBroken);
        }
    }
}
