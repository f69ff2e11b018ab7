//! Who a node is: its interfaces, its own numbers, and whether it has just rebooted.

use std::net::Ipv4Addr;

use super::Interface;
use super::proxy::Proxy;
use crate::types::{Instant, Neighbour, SeqNum};

#[derive(Debug, Default)]
pub(super) struct Node {
    pub interfaces: Vec<Interface>,
    pub proxy: Proxy,
    pub seq: SeqNum,
    pub first_number: SeqNum,
    requests: u32,
    /// The end of the wait after a reboot (RFC 3561, 6.13).
    pub quiet_until: Instant,
}

impl Node {
    pub fn is_own(&self, address: Ipv4Addr) -> bool {
        self.interfaces
            .iter()
            .any(|i| i.addresses.contains(&address))
    }

    pub fn interface(&self, index: u32) -> Option<&Interface> {
        self.interfaces
            .iter()
            .find(|interface| interface.index == index)
    }

    pub fn interface_indices(&self) -> Vec<u32> {
        self.interfaces
            .iter()
            .map(|interface| interface.index)
            .collect()
    }

    /// Whether a message from there is another node's, and came by an interface that is up.
    pub fn can_hear(&self, from: Neighbour) -> bool {
        !self.is_own(from.address) && self.interface(from.interface).is_some()
    }

    /// Whether the link layer reports the fate of each frame for the neighbour.
    pub fn is_acknowledged(&self, neighbour: Neighbour) -> bool {
        self.interface(neighbour.interface)
            .is_some_and(|interface| interface.acknowledged)
    }

    pub fn is_rebooting(&self, now: Instant) -> bool {
        now < self.quiet_until
    }

    pub fn next_rreq_id(&mut self) -> SeqNum {
        self.requests = self.requests.wrapping_add(1);
        self.first_number + self.requests
    }
}
