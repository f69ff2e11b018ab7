//! What is known of a protocol without running it.

use crate::types::Flow;
use crate::wire::{self, Message};

/// A protocol's names, source and messages.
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
    /// For a protocol that is unpublished and adds no messages.
    pub const fn new(name: &'static str, type_name: &'static str, summary: &'static str) -> Self {
        Self {
            name,
            type_name,
            summary,
            citation: "",
            messages: &[],
            shares: &[],
        }
    }

    /// Says where the protocol was published.
    #[must_use]
    pub const fn with_citation(self, citation: &'static str) -> Self {
        Self { citation, ..self }
    }

    /// Lists its [`CustomMessage`](crate::wire::CustomMessage)s. Any other type is malformed.
    #[must_use]
    pub const fn with_messages(self, messages: &'static [(u8, &'static str)]) -> Self {
        Self { messages, ..self }
    }

    /// Lists the ratios of its own figures that results are to show.
    #[must_use]
    pub const fn with_shares(self, shares: &'static [Share]) -> Self {
        Self { shares, ..self }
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

impl Share {
    /// The figure `part` divided by the figure `whole`, under that name.
    pub const fn new(name: &'static str, part: &'static str, whole: &'static str) -> Self {
        Self { name, part, whole }
    }
}

/// What a protocol says of its routes, so that no tool needs to know it by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Claims {
    /// What the routes of a flow do not share. The model checker holds the protocol to it.
    pub disjoint: Option<Disjoint>,
    /// Whether a message makes its sender a key node of a flow, which joins that flow's routes,
    /// or shows that it is none. The replay marks such nodes.
    pub key_node: fn(&Message) -> Option<(Flow, bool)>,
}

impl Claims {
    /// Only what all protocols claim: no loops, and no packet mislaid.
    pub const NONE: Self = Self {
        disjoint: None,
        key_node: |_| None,
    };

    /// That the routes of a flow are disjoint.
    pub const fn disjoint(disjoint: Disjoint) -> Self {
        Self {
            disjoint: Some(disjoint),
            ..Self::NONE
        }
    }

    /// Says which messages show a key node.
    #[must_use]
    pub const fn with_key_nodes(self, key_node: fn(&Message) -> Option<(Flow, bool)>) -> Self {
        Self { key_node, ..self }
    }
}

/// What the routes of a flow do not share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Disjoint {
    /// A relay.
    Nodes,
    /// A link, until the first fault. Relays then switch paths by themselves.
    Links,
}
