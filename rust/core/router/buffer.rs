//! Packets that wait for a route, first in, first out (RFC 3561, 6.3).

use std::collections::{BTreeMap, VecDeque};
use std::net::Ipv4Addr;
use std::time::Duration;

use super::state::Part;
use super::{Config, DatagramId, Packet};
use crate::parts::{SoftState, Timers};
use crate::types::{Flow, Instant, earliest};

#[derive(Debug)]
pub(super) struct Buffer {
    capacity: usize,
    longest_wait: Duration,
    queues: BTreeMap<Ipv4Addr, VecDeque<Packet>>,
    /// When each destination's oldest packet has waited too long.
    expiry: Timers<Ipv4Addr>,
    len: usize,
    /// When packets first came back, from a lost link or a dead end. The host does not keep that.
    returned: SoftState<(Flow, DatagramId), Instant>,
}

impl Buffer {
    pub fn new(config: &Config) -> Self {
        Self {
            capacity: config.max_queue_len as usize,
            longest_wait: config.max_queue_time,
            queues: BTreeMap::new(),
            expiry: Timers::default(),
            len: 0,
            returned: SoftState::default(),
        }
    }

    /// Adds a packet that has waited since then. Returns the one that makes room for it, if any must.
    pub fn push(&mut self, mut packet: Packet, since: Instant) -> Option<Packet> {
        packet.held_since = Some(since);
        let destination = packet.flow.destination;
        let queue = self.queues.entry(destination).or_default();
        let place = queue.partition_point(|held| held.held_since <= Some(since));
        queue.insert(place, packet);
        self.len += 1;
        self.time_oldest(destination);
        if self.len <= self.capacity {
            return None;
        }
        // The longest queue pays, so that an unreachable destination cannot crowd out others.
        let (&longest, _) = self.queues.iter().max_by_key(|(_, queue)| queue.len())?;
        self.pop_oldest(longest)
    }

    /// When a packet began to wait, which for one that keeps coming back is its first return. Where
    /// every search succeeds and every route fails, it would otherwise never time out.
    pub fn waiting_since(&mut self, packet: &Packet, is_own: bool, now: Instant) -> Instant {
        let sent_back = is_own && packet.previous_hop.is_some();
        if packet.held_since.is_some() || !(packet.came_back || sent_back) {
            return packet.held_since.unwrap_or(now);
        }
        let key = (packet.flow, packet.id);
        let since = self.returned.get(key).copied().unwrap_or(now);
        self.returned.insert(key, since, now + self.longest_wait);
        since
    }

    /// From 0 to 1.
    pub fn fill(&self) -> f64 {
        self.len as f64 / self.capacity as f64
    }

    pub fn holds(&self, destination: Ipv4Addr) -> bool {
        self.queues.contains_key(&destination)
    }

    pub fn take(&mut self, destination: Ipv4Addr) -> VecDeque<Packet> {
        let queue = self.queues.remove(&destination).unwrap_or_default();
        self.len -= queue.len();
        self.expiry.cancel(destination);
        queue
    }

    /// Takes out a packet that has waited too long.
    pub fn pop_expired(&mut self, now: Instant) -> Option<Packet> {
        self.returned.expire(now);
        let destination = self.expiry.pop_due(now)?;
        self.pop_oldest(destination)
    }

    fn pop_oldest(&mut self, destination: Ipv4Addr) -> Option<Packet> {
        let packet = self.queues.get_mut(&destination)?.pop_front()?;
        self.len -= 1;
        self.time_oldest(destination);
        Some(packet)
    }

    fn time_oldest(&mut self, destination: Ipv4Addr) {
        let oldest = self.queues.get(&destination).and_then(VecDeque::front);
        if let Some(since) = oldest.and_then(|packet| packet.held_since) {
            self.expiry.set(destination, since + self.longest_wait);
        } else {
            self.expiry.cancel(destination);
            self.queues.remove(&destination);
        }
    }
}

impl Part for Buffer {
    fn deadline(&self) -> Option<Instant> {
        earliest([self.expiry.deadline(), self.returned.deadline()])
    }

    fn packets(&self) -> Vec<&Packet> {
        self.queues.values().flatten().collect()
    }
}
