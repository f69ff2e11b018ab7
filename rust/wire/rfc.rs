//! The bodies of RFC 3561's messages. Fields stand in wire order, after the type byte.

use std::net::Ipv4Addr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Extensions;
use crate::types::{Flow, SeqNum};

/// The sixteen bits after the type byte. Reserved bits survive, for protocols that use them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Flags(pub u16);

impl Flags {
    pub const NONE: Self = Self(0);

    pub const fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    #[must_use]
    pub const fn with(self, flag: Self, set: bool) -> Self {
        Self(if set {
            self.0 | flag.0
        } else {
            self.0 & !flag.0
        })
    }
}

/// Route request (5.1).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rreq {
    pub flags: Flags,
    pub hop_count: u8,
    pub id: SeqNum,
    pub destination: Ipv4Addr,
    pub destination_seq: SeqNum,
    pub originator: Ipv4Addr,
    pub originator_seq: SeqNum,
    #[serde(skip)]
    pub extensions: Extensions,
}

/// What all copies of one request share: its originator and its RREQ ID (6.5).
pub(crate) type RequestId = (Ipv4Addr, u32);

impl Rreq {
    pub const GRATUITOUS: Flags = Flags(0x2000);
    pub const DESTINATION_ONLY: Flags = Flags(0x1000);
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

    /// Asks for at least `seq`, unless the request already asks for more (6.5).
    pub fn want_seq(&mut self, seq: Option<SeqNum>) {
        if let Some(seq) = SeqNum::newest_known(self.wanted_seq(), seq) {
            self.destination_seq = seq;
            self.flags = self.flags.with(Self::UNKNOWN_SEQ, false);
        }
    }
}

/// Route reply (5.2), and the body of a hello (6.9).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rrep {
    pub flags: Flags,
    pub hop_count: u8,
    pub destination: Ipv4Addr,
    pub destination_seq: SeqNum,
    pub originator: Ipv4Addr,
    pub lifetime_ms: u32,
    #[serde(skip)]
    pub extensions: Extensions,
}

impl Rrep {
    pub const ACK_REQUIRED: Flags = Flags(0x4000);
    /// A reserved bit: this is a hello, although its originator is the neighbour that it is for.
    pub const PROBE: Flags = Flags(0x1000);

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

    pub const fn flow(&self) -> Flow {
        Flow {
            source: self.originator,
            destination: self.destination,
        }
    }

    pub fn lifetime(&self) -> Duration {
        Duration::from_millis(self.lifetime_ms.into())
    }
}

/// Route error (5.3).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rerr {
    pub flags: Flags,
    pub unreachable: Vec<Unreachable>,
    pub extensions: Extensions,
}

impl Rerr {
    pub const NO_DELETE: Flags = Flags(0x8000);
    /// As many destinations as fit a 1500-byte frame, with four bytes of extension for each.
    pub const MAX_DESTINATIONS: usize = 120;
}

/// One destination of a [`Rerr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Unreachable {
    pub destination: Ipv4Addr,
    pub seq: SeqNum,
}
