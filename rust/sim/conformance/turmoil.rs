//! A random network with traffic, and all that can go wrong in it.

use mpaodv_core::registry::Blueprint;

use super::networks::{ms, network_of_links, random_links};
use crate::{Network, PacketId};

pub fn random_network(
    protocol: &'static Blueprint,
    seed: u64,
) -> (Network, Vec<[usize; 2]>, fastrand::Rng) {
    let mut random = fastrand::Rng::with_seed(seed);
    let links = random_links(NODES, &mut random);
    (network_of_links(protocol, &[], &links, seed), links, random)
}

pub const NODES: usize = 14;
pub const FLOWS: [(usize, usize); 4] = [(0, 13), (13, 0), (2, 13), (5, 11)];

pub fn traffic(network: &mut Network) -> [PacketId; 4] {
    let packets = FLOWS.map(|(source, destination)| network.send(source, destination));
    network.run_for(ms(250));
    packets
}

/// Gives some nodes readings that are extreme, or just anything.
pub fn upset_readings(network: &mut Network, random: &mut fastrand::Rng) {
    for _ in 0..NODES / 3 {
        let node = random.usize(..NODES);
        let mut up_to = |most: f64| [0.0, most, random.f64() * most][random.usize(..3)];
        network.set_energy(node, up_to(1e3).powi(1 + node as i32 % 2 * 9));
        network.set_load(node, up_to(1.0), up_to(1.0));
    }
    upset_radios(network, &mut random.clone());
}

/// Does the same to signals, attempts and motion. Each node gets new readings of all its links.
fn upset_radios(network: &mut Network, random: &mut fastrand::Rng) {
    for _ in 0..NODES / 3 {
        let node = random.usize(..NODES);
        let mut within = |least: f64, most: f64| {
            [least, most, least + random.f64() * (most - least)][random.usize(..3)]
        };
        for other in (0..NODES).filter(|&other| other != node) {
            network.set_signal_one_way(other, node, within(-120.0, 30.0));
            network.set_attempts(node, other, within(1.0, 30.0) as u32);
        }
        network.set_noise(node, within(-120.0, -40.0));
        let [position, velocity] = [1e7, 8e3].map(|most| [(); 3].map(|()| within(-most, most)));
        network.set_motion(node, position, velocity);
    }
}

/// Half a minute in which frames and acknowledgements are lost, frames are reordered, links come
/// and go, nodes reboot, and their readings jump about. The last readings stay.
pub fn turmoil(
    network: &mut Network,
    links: &[[usize; 2]],
    random: &mut fastrand::Rng,
) -> Vec<PacketId> {
    network.set_loss(0.15);
    network.set_ack_loss(0.15);
    network.set_jitter(ms(30));
    let mut packets = Vec::new();
    let mut readings = random.clone();
    for _ in 0..120 {
        upset_readings(network, &mut readings);
        let [a, b] = links[random.usize(..links.len())];
        match random.u8(..100) {
            0 => network.restart(a),
            1..30 => network.disconnect(a, b),
            30..35 => {
                network.disconnect(a, b);
                network.connect_one_way(a, b, ms(1));
            }
            _ => network.connect(a, b),
        }
        packets.extend(traffic(network));
    }
    network.set_loss(0.0);
    network.set_ack_loss(0.0);
    network.set_jitter(ms(0));
    links.iter().for_each(|&[a, b]| network.connect(a, b));
    packets
}
