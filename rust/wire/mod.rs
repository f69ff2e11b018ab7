//! Control messages as they travel on UDP port 654 (RFC 3561, sections 5 and 9).

mod extension;
mod keep_alive;
mod message;
mod record;
mod rfc;
#[cfg(any(test, feature = "bridge"))]
pub(crate) mod text;

use std::net::Ipv4Addr;

pub(crate) use extension::Extensions;
pub(crate) use keep_alive::KeepAlive;
pub(crate) use message::{Custom, CustomMessage, Message, kind};
pub(crate) use rfc::{Flags, RequestId, Rerr, Rrep, Rreq, Unreachable};

/// Why received bytes are no control message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum WireError {
    #[error("the message is cut short")]
    Truncated,
    #[error("message type {0} is unknown")]
    UnknownType(u8),
    #[error("extension type {0} is unknown and may not be skipped")]
    UnskippableExtension(u8),
    #[error("the RERR lists no destination")]
    EmptyRerr,
    #[error("the route in the message repeats a node or does not match its hop count")]
    BadRoute,
    #[error("{0} cannot be the address of a node")]
    NotUnicast(Ipv4Addr),
}

/// Refuses an address that no route can lead to.
pub(crate) fn check_unicast(address: Ipv4Addr) -> Result<(), WireError> {
    let special = address.is_unspecified()
        || address.is_broadcast()
        || address.is_multicast()
        || address.is_loopback();
    if special {
        return Err(WireError::NotUnicast(address));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
