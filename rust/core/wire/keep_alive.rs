//! The message with which several protocols keep their spare routes alive.

use serde::{Deserialize, Serialize};

use super::CustomMessage;
use crate::types::Flow;

/// Sent along an idle spare route, whose relays see no data. It renews the route and tests its
/// links, and a relay that has lost the route answers with a route error. A
/// [`KeepAliveTimer`](crate::parts::KeepAliveTimer) says when to send it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct KeepAlive {
    reserved: [u8; 3],
    /// The flow whose route it follows.
    pub flow: Flow,
}

impl KeepAlive {
    /// A keep-alive for a flow's route.
    pub const fn new(flow: Flow) -> Self {
        Self {
            reserved: [0; 3],
            flow,
        }
    }
}

impl CustomMessage for KeepAlive {
    const TYPE: u8 = 64;
}
