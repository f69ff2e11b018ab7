//! Networks and traffic that many tests use.

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv_core::registry::Blueprint;
pub use mpaodv_core::router::ms;

use crate::{Fate, Network, PacketId};

pub const fn secs(seconds: u64) -> Duration {
    Duration::from_secs(seconds)
}

/// Nodes joined along the given paths.
pub fn network(
    protocol: &'static Blueprint,
    attributes: &[(&str, &str)],
    paths: &[&[usize]],
    seed: u64,
) -> Network {
    let mut settings = protocol.settings();
    for (name, value) in attributes {
        settings.set(name, value).expect("a valid attribute");
    }
    let nodes = paths.concat().into_iter().max().expect("a path has nodes") + 1;
    let mut network = Network::new(&settings, nodes, seed).expect("valid settings");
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
    protocol: &'static Blueprint,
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
    let arrivals = network.arrivals(packets[packets.len() - 1]);
    arrivals.first().expect("the last packet arrives").clone()
}

/// How often a node has sent a packet.
pub fn times_sent(network: &Network, packet: PacketId, node: usize) -> usize {
    let frames = network.transmissions().iter();
    frames
        .filter(|frame| (frame.packet, frame.from) == (Some(packet), node))
        .count()
}
