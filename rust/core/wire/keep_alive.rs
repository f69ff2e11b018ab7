//! The message with which several protocols keep their spare routes alive.

use serde::{Deserialize, Serialize};

use super::CustomMessage;
use crate::types::Flow;

/// Sent by the source along an idle spare route, whose relays see no data.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct KeepAlive {
    reserved: [u8; 3],
    pub flow: Flow,
}

impl KeepAlive {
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
