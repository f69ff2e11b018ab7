//! Control messages as they travel on UDP port 654 (RFC 3561, sections 5 and 9).

mod extension;
mod keep_alive;
mod message;
mod record;
mod rfc;
pub(crate) mod text;

use std::net::Ipv4Addr;

pub use extension::Extensions;
pub use keep_alive::KeepAlive;
pub use message::{Custom, CustomMessage, Message, kind};
pub use rfc::{Flags, RequestId, Rerr, Rrep, Rreq, Unreachable};
pub use text::Layout;

/// Why received bytes are no control message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WireError {
    /// The bytes end before the message does.
    #[error("the message is cut short")]
    Truncated,
    /// The protocol has no message of that type.
    #[error("message type {0} is unknown")]
    UnknownType(u8),
    /// An extension has a type from 128 up (RFC 3561, 9).
    #[error("extension type {0} is unknown and may not be skipped")]
    UnskippableExtension(u8),
    /// A route error must list at least one destination (RFC 3561, 5.3).
    #[error("the RERR lists no destination")]
    EmptyRerr,
    /// A list of nodes in the message cannot be a path.
    #[error("the route in the message repeats a node or does not match its hop count")]
    BadRoute,
    /// The message names an address that no route can lead to.
    #[error("{0} cannot be the address of a node")]
    NotUnicast(Ipv4Addr),
}

/// Refuses an address that no route can lead to.
pub fn check_unicast(address: Ipv4Addr) -> Result<(), WireError> {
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
