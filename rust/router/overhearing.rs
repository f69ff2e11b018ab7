//! Frames meant for other nodes, and appeals: packets broadcast for any neighbour to take on.

use super::{Context, DatagramId, DropReason, Event, Packet, Router};
use crate::parts::SoftState;
use crate::types::{Flow, Neighbour};
use crate::wire::Message;

/// What a neighbour sent to another node.
#[derive(Debug)]
pub(crate) enum Overheard {
    /// The hop count of a RREP includes the hop to this node.
    Control(Message),
    Data(Flow),
}

/// The originals of the appeals that no neighbour has been heard to answer.
pub(super) type Appeals = SoftState<(Flow, DatagramId), Packet>;

impl Router {
    /// Whether the host must report the frames that it overhears.
    pub const fn overhears(&self) -> bool {
        self.cx.needs.overhearing
    }
}

impl Context {
    /// Sends a packet in a link-layer broadcast, which nobody acknowledges. Unless a neighbour is
    /// soon overheard passing it on, it comes back as [`Event::Data`].
    pub fn appeal(&mut self, packet: Packet) {
        let key = (packet.flow, packet.id);
        if self.appeals.get(key).is_some() {
            return self.drop(packet, DropReason::Duplicate);
        }
        for interface in self.interface_indices() {
            if packet.bound_to.is_none_or(|index| index == interface) {
                let copy = self.copy(&packet);
                self.broadcast_data(copy, interface);
            }
        }
        let wait = self.config.max_jitter + 2 * self.config.node_traversal_time;
        self.appeals.insert(key, packet, self.now + wait);
    }

    pub(super) fn expire_appeals(&mut self) {
        while let Some((_, packet)) = self.appeals.pop_expired(self.now) {
            self.events.push_back(Event::Data(packet));
        }
    }

    /// A malformed message is for its receiver to report.
    pub(super) fn overhear_control(&mut self, from: Neighbour, bytes: &[u8]) {
        if let Ok(mut message) = Message::decode(bytes) {
            if let Message::Rrep(rrep) = &mut message {
                rrep.hop_count = rrep.hop_count.saturating_add(1);
            }
            self.overhear(from, Overheard::Control(message));
        }
    }

    pub(super) fn overhear_data(&mut self, from: Option<Neighbour>, flow: Flow, id: DatagramId) {
        if let Some(original) = self.appeals.remove((flow, id)) {
            self.drop(original, DropReason::Duplicate);
        }
        if let Some(from) = from {
            self.overhear(from, Overheard::Data(flow));
        }
    }

    fn overhear(&mut self, from: Neighbour, what: Overheard) {
        let usable = self.interface(from.interface).is_some() && !self.is_own(from.address);
        if usable && !self.is_rebooting() {
            self.note_heard(from);
            self.events.push_back(Event::Overheard(what, from));
        }
    }
}
