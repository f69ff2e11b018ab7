//! Hello messages, sent while the node is part of an active route (RFC 3561, 6.9).

use serde::Serialize;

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
    /// What the protocol has added to the hello that is due.
    extensions: Extensions,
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
    pub(super) fn stay_active(&mut self, until: Instant) {
        self.hellos.active_until = self.hellos.active_until.max(until);
        if self.config.enable_hello && self.hellos.next.is_none() {
            // The nodes of a new route become active together, and must not stay in step.
            self.hellos.next = Some(self.now + self.jitter(self.config.hello_interval));
        }
    }

    /// Returns whether a hello is due.
    pub(super) fn advance_hellos(&mut self) -> bool {
        if self.hellos.next.is_none_or(|at| at > self.now) {
            return false;
        }
        if self.now >= self.hellos.active_until {
            self.hellos.next = None;
            return false;
        }
        let interval = self.config.hello_interval;
        let after_last = self.hellos.last_broadcast.map(|at| at + interval);
        let put_off = after_last.filter(|at| *at > self.now);
        let next = put_off.unwrap_or(self.now + interval);
        self.hellos.next = Some(next + self.jitter(self.config.max_jitter));
        put_off.is_none()
    }

    /// Adds an extension to the hello that is due.
    pub fn add_to_hello(&mut self, kind: u8, value: &impl Serialize) {
        self.hellos.extensions.push(kind, value);
    }

    pub(super) fn broadcast_hello(&mut self) {
        let extensions = std::mem::take(&mut self.hellos.extensions);
        for interface in self.interface_indices() {
            if let Some(hello) = self.hello(interface, extensions.clone()) {
                let bytes = Message::Hello(hello).encode();
                self.emit(
                    Target::Broadcast { interface },
                    Frame::Control { ttl: 1, bytes },
                );
            }
        }
    }

    /// This node's hello on an interface, if it may send one.
    pub(super) fn hello(&self, interface: u32, extensions: Extensions) -> Option<Rrep> {
        let interface = self.interface(interface).filter(|_| !self.is_rebooting())?;
        let own = Flow {
            source: interface.addresses[0],
            destination: interface.addresses[0],
        };
        let mut hello = Rrep::new(own, self.seq, 0, self.config.hello_lifetime());
        hello.extensions = extensions;
        if self.config.hello_interval != ms(1000) {
            let millis = u32::try_from(self.config.hello_interval.as_millis());
            hello
                .extensions
                .push(HELLO_INTERVAL, &millis.unwrap_or(u32::MAX));
        }
        Some(hello)
    }
}
