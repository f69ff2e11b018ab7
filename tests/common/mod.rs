//! Networks and traffic that several test files use.

#![allow(dead_code, unused_imports, reason = "each test file uses a part")]

use mpaodv::sim::{self, Network, Transmission};
use mpaodv::{Route, RouteState, registry};
use mpaodv_sim::conformance::networks;
pub use networks::{last_path, missing, ms, random_links, secs, stream, times_sent};

/// Nodes joined along the given paths.
pub fn network(
    protocol: &str,
    attributes: &[(&str, &str)],
    paths: &[&[usize]],
    seed: u64,
) -> Network {
    networks::network(registry::find(protocol).unwrap(), attributes, paths, seed)
}

pub fn network_of_links(
    protocol: &str,
    attributes: &[(&str, &str)],
    links: &[[usize; 2]],
    seed: u64,
) -> Network {
    networks::network_of_links(registry::find(protocol).unwrap(), attributes, links, seed)
}

pub fn sent<'a>(network: &'a Network, kind: &str) -> Vec<&'a Transmission> {
    network
        .transmissions()
        .iter()
        .filter(|frame| frame.kind == kind)
        .collect()
}

/// A node's routes to a destination that are in a given state.
pub fn routes(network: &Network, node: usize, destination: usize, state: RouteState) -> Vec<Route> {
    let wanted =
        |route: &Route| route.destination == sim::address(destination) && route.state == state;
    network.routes(node).into_iter().filter(wanted).collect()
}

/// The data of a RREQ's or RREP's first extension of that type.
pub fn extension(frame: &Transmission, kind: u8) -> Option<&[u8]> {
    let mut rest = &frame.bytes[if frame.kind == "RREQ" { 24 } else { 20 }..];
    while let [found, length, tail @ ..] = rest {
        let data;
        (data, rest) = tail.split_at(usize::from(*length));
        if *found == kind {
            return Some(data);
        }
    }
    None
}

pub fn rrep(destination: usize, seq: u32, hops: u8, originator: usize) -> Vec<u8> {
    let (destination, originator) = (
        sim::address(destination).octets(),
        sim::address(originator).octets(),
    );
    [
        [2, 0, 0, hops],
        destination,
        seq.to_be_bytes(),
        originator,
        5000_u32.to_be_bytes(),
    ]
    .concat()
}

/// From node 8, with the G flag, for at least the number `wanted`.
pub fn rreq(destination: usize, wanted: u32, id: u32) -> Vec<u8> {
    [
        [1, 0x20, 0, 0],
        id.to_be_bytes(),
        sim::address(destination).octets(),
        wanted.to_be_bytes(),
        sim::address(8).octets(),
        id.to_be_bytes(),
    ]
    .concat()
}
