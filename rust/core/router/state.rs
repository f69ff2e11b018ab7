//! All that the base remembers, in parts that each own their state and return decisions.

use super::buffer::Buffer;
use super::delivered::Delivered;
use super::hello::Hellos;
use super::links::Links;
use super::outbox::Outbox;
use super::relayed::Relayed;
use super::search::Searches;
use super::stranded::Stranded;
use super::{Config, Packet};
use crate::types::{Instant, earliest};

/// What the router asks of every part alike.
pub(super) trait Part {
    /// When it next has something to do or to forget.
    fn deadline(&self) -> Option<Instant>;

    /// The packets that wait in it.
    fn packets(&self) -> Vec<&Packet> {
        Vec::new()
    }

    /// Whether it has forgotten all traffic. Hellos, and the neighbours that they show, may go on.
    fn has_forgotten(&self, _now: Instant) -> bool {
        self.deadline().is_none()
    }
}

#[derive(Debug)]
pub(super) struct State {
    pub buffer: Buffer,
    pub stranded: Stranded,
    pub delivered: Delivered,
    pub relayed: Relayed,
    pub searches: Searches,
    pub links: Links,
    pub hellos: Hellos,
    pub outbox: Outbox,
}

impl State {
    pub fn new(config: &Config) -> Self {
        Self {
            buffer: Buffer::new(config),
            stranded: Stranded::new(config),
            delivered: Delivered::new(config),
            relayed: Relayed::new(config),
            searches: Searches::new(config),
            links: Links::new(config),
            hellos: Hellos::default(),
            outbox: Outbox::new(config),
        }
    }

    pub fn parts(&self) -> [&dyn Part; 8] {
        // Without `..`, a new part cannot be left out.
        let Self {
            buffer,
            stranded,
            delivered,
            relayed,
            searches,
            links,
            hellos,
            outbox,
        } = self;
        [
            buffer, stranded, delivered, relayed, searches, links, hellos, outbox,
        ]
    }

    pub fn deadline(&self) -> Option<Instant> {
        earliest(self.parts().map(Part::deadline))
    }
}
