//! Hello messages, sent while the node is part of an active route (RFC 3561, 6.9).

use std::net::Ipv4Addr;

use fastrand::Rng;

use super::outbox::jitter;
use super::state::Part;
use super::{Config, ms};
use crate::types::{Flow, Instant, SeqNum};
use crate::wire::{Extensions, Rrep};

/// The Hello Interval extension (RFC 3561, 9.1).
const HELLO_INTERVAL: u8 = 1;

/// The hello of the interface with that address.
pub(super) fn hello(
    address: Ipv4Addr,
    seq: SeqNum,
    extensions: Extensions,
    config: &Config,
) -> Rrep {
    let own = Flow {
        source: address,
        destination: address,
    };
    let mut hello = Rrep::new(own, seq, 0, config.hello_lifetime());
    hello.extensions = extensions;
    if config.hello_interval != ms(1000) {
        let millis = u32::try_from(config.hello_interval.as_millis());
        hello
            .extensions
            .push(HELLO_INTERVAL, &millis.unwrap_or(u32::MAX));
    }
    hello
}

#[derive(Debug, Default)]
pub(super) struct Hellos {
    active_until: Instant,
    last_broadcast: Option<Instant>,
    next: Option<Instant>,
    /// What the protocol has added to the hello that is due.
    pub extensions: Extensions,
    /// Whether the protocol wants that one left out.
    pub is_skipped: bool,
}

impl Hellos {
    /// Any broadcast does a hello's job.
    pub const fn note_broadcast(&mut self, now: Instant) {
        self.last_broadcast = Some(now);
    }

    /// Keeps the node sending hellos at least until then.
    pub fn stay_active(&mut self, until: Instant, now: Instant, config: &Config, random: &mut Rng) {
        self.active_until = self.active_until.max(until);
        if config.enable_hello && self.next.is_none() {
            // The nodes of a new route become active together, and must not stay in step.
            self.next = Some(now + jitter(random, config.hello_interval));
        }
    }

    /// Moves on to the next hello. Returns whether one is due now.
    pub fn advance(&mut self, now: Instant, config: &Config, random: &mut Rng) -> bool {
        if self.next.is_none_or(|at| at > now) {
            return false;
        }
        if now >= self.active_until {
            self.next = None;
            return false;
        }
        let after_last = self.last_broadcast.map(|at| at + config.hello_interval);
        let put_off = after_last.filter(|at| *at > now);
        let next = put_off.unwrap_or(now + config.hello_interval);
        self.next = Some(next + jitter(random, config.max_jitter));
        put_off.is_none()
    }
}

impl Part for Hellos {
    fn deadline(&self) -> Option<Instant> {
        self.next
    }

    fn has_forgotten(&self, _: Instant) -> bool {
        true
    }
}
