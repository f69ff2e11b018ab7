//! Networks and traffic that several test files use.

#![allow(dead_code, reason = "each test file uses a part")]

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv::sim::{self, Fate, Network, PacketId, Transmission};
use mpaodv::{Route, RouteState, registry};

pub const fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub const fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// Nodes joined along the given paths.
pub fn network(
    protocol: &str,
    attributes: &[(&str, &str)],
    paths: &[&[usize]],
    seed: u64,
) -> Network {
    let mut settings = registry::find(protocol).unwrap().settings();
    for (name, value) in attributes {
        settings.set(name, value).unwrap();
    }
    let nodes = paths.concat().into_iter().max().unwrap() + 1;
    let mut network = Network::new(&settings, nodes, seed).unwrap();
    paths.iter().for_each(|path| network.connect_path(path));
    network
}

/// The links of a connected graph: a random tree, and about as many links again.
pub fn random_links(nodes: usize, random: &mut fastrand::Rng) -> Vec<[usize; 2]> {
    let mut links: BTreeSet<_> = (1..nodes)
        .map(|b| [random.usize(b.saturating_sub(4)..b), b])
        .collect();
    for _ in 0..nodes {
        let b = random.usize(1..nodes);
        links.insert([random.usize(b.saturating_sub(6)..b), b]);
    }
    links.into_iter().collect()
}

pub fn network_of_links(
    protocol: &str,
    attributes: &[(&str, &str)],
    links: &[[usize; 2]],
    seed: u64,
) -> Network {
    let paths: Vec<&[usize]> = links.iter().map(|link| &link[..]).collect();
    network(protocol, attributes, &paths, seed)
}

/// Sends four packets a second for that many seconds.
pub fn stream(
    network: &mut Network,
    source: usize,
    destination: usize,
    seconds: usize,
) -> Vec<PacketId> {
    let send = |_| {
        let packet = network.send(source, destination);
        network.run_for(ms(250));
        packet
    };
    (0..4 * seconds).map(send).collect()
}

/// How many of the packets have not arrived.
pub fn missing(network: &Network, packets: &[PacketId]) -> usize {
    packets
        .iter()
        .filter(|packet| network.fate(**packet) != Fate::Delivered)
        .count()
}

/// The way that the last of the packets took.
pub fn last_path(network: &Network, packets: &[PacketId]) -> Vec<usize> {
    network.arrivals(*packets.last().unwrap())[0].clone()
}

pub fn sent<'a>(network: &'a Network, kind: &str) -> Vec<&'a Transmission> {
    network
        .transmissions()
        .iter()
        .filter(|frame| frame.kind == kind)
        .collect()
}

/// How often a node has sent a packet.
pub fn times_sent(network: &Network, packet: PacketId, node: usize) -> usize {
    let frames = network.transmissions().iter();
    frames
        .filter(|frame| (frame.packet, frame.from) == (Some(packet), node))
        .count()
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
