//! Whole messages: a type byte, a body and extensions.

use std::net::Ipv4Addr;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Extensions, Flags, Rerr, Rrep, Rreq, WireError, check_unicast, record};

const RREQ: u8 = 1;
const RREP: u8 = 2;
const RERR: u8 = 3;
const RREP_ACK: u8 = 4;

/// Anything sent on UDP port 654.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// A route request.
    Rreq(Rreq),
    /// A route reply.
    Rrep(Rrep),
    /// A RREP whose originator is its destination, or that has the flag [`Rrep::PROBE`].
    Hello(Rrep),
    /// A route error.
    Rerr(Rerr),
    /// The acknowledgement of a reply, which the base sends and awaits by itself.
    RrepAck,
    /// A message of the protocol's own.
    Custom(Custom),
}

/// A fixed-size message that a protocol defines for itself.
pub trait CustomMessage: Serialize + DeserializeOwned {
    /// The type byte: 64 or more, clear of those that dissectors know.
    const TYPE: u8;
}

/// A [`CustomMessage`] that is not parsed yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Custom {
    /// Its [`CustomMessage::TYPE`].
    pub kind: u8,
    pub(super) body: Vec<u8>,
}

impl Custom {
    /// The message as a `T`, or `None` if it has another type.
    pub fn parse<T: CustomMessage>(&self) -> Result<Option<T>, WireError> {
        (self.kind == T::TYPE)
            .then(|| record::read(&mut self.body.as_slice()))
            .transpose()
    }
}

impl<T: CustomMessage> From<T> for Message {
    fn from(message: T) -> Self {
        let mut body = Vec::new();
        record::write(&message, &mut body);
        Self::Custom(Custom {
            kind: T::TYPE,
            body,
        })
    }
}

impl From<Rreq> for Message {
    fn from(rreq: Rreq) -> Self {
        Self::Rreq(rreq)
    }
}

impl From<Rrep> for Message {
    fn from(rrep: Rrep) -> Self {
        Self::Rrep(rrep)
    }
}

impl Message {
    /// The node that the message offers a route to.
    pub const fn advertised(&self) -> Option<Ipv4Addr> {
        match self {
            Self::Rreq(rreq) => Some(rreq.originator),
            Self::Rrep(rrep) | Self::Hello(rrep) => Some(rrep.destination),
            _ => None,
        }
    }

    /// The bytes of the message.
    ///
    /// # Panics
    /// If a route error lists more than 255 destinations, or one record of an extension has more
    /// than 255 bytes.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(24);
        match self {
            Self::Rreq(rreq) => {
                record::write(&(RREQ, rreq), &mut bytes);
                rreq.extensions.write(&mut bytes);
            }
            Self::Rrep(rrep) | Self::Hello(rrep) => {
                record::write(&(RREP, rrep), &mut bytes);
                rrep.extensions.write(&mut bytes);
            }
            Self::Rerr(rerr) => {
                let count = u8::try_from(rerr.unreachable.len()).expect("long lists are split");
                record::write(&(RERR, rerr.flags, count), &mut bytes);
                for unreachable in &rerr.unreachable {
                    record::write(unreachable, &mut bytes);
                }
                rerr.extensions.write(&mut bytes);
            }
            Self::RrepAck => bytes.extend([RREP_ACK, 0]),
            Self::Custom(custom) => {
                bytes.push(custom.kind);
                bytes.extend(&custom.body);
            }
        }
        bytes
    }

    /// Reads a message.
    ///
    /// # Errors
    /// If the bytes are none.
    pub fn decode(mut bytes: &[u8]) -> Result<Self, WireError> {
        let rest = &mut bytes;
        Ok(match record::read(rest)? {
            RREQ => {
                let mut rreq: Rreq = record::read(rest)?;
                rreq.extensions = Extensions::read(rest)?;
                check_unicast(rreq.originator).and(check_unicast(rreq.destination))?;
                Self::Rreq(rreq)
            }
            RREP => {
                let mut rrep: Rrep = record::read(rest)?;
                rrep.extensions = Extensions::read(rest)?;
                check_unicast(rrep.originator).and(check_unicast(rrep.destination))?;
                if rrep.originator == rrep.destination || rrep.flags.has(Rrep::PROBE) {
                    Self::Hello(rrep)
                } else {
                    Self::Rrep(rrep)
                }
            }
            RERR => {
                let (flags, count): (Flags, u8) = record::read(rest)?;
                if count == 0 {
                    return Err(WireError::EmptyRerr);
                }
                let unreachable = (0..count).map(|_| record::read(rest));
                Self::Rerr(Rerr {
                    flags,
                    unreachable: unreachable.collect::<Result<_, _>>()?,
                    extensions: Extensions::read(rest)?,
                })
            }
            RREP_ACK => record::read(rest).map(|_reserved: u8| Self::RrepAck)?,
            kind => Self::Custom(Custom {
                kind,
                body: rest.to_vec(),
            }),
        })
    }
}

/// The name of an RFC 3561 message, or `"OTHER"`.
pub fn kind(bytes: &[u8]) -> &'static str {
    let is_hello = || {
        let flags = Flags(u16::from_be_bytes([bytes[1], bytes[2]]));
        bytes[4..8] == bytes[12..16] || flags.has(Rrep::PROBE)
    };
    match bytes.first() {
        Some(&RREQ) => "RREQ",
        Some(&RREP) if bytes.len() >= 16 && is_hello() => "HELLO",
        Some(&RREP) => "RREP",
        Some(&RERR) => "RERR",
        Some(&RREP_ACK) => "RREP-ACK",
        _ => "OTHER",
    }
}
