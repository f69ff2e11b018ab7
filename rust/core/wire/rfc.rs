//! The bodies of RFC 3561's messages. Fields stand in wire order, after the type byte.

use std::net::Ipv4Addr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Extensions;
use crate::types::{Flow, SeqNum};

/// The sixteen bits after the type byte. Reserved bits survive, for protocols that use them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Flags(pub u16);

impl Flags {
    /// No flag is set.
    pub const NONE: Self = Self(0);

    /// Whether the flag is set.
    pub const fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    /// These flags, with one set or cleared.
    #[must_use]
    pub const fn with(self, flag: Self, set: bool) -> Self {
        Self(if set {
            self.0 | flag.0
        } else {
            self.0 & !flag.0
        })
    }
}

/// Route request (RFC 3561, 5.1).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rreq {
    /// The flags and the reserved bits.
    pub flags: Flags,
    /// Hops from the originator.
    pub hop_count: u8,
    /// With the originator, it tells one request from another.
    pub id: SeqNum,
    /// The node that is sought.
    pub destination: Ipv4Addr,
    /// The destination's latest number known, unless [`UNKNOWN_SEQ`](Self::UNKNOWN_SEQ) is set.
    pub destination_seq: SeqNum,
    /// The node that asks.
    pub originator: Ipv4Addr,
    /// The originator's own number.
    pub originator_seq: SeqNum,
    /// What follows the message.
    #[serde(skip)]
    pub extensions: Extensions,
}

/// What all copies of one request share: its originator and its RREQ ID (RFC 3561, 6.5).
pub type RequestId = (Ipv4Addr, u32);

impl Rreq {
    /// G: a relay that answers is to tell the destination too.
    pub const GRATUITOUS: Flags = Flags(0x2000);
    /// D: only the destination may answer.
    pub const DESTINATION_ONLY: Flags = Flags(0x1000);
    /// U: no sequence number of the destination is known.
    pub const UNKNOWN_SEQ: Flags = Flags(0x0800);

    /// A request as its originator sends it, asking for no particular sequence number.
    pub fn new(flow: Flow, id: SeqNum, originator_seq: SeqNum) -> Self {
        Self {
            flags: Self::UNKNOWN_SEQ,
            hop_count: 0,
            id,
            destination: flow.destination,
            destination_seq: SeqNum(0),
            originator: flow.source,
            originator_seq,
            extensions: Extensions::default(),
        }
    }

    /// What all copies of this request share.
    pub const fn request_id(&self) -> RequestId {
        (self.originator, self.id.0)
    }

    /// A request that only the destination may answer, with at least the number `wanted`.
    pub fn for_destination(
        flow: Flow,
        id: SeqNum,
        originator_seq: SeqNum,
        wanted: Option<SeqNum>,
    ) -> Self {
        let mut rreq = Self::new(flow, id, originator_seq);
        rreq.flags = rreq.flags.with(Self::DESTINATION_ONLY, true);
        rreq.want_seq(wanted);
        rreq
    }

    /// From the originator to the destination.
    pub const fn flow(&self) -> Flow {
        Flow {
            source: self.originator,
            destination: self.destination,
        }
    }

    /// The least sequence number that a reply may carry.
    pub fn wanted_seq(&self) -> Option<SeqNum> {
        (!self.flags.has(Self::UNKNOWN_SEQ)).then_some(self.destination_seq)
    }

    /// Asks for at least `seq`, unless the request already asks for more (RFC 3561, 6.5).
    pub fn want_seq(&mut self, seq: Option<SeqNum>) {
        if let Some(seq) = SeqNum::newest_known(self.wanted_seq(), seq) {
            self.destination_seq = seq;
            self.flags = self.flags.with(Self::UNKNOWN_SEQ, false);
        }
    }
}

/// Route reply (RFC 3561, 5.2), and the body of a hello (RFC 3561, 6.9).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rrep {
    /// The flags, the reserved bits and the prefix size.
    pub flags: Flags,
    /// Hops to the destination.
    pub hop_count: u8,
    /// The node that the route leads to.
    pub destination: Ipv4Addr,
    /// The destination's number for this route.
    pub destination_seq: SeqNum,
    /// The node that asked.
    pub originator: Ipv4Addr,
    /// How long the route may be taken for valid.
    pub lifetime_ms: u32,
    /// What follows the message.
    #[serde(skip)]
    pub extensions: Extensions,
}

impl Rrep {
    /// A: the receiver is to send a RREP-ACK. The base sets and clears it.
    pub const ACK_REQUIRED: Flags = Flags(0x4000);
    /// A reserved bit: this is a hello, although its originator is the neighbour that it is for.
    pub const PROBE: Flags = Flags(0x1000);

    /// A reply that offers the flow's source a route.
    pub fn new(flow: Flow, destination_seq: SeqNum, hop_count: u8, lifetime: Duration) -> Self {
        Self {
            flags: Flags::NONE,
            hop_count,
            destination: flow.destination,
            destination_seq,
            originator: flow.source,
            lifetime_ms: u32::try_from(lifetime.as_millis()).unwrap_or(u32::MAX),
            extensions: Extensions::default(),
        }
    }

    /// From the originator to the destination.
    pub const fn flow(&self) -> Flow {
        Flow {
            source: self.originator,
            destination: self.destination,
        }
    }

    /// How long the route may be taken for valid.
    pub fn lifetime(&self) -> Duration {
        Duration::from_millis(self.lifetime_ms.into())
    }
}

/// Route error (RFC 3561, 5.3).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rerr {
    /// The flags and the reserved bits.
    pub flags: Flags,
    /// The destinations that are lost.
    pub unreachable: Vec<Unreachable>,
    /// What follows the message.
    pub extensions: Extensions,
}

impl Rerr {
    /// N: the route has been repaired, and is not to be deleted.
    pub const NO_DELETE: Flags = Flags(0x8000);
    /// As many destinations as fit a 1500-byte frame, with four bytes of extension for each.
    pub const MAX_DESTINATIONS: usize = 120;
}

/// One destination of a [`Rerr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unreachable {
    /// The node that can no longer be reached.
    pub destination: Ipv4Addr,
    /// Its sequence number.
    pub seq: SeqNum,
}
