//! What passes between a router and its host, which is ns-3 or the in-memory network.

#![allow(missing_docs, reason = "only our hosts see this")]

use std::net::Ipv4Addr;
use std::time::Duration;

use super::{DatagramId, DropReason, Handle, Packet, Signal, Trace};
use crate::types::{Flow, Instant, Neighbour};
use crate::wire;

/// An interface that is up and has an address.
#[derive(Clone, Debug)]
pub struct Interface {
    pub index: u32,
    /// Control messages leave from the first.
    pub addresses: Vec<Ipv4Addr>,
    /// Whether the link layer reports the fate of each unicast, as 802.11 does.
    pub acknowledged: bool,
}

/// A range of addresses that a gateway knows of.
#[derive(Clone, Copy, Debug)]
pub struct Network {
    pub address: Ipv4Addr,
    pub prefix_length: u8,
    /// Whether it lies behind the gateway. Otherwise it is a part of the ad hoc network.
    pub is_behind: bool,
}

/// What a node's sensors read, as [`Readings`](super::Readings) describes it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    pub joules: Option<f64>,
    pub busy: Duration,
    pub queue_fill: f64,
    pub signal: Option<Signal>,
    pub position: Option<[f64; 3]>,
    pub velocity: Option<[f64; 3]>,
}

/// Something to send over one link.
#[derive(Debug)]
pub enum Frame {
    Control { ttl: u8, bytes: Vec<u8> },
    Data(Packet),
}

impl Frame {
    pub(super) fn control(message: &wire::Message, ttl: u8) -> Self {
        let bytes = message.encode();
        Self::Control { ttl, bytes }
    }

    /// The name of an RFC 3561 message.
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Control { bytes, .. } => wire::kind(bytes),
            Self::Data(_) => "DATA",
        }
    }

    pub(super) const fn packet(&self) -> Option<&Packet> {
        match self {
            Self::Control { .. } => None,
            Self::Data(packet) => Some(packet),
        }
    }
}

/// Who gets a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Neighbour(Neighbour),
    Broadcast { interface: u32 },
}

#[derive(Debug)]
pub enum Input {
    /// The interfaces as they are now.
    Interfaces(Vec<Interface>),
    /// A datagram on UDP port 654, with its IP TTL.
    Control {
        from: Neighbour,
        ttl: u8,
        bytes: Vec<u8>,
    },
    /// A packet of this node's is leaving for the neighbour that
    /// [`Router::next_hop`](super::Router::next_hop) has just named.
    Sent(Flow, Neighbour),
    /// A unicast packet from this node, for it, or passing through.
    Data(Packet),
    /// A packet for another node, which IP does not let this one forward.
    Unforwardable(Packet),
    /// A packet for a subnet's broadcast address, and the interface that it came by, if the host
    /// lets it be flooded.
    BroadcastData {
        packet: Packet,
        interface: Option<u32>,
    },
    /// A control message that was sent to another node.
    OverheardControl { from: Neighbour, bytes: Vec<u8> },
    /// A packet that was sent to another node, by a neighbour whose address may be unknown.
    OverheardData {
        from: Option<Neighbour>,
        flow: Flow,
        id: DatagramId,
    },
    /// The radio decoded a frame of that neighbour's.
    Heard(Neighbour, Signal),
    /// The link layer is done with a unicast that it has tried.
    Transmitted {
        to: Neighbour,
        attempts: u32,
        acknowledged: bool,
    },
    /// The link layer got an acknowledgement.
    Acknowledged(Neighbour),
    /// The link layer gave up. These frames failed or were queued behind the one that did.
    TxFailed { to: Neighbour, frames: Vec<Frame> },
    /// The neighbour's device now speaks from another address.
    NeighbourGone(Neighbour),
    /// The last [`Step::deadline`] has come.
    Timeout,
}

/// `Forward`, `Deliver` and both drops each use up their handle.
#[derive(Debug)]
pub enum Action {
    SendControl {
        to: Target,
        ttl: u8,
        bytes: Vec<u8>,
    },
    Forward {
        packet: Handle,
        to: Target,
    },
    Deliver(Handle),
    Drop(Handle, DropReason),
    /// A drop that IP must not count as a loss, since another copy may arrive.
    DropCopy(Handle, DropReason),
    /// Makes `copy` a second handle on the same packet.
    Copy {
        packet: Handle,
        copy: Handle,
    },
    Trace(Trace),
}

/// A router's answer to one input.
#[derive(Debug)]
pub struct Step {
    pub actions: Vec<Action>,
    /// When the router next needs [`Input::Timeout`]. `None` means that it holds no soft state.
    pub deadline: Option<Instant>,
}
