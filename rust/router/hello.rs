//! Hello messages, sent while the node is part of an active route (RFC 3561, 6.9).

use super::{Context, Frame, Target, ms};
use crate::types::{Flow, Instant};
use crate::wire::{Extensions, Message, Rrep};

/// The Hello Interval extension (9.1).
const HELLO_INTERVAL: u8 = 1;

#[derive(Debug, Default)]
pub(super) struct Hellos {
    active_until: Instant,
    last_broadcast: Option<Instant>,
    next: Option<Instant>,
}

impl Hellos {
    /// Any broadcast does a hello's job.
    pub const fn note_broadcast(&mut self, now: Instant) {
        self.last_broadcast = Some(now);
    }

    pub const fn deadline(&self) -> Option<Instant> {
        self.next
    }
}

impl Context {
    /// Keeps the node sending hellos at least until then. Data does so by itself.
    pub fn stay_active(&mut self, until: Instant) {
        self.hellos.active_until = self.hellos.active_until.max(until);
        if self.config.enable_hello && self.hellos.next.is_none() {
            // The nodes of a new route become active together, and must not stay in step.
            self.hellos.next = Some(self.now + self.jitter(self.config.hello_interval));
        }
    }

    pub(super) fn advance_hellos(&mut self, extensions: impl FnOnce(&Self) -> Extensions) {
        if self.hellos.next.is_none_or(|at| at > self.now) {
            return;
        }
        if self.now >= self.hellos.active_until {
            self.hellos.next = None;
            return;
        }
        let interval = self.config.hello_interval;
        let mut due = self
            .hellos
            .last_broadcast
            .map_or(self.now, |at| at + interval);
        if due <= self.now {
            due = self.now + interval;
            let extensions = extensions(self);
            for interface in self.interface_indices() {
                if let Some(hello) = self.hello(interface, false, extensions.clone()) {
                    self.emit(Target::Broadcast { interface }, hello);
                }
            }
        }
        self.hellos.next = Some(due + self.jitter(self.config.max_jitter));
    }

    /// This node's hello on an interface, if it may send one.
    pub(super) fn hello(
        &self,
        interface: u32,
        ack_required: bool,
        extensions: Extensions,
    ) -> Option<Frame> {
        let interface = self.interface(interface).filter(|_| !self.is_rebooting())?;
        let own = Flow {
            source: interface.addresses[0],
            destination: interface.addresses[0],
        };
        let mut hello = Rrep::new(own, self.seq, 0, self.config.hello_lifetime());
        hello.flags = hello.flags.with(Rrep::ACK_REQUIRED, ack_required);
        hello.extensions = extensions;
        if self.config.hello_interval != ms(1000) {
            let millis = u32::try_from(self.config.hello_interval.as_millis());
            hello
                .extensions
                .push(HELLO_INTERVAL, &millis.unwrap_or(u32::MAX));
        }
        let bytes = Message::Hello(hello).encode();
        Some(Frame::Control { ttl: 1, bytes })
    }
}
