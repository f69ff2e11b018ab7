//! How a protocol sends control messages, and how a variant changes those that its parent sends.

use std::collections::BTreeSet;

use serde::Serialize;

use super::rerr::listing;
use super::{Context, Frame, Received, Target};
use crate::parts::{Broken, RouteKey};
use crate::types::Neighbour;
use crate::wire::{Flags, Message, Rerr, Rrep, Rreq};

/// A control message that [`Context::intercept`] has held back.
#[derive(Debug)]
#[must_use = "a message that is not given to Context::send never leaves"]
pub struct Outgoing {
    /// The message, which may still be changed.
    pub message: Message,
    way: Way,
}

#[derive(Debug)]
pub(super) enum Way {
    Unicast(Neighbour),
    Broadcast { ttl: u8 },
    BroadcastAtOnce { ttl: u8 },
    Precursors(BTreeSet<Neighbour>),
}

impl Outgoing {
    /// The neighbour that a unicast is for. A broadcast and a route error have none.
    pub const fn neighbour(&self) -> Option<Neighbour> {
        match self.way {
            Way::Unicast(neighbour) => Some(neighbour),
            _ => None,
        }
    }

    /// The IP TTL of a broadcast.
    pub const fn ttl(&self) -> Option<u8> {
        match self.way {
            Way::Broadcast { ttl } | Way::BroadcastAtOnce { ttl } => Some(ttl),
            _ => None,
        }
    }
}

/// Control messages.
impl Context {
    /// Sends a message to one neighbour.
    pub fn unicast(&mut self, to: Neighbour, message: impl Into<Message>) {
        self.send_by(Way::Unicast(to), message.into());
    }

    /// Sends a message to all neighbours, after a random wait of up to `MaxJitter`.
    pub fn broadcast(&mut self, message: impl Into<Message>, ttl: u8) {
        self.send_by(Way::Broadcast { ttl }, message.into());
    }

    /// As [`broadcast`](Self::broadcast), for a protocol that has waited out the jitter itself.
    pub fn broadcast_at_once(&mut self, message: impl Into<Message>, ttl: u8) {
        self.send_by(Way::BroadcastAtOnce { ttl }, message.into());
    }

    /// Passes a request on, if its TTL allows (RFC 3561, 6.5).
    pub fn rebroadcast(&mut self, rreq: Rreq, received: Received) {
        if received.ttl > 1 {
            self.broadcast(rreq, received.ttl - 1);
        }
    }

    /// Adds an extension to the hello that is due.
    pub fn add_to_hello(&mut self, kind: u8, value: &impl Serialize) {
        self.state.hellos.extensions.push(kind, value);
    }

    /// Leaves out the hello that is due. See [`Needs::SPARSE_HELLOS`](super::Needs::SPARSE_HELLOS).
    pub const fn skip_hello(&mut self) {
        self.state.hellos.is_skipped = true;
    }

    /// Sends a route error for those of the routes that have precursors (RFC 3561, 6.11).
    pub fn report_broken(&mut self, routes: &[Broken<impl RouteKey>]) {
        self.report(routes, Flags::NONE);
    }

    /// As [`report_broken`](Self::report_broken), with flags in the RERR.
    pub fn report(&mut self, routes: &[Broken<impl RouteKey>], flags: Flags) {
        let used = routes.iter().filter(|route| !route.precursors.is_empty());
        for routes in used.collect::<Vec<_>>().chunks(Rerr::MAX_DESTINATIONS) {
            let (rerr, precursors) = listing(routes.iter().copied(), flags);
            self.send_by(Way::Precursors(precursors), Message::Rerr(rerr));
        }
    }

    /// Runs `parent`, and returns the messages that it sends instead of sending them. A variant can
    /// then change each one, and [`send`](Self::send) it or not.
    ///
    /// Packets are not held back, so they leave before these messages. Hellos and RREP-ACKs are the
    /// base's own, and do not come this way.
    pub fn intercept<T>(&mut self, parent: impl FnOnce(&mut Self) -> T) -> (T, Vec<Outgoing>) {
        let outer = self.intercepted.replace(Vec::new());
        let result = parent(self);
        let held = std::mem::replace(&mut self.intercepted, outer);
        (result, held.expect("an inner call restores it"))
    }

    /// Sends a message that was held back, the way that it was meant to go.
    pub fn send(&mut self, outgoing: Outgoing) {
        self.send_by(outgoing.way, outgoing.message);
    }

    pub(super) fn send_by(&mut self, way: Way, message: Message) {
        if let Some(held) = &mut self.intercepted {
            return held.push(Outgoing { message, way });
        }
        match way {
            Way::Unicast(_) | Way::Broadcast { .. } if self.node.is_rebooting(self.now) => {}
            Way::Unicast(to) => self.send_unicast(to, message),
            Way::Broadcast { ttl } | Way::BroadcastAtOnce { ttl } => {
                for interface in self.node.interface_indices() {
                    let frame = Frame::control(&message, ttl);
                    match way {
                        Way::Broadcast { .. } => self.delay(interface, frame),
                        _ => self.emit(Target::Broadcast { interface }, frame),
                    }
                }
                self.state.hellos.note_broadcast(self.now);
            }
            Way::Precursors(precursors) => self.send_rerr(&message, &precursors),
        }
    }

    fn send_unicast(&mut self, to: Neighbour, mut message: Message) {
        let mut ttl = 1;
        if let Message::Rrep(rrep) = &mut message {
            // Without link-layer acknowledgements, only a RREP-ACK shows a two-way link (6.8).
            let ask = self.expect_ack(to);
            rrep.flags = rrep.flags.with(Rrep::ACK_REQUIRED, ask);
            // ns-3's own AODV lowers a reply's TTL at each hop and discards it at 1.
            ttl = self.config.net_diameter;
        }
        if matches!(message, Message::Custom(_)) && !self.node.is_acknowledged(to) {
            // Nothing else would show that a keep-alive, say, went nowhere.
            self.watch(to, self.active_until());
        }
        self.transmit(to, Frame::control(&message, ttl));
    }
}
