//! The replies of a black hole that runs ns-3's own AODV.

use std::net::Ipv4Addr;

use mpaodv_core::host::{self, Forgery};

use super::routing::ffi;

#[derive(Default)]
pub(super) struct Forger(host::Forger);

pub(super) fn new_forger() -> Box<Forger> {
    Box::default()
}

impl Forger {
    pub(super) fn receive(&mut self, bytes: &[u8], own: &[u32]) -> ffi::Forgery {
        let own: Vec<_> = own.iter().copied().map(Ipv4Addr::from).collect();
        let (is_taken, reply) = match self.0.receive(bytes, &own) {
            Forgery::None => (false, Vec::new()),
            Forgery::Answered => (true, Vec::new()),
            Forgery::Reply(reply) => (true, reply),
        };
        ffi::Forgery { is_taken, reply }
    }
}
