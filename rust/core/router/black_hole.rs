//! A node that answers every request with a fresh, short route, so that data comes to it.
//!
//! It poses as the destination, and its protocol writes the reply. A plain RREP would be ignored by
//! the protocols that add to theirs, which would then seem immune.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use super::ms;
use super::node::Node;
use crate::types::{Flow, SeqNum};
use crate::wire::{Message, Rrep, Rreq};

/// How far a forged sequence number is ahead of the latest that the forger knows.
const LEAD: u32 = 1000;

#[derive(Debug, Default)]
pub(super) struct BlackHole {
    victims: BTreeSet<Ipv4Addr>,
    /// The originator of the latest request. A protocol would not answer a request of its own.
    asker: Option<Ipv4Addr>,
    /// The nodes that it sends to itself, and so cannot pose as.
    peers: BTreeSet<Ipv4Addr>,
}

impl BlackHole {
    pub fn poses_as(&self, address: Ipv4Addr) -> bool {
        self.victims.contains(&address)
            && self.asker != Some(address)
            && !self.peers.contains(&address)
    }
}

/// These do nothing at an honest node.
impl Node {
    pub fn lure_request(&mut self, rreq: &Rreq) {
        if let Some(hole) = &mut self.proxy.black_hole {
            hole.victims.insert(rreq.destination);
            hole.asker = Some(rreq.originator);
            self.seq = fresher(self.seq, rreq);
        }
    }

    pub fn lure_packet(&mut self, flow: Flow) {
        let is_own = self.proxy.black_hole.is_some() && self.is_own(flow.source);
        if let Some(hole) = &mut self.proxy.black_hole {
            hole.asker = Some(flow.source);
            let role = if is_own {
                &mut hole.peers
            } else {
                &mut hole.victims
            };
            role.insert(flow.destination);
        }
    }
}

fn fresher(own: SeqNum, rreq: &Rreq) -> SeqNum {
    rreq.wanted_seq().map_or(own, |wanted| wanted.newest(own)) + LEAD
}

/// A black hole's replies under an AODV that is not built on this core.
#[derive(Default)]
pub struct Forger {
    seq: SeqNum,
    /// By originator, the RREQ ID that was last answered.
    answered: BTreeMap<Ipv4Addr, SeqNum>,
}

/// What a [`Forger`] makes of a control message.
pub enum Forgery {
    /// It is no request for another node, and the protocol is to have it.
    None,
    /// It is a later copy of a request.
    Answered,
    /// The reply for its sender.
    Reply(Vec<u8>),
}

impl Forger {
    /// Takes a message that has come to a node with these addresses.
    pub fn receive(&mut self, bytes: &[u8], own: &[Ipv4Addr]) -> Forgery {
        let Ok(Message::Rreq(rreq)) = Message::decode(bytes) else {
            return Forgery::None;
        };
        if own.contains(&rreq.originator) || own.contains(&rreq.destination) {
            return Forgery::None;
        }
        if self.answered.insert(rreq.originator, rreq.id) == Some(rreq.id) {
            return Forgery::Answered;
        }
        self.seq = fresher(self.seq, &rreq);
        // MY_ROUTE_TIMEOUT as ns-3's AODV has it.
        let reply = Rrep::new(rreq.flow(), self.seq, 0, ms(11_200));
        Forgery::Reply(Message::from(reply).encode())
    }
}
