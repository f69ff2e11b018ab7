//! One datagram, for the decoder and for each protocol.

use mpaodv_core::host::{Action, Input};
use mpaodv_core::router::Trace;
use mpaodv_core::types::Instant;
use mpaodv_core::wire::Message;

use super::station::{Station, neighbour};
use crate::registry;

/// Bytes on UDP port 654.
pub fn wire(bytes: &[u8]) {
    let decoded = Message::decode(bytes);
    if let Ok(message) = &decoded {
        assert_eq!(Message::decode(&message.encode()).as_ref(), Ok(message));
    }
    for protocol in registry::protocols() {
        let mut station = Station::new(&protocol.settings(), 0);
        let input = Input::Control {
            from: neighbour(1, 1),
            ttl: 3,
            bytes: bytes.to_vec(),
        };
        let actions = station.feed(Instant::ZERO, input).rest;
        if decoded.is_err() {
            let traced = matches!(actions[..], [Action::Trace(Trace::Malformed { .. })]);
            assert!(traced && station.router.routes().is_empty(), "{actions:?}");
        }
    }
}
