//! Sending control messages, with jitter on broadcasts and the limit on route errors.

use std::collections::{BTreeSet, VecDeque};

use super::{Action, Context, Frame, Packet, Received, Target};
use crate::parts::RateLimit;
use crate::types::{Instant, Neighbour};
use crate::wire::{Message, Rerr, Rrep, Rreq};

#[derive(Debug)]
pub(super) struct Outbox {
    /// Broadcasts that wait out their jitter, in the order in which they were sent.
    delayed: VecDeque<(Instant, u32, Frame)>,
    rerr_limit: RateLimit,
}

impl Outbox {
    pub const fn new(rerr_limit: RateLimit) -> Self {
        Self {
            delayed: VecDeque::new(),
            rerr_limit,
        }
    }

    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.delayed.iter().map(|(.., frame)| frame)
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.delayed.front().map(|(at, ..)| *at)
    }
}

impl Context {
    /// Sends a message to one neighbour.
    pub fn unicast(&mut self, to: Neighbour, message: impl Into<Message>) {
        if self.is_rebooting() {
            return;
        }
        let mut message = message.into();
        let mut ttl = 1;
        if let Message::Rrep(rrep) = &mut message {
            // 6.8: without link-layer acknowledgements, only a RREP-ACK shows a two-way link.
            let ask = self.expect_ack(to);
            rrep.flags = rrep.flags.with(Rrep::ACK_REQUIRED, ask);
            // ns-3's own AODV lowers a reply's TTL at each hop and discards it at 1.
            ttl = self.config.net_diameter;
        }
        if matches!(message, Message::Custom(_)) && !self.is_acknowledged(to) {
            // Nothing else would show that a keep-alive, say, went nowhere.
            self.watch(to, self.active_until());
        }
        let bytes = message.encode();
        self.transmit(to, Frame::Control { ttl, bytes });
    }

    /// Sends a message to all neighbours.
    pub fn broadcast(&mut self, message: impl Into<Message>, ttl: u8) {
        if self.is_rebooting() {
            return;
        }
        let bytes = message.into().encode();
        for interface in self.interface_indices() {
            let bytes = bytes.clone();
            self.delay(interface, Frame::Control { ttl, bytes });
        }
        self.hellos.note_broadcast(self.now);
    }

    /// As [`broadcast`](Self::broadcast), for a protocol that has waited out the jitter itself.
    pub fn broadcast_at_once(&mut self, message: impl Into<Message>, ttl: u8) {
        let bytes = message.into().encode();
        for interface in self.interface_indices() {
            let bytes = bytes.clone();
            self.emit(
                Target::Broadcast { interface },
                Frame::Control { ttl, bytes },
            );
        }
        self.hellos.note_broadcast(self.now);
    }

    /// Passes a request on, if its TTL allows (6.5).
    pub fn rebroadcast(&mut self, rreq: Rreq, received: Received) {
        if received.ttl > 1 {
            self.broadcast(rreq, received.ttl - 1);
        }
    }

    /// Sends a route error to its precursors, or to everyone if they are unknown (6.11).
    ///
    /// Beyond the rate limit it is not sent: by then it might be stale, and the next packet for
    /// the same destination causes another.
    pub(super) fn send_rerr(&mut self, rerr: Rerr, precursors: &BTreeSet<Neighbour>) {
        if !self.may_send_rerr() {
            return;
        }
        let bytes = Message::Rerr(rerr).encode();
        for interface in self.interface_indices() {
            let frame = Frame::Control {
                ttl: 1,
                bytes: bytes.clone(),
            };
            let mut here = precursors.iter().filter(|p| p.interface == interface);
            match (here.next(), here.next()) {
                (Some(&only), None) => self.transmit(only, frame),
                (None, _) if !precursors.is_empty() => {}
                _ => self.delay(interface, frame),
            }
        }
    }

    pub(super) fn may_send_rerr(&mut self) -> bool {
        self.outbox.rerr_limit.admit(self.now).is_ok()
    }

    /// Sends a data packet to all neighbours on one interface.
    pub(super) fn broadcast_data(&mut self, packet: Packet, interface: u32) {
        self.delay(interface, Frame::Data(packet));
    }

    pub(super) fn is_rebooting(&self) -> bool {
        self.now < self.quiet_until
    }

    pub(super) fn interface_indices(&self) -> Vec<u32> {
        self.interfaces
            .iter()
            .map(|interface| interface.index)
            .collect()
    }

    fn delay(&mut self, interface: u32, frame: Frame) {
        let at = self.now + self.jitter(self.config.max_jitter);
        self.outbox.delayed.push_back((at, interface, frame));
    }

    pub(super) fn flush_outbox(&mut self) {
        while self.outbox.deadline().is_some_and(|at| at <= self.now) {
            let (_, interface, frame) = self.outbox.delayed.pop_front().expect("it has a deadline");
            match (self.interface(interface), frame) {
                (Some(_), frame) => self.emit(Target::Broadcast { interface }, frame),
                (None, Frame::Data(packet)) => self.drop_unroutable(packet),
                (None, Frame::Control { .. }) => {}
            }
        }
    }

    /// Hands a frame to the host.
    pub(super) fn emit(&mut self, to: Target, frame: Frame) {
        self.actions.push(match frame {
            Frame::Control { ttl, bytes } => Action::SendControl { to, ttl, bytes },
            Frame::Data(packet) => Action::Forward {
                packet: packet.handle,
                to,
            },
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Values;
    use crate::router::{Config, Interface, Needs};

    #[test]
    fn s6_14_an_error_leaves_only_by_interfaces_with_precursors() {
        let config = Config::new(&Values::defaults(Config::declared())).unwrap();
        let mut cx = Context::new(config, Needs::NOTHING, 1);
        let address = |interface: u32, host| [10, 0, interface as u8, host].into();
        cx.interfaces = Vec::from([1, 2, 3].map(|index| Interface {
            index,
            addresses: vec![address(index, 1)],
            acknowledged: true,
        }));
        let precursors = [(1, 2), (3, 2), (3, 3)].map(|(interface, host)| Neighbour {
            address: address(interface, host),
            interface,
        });
        cx.send_rerr(Rerr::default(), &precursors.into());
        cx.now = cx.now + cx.config.max_jitter;
        cx.flush_outbox();

        let targets = cx.actions.iter().map(|action| match action {
            Action::SendControl { to, .. } => *to,
            other => panic!("{other:?}"),
        });
        let due = [
            Target::Neighbour(precursors[0]),
            Target::Broadcast { interface: 3 },
        ];
        assert_eq!(targets.collect::<Vec<_>>(), due);
    }
}
