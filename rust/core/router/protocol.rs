//! What a protocol's author implements.

use std::fmt::Debug;

use super::{Context, DatagramId, Outcome, Packet, Search, Signal};
use crate::types::{Flow, Instant, Neighbour, Route};
use crate::wire::{Message, WireError};

/// The rules that make one protocol differ from another.
///
/// A variant owns its parent, handles the events that it changes and passes on the rest. The model
/// checker tells states apart by their `Debug` form, so that must leave nothing out.
pub trait Protocol: Debug {
    /// Handles one event. An error means that a received message was malformed.
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError>;

    /// The next hop for a packet of this node's own. The host may be merely looking: if a packet
    /// does leave, [`Event::Sent`] follows. After `None`, a packet comes as [`Event::Data`].
    fn next_hop(&self, flow: Flow) -> Option<Neighbour>;

    /// When [`Event::Timeout`] is due. All state must have one, so that an idle node holds none.
    fn deadline(&self) -> Option<Instant>;

    /// The routing table.
    fn routes(&self) -> Vec<Route>;

    /// The packets that the protocol keeps itself. Any other that it was given must have had its fate.
    fn packets(&self) -> Vec<&Packet> {
        Vec::new()
    }
}

/// What a protocol is told of.
///
/// Later releases may add events. Those will come only to a protocol that declares a need for them.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event {
    /// A control message. The hop count of a RREQ or RREP already includes the hop that it just made.
    Control(Message, Received),
    /// A packet that needs a next hop.
    Data(Packet),
    /// A packet has left by [`Protocol::next_hop`], so that route is in use.
    Sent(Flow),
    /// A packet for this node.
    Arrived(Packet),
    /// A frame for another node. It comes only with [`Needs::OVERHEARING`](super::Needs::OVERHEARING).
    Overheard(Overheard),
    /// The radio has decoded a neighbour's frame, of any kind and for any node. If the frame's
    /// message or packet has a [signal](super::Readings::signal), its event follows this one.
    /// It comes only with [`Needs::SIGNAL`](super::Needs::SIGNAL).
    Heard(Neighbour, Signal),
    /// The link layer is done with a unicast, be it a message or a packet. It comes only with
    /// [`Needs::ATTEMPTS`](super::Needs::ATTEMPTS).
    Transmitted(Outcome),
    /// A link is lost. The packets that were on their way over it follow as [`Event::Data`].
    LinkLost(Neighbour),
    /// A search's plan calls for a request with that TTL.
    RequestDue(Search, u8),
    /// A search's last request went unanswered.
    SearchFailed(Search),
    /// A hello is about to be broadcast, and [`Context::add_to_hello`] can still add to it.
    HelloDue,
    /// The protocol's deadline has come. It fires before any other event at that time.
    Timeout,
}

/// What a neighbour sent to another node.
#[derive(Debug)]
#[non_exhaustive]
pub enum Overheard {
    /// A control message. The hop count of a RREP includes the hop to this node.
    Control(Message, Neighbour),
    /// A packet. Its sender is unknown until one of its control messages has been heard.
    Data(Flow, DatagramId, Option<Neighbour>),
}

/// How a control message came.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Received {
    /// The neighbour that sent it.
    pub from: Neighbour,
    /// Its IP TTL.
    pub ttl: u8,
}
