//! The addresses of others that a node answers for: honestly as a gateway (RFC 3561, 7 and 8), or
//! as a black hole. A protocol takes them for the node's own, and so needs no rule for either.

use std::net::Ipv4Addr;

use super::Router;
use super::black_hole::BlackHole;
use super::host::Network;

#[derive(Debug, Default)]
pub(super) struct Proxy {
    networks: Vec<Network>,
    pub black_hole: Option<BlackHole>,
}

impl Proxy {
    pub fn answers_for(&self, address: Ipv4Addr) -> bool {
        let poses = |hole: &BlackHole| hole.poses_as(address);
        self.network_behind(address).is_some() || self.black_hole.as_ref().is_some_and(poses)
    }

    /// The place in the list of the network that is behind the node and holds the address. The
    /// longest prefix decides, and of two alike the later.
    pub fn network_behind(&self, address: Ipv4Addr) -> Option<usize> {
        let holds = |network: &Network| {
            let differing = address.to_bits() ^ network.address.to_bits();
            differing.leading_zeros() >= network.prefix_length.into()
        };
        let holding = self
            .networks
            .iter()
            .enumerate()
            .filter(|(_, network)| holds(network));
        let (place, network) = holding.max_by_key(|(_, network)| network.prefix_length)?;
        network.is_behind.then_some(place)
    }
}

impl Router {
    /// Makes the node a gateway to those of the networks that are behind it.
    pub fn set_networks(&mut self, networks: Vec<Network>) {
        self.cx.node.proxy.networks = networks;
    }

    /// Has the node pose as the destination of every request and every packet that it gets.
    pub fn make_black_hole(&mut self) {
        self.cx.node.proxy.black_hole.get_or_insert_default();
    }

    /// The place among those of the network that holds an address, if that is behind the node.
    pub fn network_behind(&self, address: Ipv4Addr) -> Option<usize> {
        self.cx.node.proxy.network_behind(address)
    }
}
