//! What a protocol's author implements.

use std::fmt::Debug;

use super::{Config, Context, DatagramId, Packet, Search};
use crate::params::{Param, Values};
use crate::types::{Flow, Instant, Neighbour, Route};
use crate::wire::{self, Message, WireError};

/// The rules that make one protocol differ from another.
///
/// A variant owns its parent, handles the events that it changes and passes on the rest. The model
/// checker tells states apart by their `Debug` form, so that must leave nothing out.
pub(crate) trait Protocol: Debug {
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

#[derive(Debug)]
pub(crate) enum Event {
    /// The hop count of a RREQ or RREP already includes the hop that it just made.
    Control(Message, Received),
    /// A packet that needs a next hop.
    Data(Packet),
    /// A packet has left by [`Protocol::next_hop`], so that route is in use.
    Sent(Flow),
    /// A packet for this node.
    Arrived(Packet),
    /// It comes only with [`Needs::overhearing`].
    Overheard(Overheard),
    /// The packets that were on their way to this neighbour follow as [`Event::Data`].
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
pub(crate) enum Overheard {
    /// The hop count of a RREP includes the hop to this node.
    Control(Message, Neighbour),
    /// The sender is unknown until one of its control messages has been heard.
    Data(Flow, DatagramId, Option<Neighbour>),
}

/// How a control message came.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Received {
    pub from: Neighbour,
    pub ttl: u8,
}

/// What is known of a protocol without running it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Info {
    /// Its name on the command line, such as `mp-aodv`.
    pub name: &'static str,
    /// Its ns-3 `TypeId`, after `ns3::mpaodv::`.
    pub type_name: &'static str,
    /// Its idea, in a line.
    pub summary: &'static str,
    /// Where it was published. It is empty if it was not.
    pub citation: &'static str,
    /// The type byte and name of each message that it adds to RFC 3561's.
    pub messages: &'static [(u8, &'static str)],
    /// Ratios of its own figures that results show.
    pub shares: &'static [Share],
}

impl Info {
    /// For a protocol that adds no messages. One that does changes this with `..`.
    pub(crate) const fn new(
        name: &'static str,
        type_name: &'static str,
        summary: &'static str,
    ) -> Self {
        Self {
            name,
            type_name,
            summary,
            citation: "",
            messages: &[],
            shares: &[],
        }
    }

    /// The name of a control message, such as `RREQ`, or `OTHER` for an unknown one.
    pub fn kind_of(&self, bytes: &[u8]) -> &'static str {
        let own = self
            .messages
            .iter()
            .find(|(kind, _)| Some(kind) == bytes.first());
        own.map_or_else(|| wire::kind(bytes), |(_, name)| name)
    }
}

/// One of a protocol's figures divided by another.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Share {
    /// The ratio's name.
    pub name: &'static str,
    /// The figure above the line.
    pub part: &'static str,
    /// The figure below it.
    pub whole: &'static str,
}

/// All that the registry needs to offer a protocol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blueprint {
    pub info: Info,
    pub needs: Needs,
    pub claims: Claims,
    /// Its parameters beyond those of [`Config`].
    pub params: fn() -> Vec<Param>,
    pub build: fn(&Config, &Values) -> Box<dyn Protocol>,
}

/// What a protocol needs of the base and the host that others do not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Needs {
    /// Hellos from every node at all times, not only from those on active routes.
    pub constant_hellos: bool,
    /// Frames meant for other nodes, and whether a packet came in a broadcast.
    pub overhearing: bool,
    /// The battery among the [`Readings`](super::Readings).
    pub energy: bool,
    /// Busy time and queue fill among the [`Readings`](super::Readings).
    pub load: bool,
}

impl Needs {
    pub const NOTHING: Self = Self {
        constant_hellos: false,
        overhearing: false,
        energy: false,
        load: false,
    };
}

/// What a protocol says of its routes, so that no tool needs to know it by name.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(all(test, feature = "_verification")),
    allow(dead_code, reason = "tools read it")
)]
pub(crate) struct Claims {
    /// What the routes of a flow do not share. The model checker holds the protocol to it.
    pub disjoint: Option<Disjoint>,
    /// Whether a message makes its sender a key node of a flow, which joins that flow's routes,
    /// or shows that it is none. The replay marks such nodes.
    pub key_node: fn(&Message) -> Option<(Flow, bool)>,
}

impl Claims {
    pub const NONE: Self = Self {
        disjoint: None,
        key_node: |_| None,
    };

    pub const fn disjoint(disjoint: Disjoint) -> Self {
        Self {
            disjoint: Some(disjoint),
            ..Self::NONE
        }
    }
}

/// What the routes of a flow do not share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Disjoint {
    /// A relay.
    Nodes,
    /// A link, until the first fault. Relays then switch paths by themselves.
    Links,
}
