//! Packets that wait for a route, first in, first out (RFC 3561, 6.3).

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;

use super::{Context, DatagramId, DropReason, Event, Packet};
use crate::parts::{SoftState, Timers};
use crate::types::{Flow, Instant, earliest};

#[derive(Debug, Default)]
pub(super) struct Buffer {
    queues: BTreeMap<Ipv4Addr, VecDeque<Packet>>,
    /// When each destination's oldest packet has waited too long.
    expiry: Timers<Ipv4Addr>,
    len: usize,
    /// When packets first came back, from a lost link or a dead end. The host does not keep that.
    returned: SoftState<(Flow, DatagramId), Instant>,
}

impl Buffer {
    pub fn packets(&self) -> impl Iterator<Item = &Packet> {
        self.queues.values().flatten()
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest([self.expiry.deadline(), self.returned.deadline()])
    }
}

impl Context {
    /// Keeps a packet until its destination is [released](Self::release).
    pub fn hold(&mut self, mut packet: Packet) {
        let since = self.waiting_since(&packet);
        packet.held_since = Some(since);
        if self.is_own(packet.flow.source) {
            // Who sent it back says nothing about the route that it will be released to.
            packet.previous_hop = None;
        }
        let destination = packet.flow.destination;
        let queue = self.buffer.queues.entry(destination).or_default();
        let place = queue.partition_point(|held| held.held_since <= Some(since));
        queue.insert(place, packet);
        self.buffer.len += 1;
        self.time_oldest(destination);

        if self.buffer.len > self.config.max_queue_len as usize {
            // The longest queue pays, so that an unreachable destination cannot crowd out others.
            let longest = self
                .buffer
                .queues
                .iter()
                .max_by_key(|(_, queue)| queue.len());
            let (&victim, _) = longest.expect("the buffer is not empty");
            self.drop_oldest(victim, DropReason::BufferFull);
        }
    }

    /// Where every search succeeds and every route fails, a packet would otherwise never time out.
    pub(super) fn waiting_since(&mut self, packet: &Packet) -> Instant {
        let sent_back = self.is_own(packet.flow.source) && packet.previous_hop.is_some();
        if packet.held_since.is_some() || !(packet.came_back || sent_back) {
            return packet.held_since.unwrap_or(self.now);
        }
        let (key, returned) = ((packet.flow, packet.id), &mut self.buffer.returned);
        let since = returned.get(key).copied().unwrap_or(self.now);
        returned.insert(key, since, self.now + self.config.max_queue_time);
        since
    }

    /// How full the buffer is, from 0 to 1.
    pub fn buffer_fill(&self) -> f64 {
        self.buffer.len as f64 / f64::from(self.config.max_queue_len)
    }

    pub fn holds(&self, destination: Ipv4Addr) -> bool {
        self.buffer.queues.contains_key(&destination)
    }

    /// Offers the packets held for a destination to the protocol again.
    pub fn release(&mut self, destination: Ipv4Addr) {
        let packets = self.take_held(destination);
        self.events.extend(packets.into_iter().map(Event::Data));
    }

    pub(super) fn take_held(&mut self, destination: Ipv4Addr) -> VecDeque<Packet> {
        let queue = self.buffer.queues.remove(&destination).unwrap_or_default();
        self.buffer.len -= queue.len();
        self.buffer.expiry.cancel(destination);
        queue
    }

    pub(super) fn expire_buffer(&mut self) {
        self.buffer.returned.expire(self.now);
        while let Some(destination) = self.buffer.expiry.pop_due(self.now) {
            self.drop_oldest(destination, DropReason::BufferTimeout);
        }
    }

    fn oldest(&self, destination: Ipv4Addr) -> Option<Instant> {
        self.buffer.queues.get(&destination)?.front()?.held_since
    }

    fn drop_oldest(&mut self, destination: Ipv4Addr, reason: DropReason) {
        let queue = self.buffer.queues.get_mut(&destination);
        if let Some(packet) = queue.and_then(VecDeque::pop_front) {
            self.buffer.len -= 1;
            self.time_oldest(destination);
            self.drop(packet, reason);
        }
    }

    fn time_oldest(&mut self, destination: Ipv4Addr) {
        if let Some(since) = self.oldest(destination) {
            self.buffer
                .expiry
                .set(destination, since + self.config.max_queue_time);
        } else {
            self.buffer.expiry.cancel(destination);
            self.buffer.queues.remove(&destination);
        }
    }
}
