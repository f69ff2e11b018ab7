//! What a node has relayed, so that a copy goes no farther.
//!
//! A sender whose acknowledgements were all lost sends a packet again that has in fact arrived. But
//! a packet may also rightly pass a node twice, when it comes back from a break. The TTL tells the
//! two apart: a packet that has left this node and returned has made at least two more hops.

use super::state::Part;
use super::{Config, Packet};
use crate::parts::Recent;
use crate::types::{DatagramId, Flow, Instant, Neighbour};

#[derive(Debug)]
struct Passage {
    /// As the packet arrived.
    ttl: u8,
    next_hop: Option<Neighbour>,
}

/// An entry is `None` once the packet has been dropped here, so that a copy can take its place.
#[derive(Debug)]
pub(super) struct Relayed(Recent<(Flow, DatagramId), Option<Passage>>);

impl Relayed {
    pub const fn new(config: &Config) -> Self {
        Self(Recent::new(config.path_discovery_time))
    }

    /// Whether an arriving packet may be the only one of its kind. If so, it is remembered.
    pub fn admits(&mut self, packet: &Packet, now: Instant) -> bool {
        let known = self.0.entry((packet.flow, packet.id), now);
        let is_copy = known.as_ref().is_some_and(|earlier| {
            // Two copies that cross on one link must not both die.
            let has_crossed = packet.previous_hop == earlier.next_hop;
            packet.ttl >= earlier.ttl.saturating_sub(u8::from(!has_crossed))
        });
        if !is_copy {
            let (ttl, next_hop) = (packet.ttl, None);
            *known = Some(Passage { ttl, next_hop });
        }
        !is_copy
    }

    pub fn note_forwarded(&mut self, packet: &Packet, next_hop: Neighbour) {
        if let Some(Some(passage)) = self.0.get_mut((packet.flow, packet.id)) {
            passage.next_hop = Some(next_hop);
        }
    }

    pub fn note_dropped(&mut self, packet: &Packet) {
        if let Some(known) = self.0.get_mut((packet.flow, packet.id)) {
            *known = None;
        }
    }

    pub fn expire(&mut self, now: Instant) {
        self.0.expire(now);
    }
}

impl Part for Relayed {
    fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Values;
    use crate::router::Handle;

    fn neighbour(host: u8) -> Neighbour {
        Neighbour {
            address: [10, 0, 0, host].into(),
            interface: 1,
        }
    }

    fn packet(ttl: u8, from: u8) -> Packet {
        let flow = Flow {
            source: neighbour(100).address,
            destination: neighbour(200).address,
        };
        Packet::new(
            Handle(0),
            flow,
            DatagramId::whole(1),
            ttl,
            Some(neighbour(from)),
        )
    }

    /// It has had the packet from node 1 with a TTL of 60, and has sent it to node 2.
    fn relay() -> Relayed {
        let config = Config::new(&Values::defaults(Config::declared())).unwrap();
        let mut relayed = Relayed::new(&config);
        assert!(relayed.admits(&packet(60, 1), Instant::ZERO));
        relayed.note_forwarded(&packet(60, 1), neighbour(2));
        relayed
    }

    #[test]
    fn only_a_packet_that_cannot_have_come_back_is_a_copy() {
        for (case, ttl, from, is_admitted) in [
            ("sent again", 60, 1, false),
            ("by a shorter way", 61, 3, false),
            ("by a way that is one hop longer", 59, 3, false),
            ("crossing", 59, 2, true),
            ("sent back", 58, 2, true),
            ("round a detour", 57, 3, true),
        ] {
            let admitted = relay().admits(&packet(ttl, from), Instant::ZERO);
            assert_eq!(admitted, is_admitted, "{case}");
        }
    }

    #[test]
    fn a_copy_takes_the_place_of_a_packet_that_was_dropped_here() {
        let mut relayed = relay();
        relayed.note_dropped(&packet(60, 1));
        assert!(relayed.admits(&packet(60, 1), Instant::ZERO));
        assert!(!relayed.admits(&packet(60, 1), Instant::ZERO));
    }
}
