//! What a simulation reports, whichever engine runs it.

use std::net::Ipv4Addr;

use mpaodv_core::types::RouteState;

/// Where and when something happened.
#[derive(Clone, Copy, Default)]
pub struct Moment {
    pub node: u32,
    pub time_ns: i64,
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// An application sent a datagram, or TCP a segment with data. These are numbered from 0.
    Sent { flow: u32, bytes: u32 },
    /// Something happened to a copy of the data packet with this number.
    Packet(u32, Step<'a>),
    /// An application read from a TCP connection.
    Read { bytes: u32 },
    /// IP gave a radio interface something other than data.
    Emitted { datagram: &'a [u8] },
    /// The node has a radio, whose frames are counted.
    RadioFound,
    /// A radio began to send a frame that is no acknowledgement, RTS or CTS.
    Aired,
    /// One of our protocols sent a message over ideal links, which have no IP.
    Signalled { message: &'a [u8], broadcast: bool },
    /// ns-3's AODV is about to buffer a packet, and its routing table prints like this.
    Deferred {
        destination: Ipv4Addr,
        table: &'a str,
    },
    /// The `Discovery` trace of one of our protocols.
    Searched { purpose: &'a str, stage: &'a str },
    /// Its `RouteChange` trace, with node numbers for addresses.
    RouteChanged {
        source: Option<u32>,
        destination: u32,
        next_hop: u32,
        state: RouteState,
    },
    /// Its `LinkBreak` trace.
    LinkLost,
    /// Its `Count` trace.
    Counted { name: &'a str, amount: f64 },
    /// A battery holds this much. Each is read after the warm-up and at the end.
    Charged { joules: f64 },
    /// The battery is empty, and the radio off.
    Died,
    /// The node's radios go off for a time, or come on again.
    Switched,
    /// The node fails or misbehaves, so this reason for a drop is a metric even if it never applies.
    MayDrop { reason: &'static str },
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// IP gave it to a radio interface.
    Transmitted,
    /// It arrived by way of these nodes, both ends included.
    Delivered(&'a [u32]),
    /// Some layer discarded it. The reason begins with the layer's name.
    Dropped(&'a str),
    /// It was still in a buffer, in a queue or on the air at the end.
    Found,
}
