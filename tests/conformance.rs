//! What every registered protocol must do. Throughout, the network itself checks that next hops
//! form no cycle and that no packet is mislaid or delivered twice.

mod common;

use common::*;
use mpaodv::sim::{Fate, Network, PacketId};
use mpaodv::{DropReason, registry};

/// Runs a test for each protocol. On failure, the last line printed names the culprit.
fn for_each_protocol(seeds: u64, test: impl Fn(&str, u64)) {
    // A list such as "aodv,mp-aodv" narrows a run to those protocols.
    let only = std::env::var("MPAODV_TEST_PROTOCOLS").ok();
    let wanted = |name| {
        only.as_ref()
            .is_none_or(|only| only.split(',').any(|n| n == name))
    };
    for name in only.iter().flat_map(|only| only.split(',')) {
        registry::find(name).unwrap();
    }
    for protocol in registry::protocols().iter().filter(|p| wanted(p.info.name)) {
        for seed in 0..seeds {
            println!("{} with seed {seed}", protocol.info.name);
            test(protocol.info.name, seed);
        }
    }
}

fn random_network(protocol: &str, seed: u64) -> (Network, Vec<[usize; 2]>, fastrand::Rng) {
    let mut random = fastrand::Rng::with_seed(seed);
    let links = random_links(NODES, &mut random);
    (network_of_links(protocol, &[], &links, seed), links, random)
}

const NODES: usize = 14;
const FLOWS: [(usize, usize); 4] = [(0, 13), (13, 0), (2, 13), (5, 11)];

fn traffic(network: &mut Network) -> [PacketId; 4] {
    let packets = FLOWS.map(|(source, destination)| network.send(source, destination));
    network.run_for(ms(250));
    packets
}

/// Gives some nodes readings that are extreme, or just anything.
fn upset_readings(network: &mut Network, random: &mut fastrand::Rng) {
    for _ in 0..NODES / 3 {
        let node = random.usize(..NODES);
        let mut up_to = |most: f64| [0.0, most, random.f64() * most][random.usize(..3)];
        network.set_energy(node, up_to(1e3).powi(1 + node as i32 % 2 * 9));
        network.set_load(node, up_to(1.0), up_to(1.0));
    }
}

/// Half a minute in which frames and acknowledgements are lost, frames are reordered, links come
/// and go, nodes reboot, and their readings jump about. The last readings stay.
fn turmoil(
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

#[test]
fn delivers_each_packet_once() {
    for_each_protocol(20, |protocol, seed| {
        let (mut network, ..) = random_network(protocol, seed);
        let packets: Vec<_> = (0..80).flat_map(|_| traffic(&mut network)).collect();
        network.run_for(secs(1));
        for packet in packets {
            assert_eq!(
                network.arrivals(packet).len(),
                1,
                "{:?}",
                network.fate(packet)
            );
        }
    });
}

#[test]
fn delivers_no_packet_twice_when_acknowledgements_are_lost() {
    for_each_protocol(10, |protocol, seed| {
        let (mut network, ..) = random_network(protocol, seed);
        network.set_ack_loss(0.4);
        let packets: Vec<_> = (0..80).flat_map(|_| traffic(&mut network)).collect();
        network.run_for(secs(60));
        assert!(packets.iter().all(|p| network.arrivals(*p).len() <= 1));
        assert!(missing(&network, &packets) < packets.len() / 2);
    });
}

#[test]
fn a_copy_dies_at_the_node_that_has_had_the_packet() {
    for_each_protocol(3, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3]], seed);
        stream(&mut network, 0, 3, 2);
        let (hop, mut last) = (seed as usize, None);
        network.lose_ack_if(move |frame| {
            let is_watched = frame.from == hop && frame.packet.is_some();
            is_watched && std::mem::replace(&mut last, frame.packet) != frame.packet
        });
        for packet in stream(&mut network, 0, 3, 5) {
            let mut due = [1; 3];
            due[hop] = 2;
            assert_eq!(
                [0, 1, 2].map(|node| times_sent(&network, packet, node)),
                due
            );
            assert_eq!(network.arrivals(packet).len(), 1);
            assert_eq!(network.discarded_copies(packet), 1);
        }
    });
}

#[test]
fn a_copy_that_took_another_way_dies_where_the_ways_meet() {
    for_each_protocol(4, |protocol, seed| {
        // The other way is as long, or one hop longer.
        let other: &[usize] = [&[0, 5, 2][..], &[0, 5, 6, 2]][seed as usize % 2];
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3, 4], other], seed);
        network.disconnect(0, 5);
        stream(&mut network, 0, 4, 2);
        network.connect(0, 5);
        network.lose_ack_if(|frame| frame.packet.is_some());
        let packet = network.send(0, 4);
        network.lose_ack_if(|_| false);
        network.disconnect(0, 1);
        network.run_for(secs(5));
        assert_eq!(network.arrivals(packet), [[0, 1, 2, 3, 4]]);
        assert_eq!(times_sent(&network, packet, 5), 1);
        assert_eq!(times_sent(&network, packet, 2), 1);
    });
}

#[test]
fn a_packet_that_comes_back_is_not_taken_for_a_copy() {
    for_each_protocol(4, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3], &[1, 4, 5, 3]], seed);
        network.disconnect(1, 4);
        stream(&mut network, 0, 3, 2);
        network.connect(1, 4);
        network.disconnect(2, 3);
        let packets = stream(&mut network, 0, 3, 5);
        network.run_for(secs(5));
        for packet in packets {
            assert_ne!(network.fate(packet), Fate::Dropped(DropReason::Duplicate));
        }
    });
}

#[test]
fn delivers_whatever_the_readings() {
    for_each_protocol(10, |protocol, seed| {
        let (mut network, _, mut random) = random_network(protocol, seed);
        let mut packets = Vec::new();
        for _ in 0..160 {
            upset_readings(&mut network, &mut random);
            packets.extend(traffic(&mut network));
        }
        network.run_for(secs(5));
        assert_eq!(missing(&network, &packets), 0);
    });
}

#[test]
fn a_route_in_use_is_found_once() {
    for_each_protocol(5, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3, 4]], seed);
        let packets = stream(&mut network, 0, 4, 120);
        assert_eq!(missing(&network, &packets), 0);
        assert_eq!(network.discoveries("route"), 1);
    });
}

#[test]
fn a_lost_first_request_is_soon_repeated() {
    for_each_protocol(3, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2]], seed);
        let mut first = true;
        network.lose_if(move |frame, _| frame.kind == "RREQ" && std::mem::take(&mut first));
        let packet = network.send(0, 2);
        network.run_for(secs(1));
        assert_eq!(network.fate(packet), Fate::Delivered);
    });
}

#[test]
fn recovers_from_a_break_anywhere_on_the_route() {
    for_each_protocol(12, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3, 7], &[0, 4, 5, 6, 7]], seed);
        let before = stream(&mut network, 0, 7, 5);
        let (path, hop) = (last_path(&network, &before), seed as usize % 4);
        network.disconnect(path[hop], path[hop + 1]);
        let after = stream(&mut network, 0, 7, 10);
        assert!(missing(&network, &after) <= 4);
        assert_ne!(last_path(&network, &after), path);
    });
}

#[test]
fn recovers_without_link_layer_feedback() {
    for_each_protocol(8, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 5], &[0, 3, 4, 5]], seed);
        network.set_link_layer_acks(false);
        let before = stream(&mut network, 0, 5, 10);
        assert_eq!(missing(&network, &before), 0);
        network.isolate(last_path(&network, &before)[2]);
        stream(&mut network, 0, 5, 5);
        let after = stream(&mut network, 0, 5, 5);
        assert_eq!(missing(&network, &after), 0);
    });
}

#[test]
fn avoids_a_one_way_link() {
    for_each_protocol(8, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 2, 3]], seed);
        network.set_link_layer_acks(seed % 2 == 0);
        network.connect_one_way(0, 3, ms(1));
        stream(&mut network, 0, 3, 10);
        let packets = stream(&mut network, 0, 3, 30);
        assert_eq!(missing(&network, &packets), 0);
    });
}

#[test]
fn leaves_a_link_that_has_become_one_way() {
    for_each_protocol(4, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1, 4], &[0, 2, 3, 4]], seed);
        network.set_link_layer_acks(seed % 2 == 0);
        // Traffic the other way keeps the deaf neighbour talking.
        let both_ways = |network: &mut Network, seconds: usize| -> Vec<_> {
            let round = |_| {
                network.send(4, 0);
                let packet = network.send(0, 4);
                network.run_for(ms(250));
                packet
            };
            (0..4 * seconds).map(round).collect()
        };
        let before = both_ways(&mut network, 5);
        let relay = last_path(&network, &before)[1];
        network.disconnect(0, relay);
        network.connect_one_way(relay, 0, ms(1));
        both_ways(&mut network, 40);
        let after = both_ways(&mut network, 20);
        assert_eq!(missing(&network, &after), 0);
    });
}

#[test]
fn takes_a_one_way_link_once_it_has_healed() {
    for_each_protocol(4, |protocol, seed| {
        let mut network = network(protocol, &[], &[&[0, 1], &[2, 3]], seed);
        network.set_link_layer_acks(seed % 2 == 0);
        network.connect_one_way(1, 2, ms(1));
        stream(&mut network, 0, 3, 60);
        network.connect(1, 2);
        stream(&mut network, 0, 3, 25);
        let packets = stream(&mut network, 0, 3, 5);
        assert_eq!(missing(&network, &packets), 0);
    });
}

#[test]
fn accounts_for_every_packet_and_heals_after_turmoil() {
    for_each_protocol(40, |protocol, seed| {
        let (mut network, links, mut random) = random_network(protocol, seed);
        let packets = turmoil(&mut network, &links, &mut random);
        assert!(network.traces_match_tables());
        (0..240).for_each(|_| _ = traffic(&mut network));
        let healed: Vec<_> = (0..8).flat_map(|_| traffic(&mut network)).collect();
        network.run_for(secs(200));

        assert_eq!(missing(&network, &healed), 0);
        for packet in packets {
            let fate = network.fate(packet);
            assert!(
                !matches!(fate, Fate::InFlight | Fate::Dropped(DropReason::TtlExpired)),
                "{fate:?}"
            );
        }
        assert!(network.is_idle());
        assert!(network.traces_match_tables());
    });
}

#[test]
fn gives_a_reason_for_packets_that_cannot_be_delivered() {
    for_each_protocol(1, |protocol, seed| {
        let mut network = network(protocol, &[("MaxQueueLen", "4")], &[&[0, 1, 2]], seed);
        let packets: Vec<_> = (0..6).map(|_| network.send(0, 9)).collect();
        let reachable = network.send(0, 2);
        network.run_for(secs(29));
        let fates: Vec<_> = packets.iter().map(|packet| network.fate(*packet)).collect();
        assert_eq!(fates[..3], [Fate::Dropped(DropReason::BufferFull); 3]);
        assert_eq!(fates[3..], [Fate::Dropped(DropReason::DiscoveryFailed); 3]);
        assert_eq!(network.fate(reachable), Fate::Delivered);
    });
}

#[test]
fn a_packet_that_no_route_carries_does_not_wait_for_ever() {
    // It fails on its first hop, or on its second, from where some protocols send it back.
    for_each_protocol(2, |protocol, seed| {
        let attributes = [("MaxQueueTime", "2s")];
        let mut network = network(protocol, &attributes, &[&[0, 1, 2]], seed);
        network.lose_if(move |frame, to| frame.kind == "DATA" && to == 1 + seed as usize);
        let packet = network.send(0, 2);
        network.run_for(secs(3));
        assert_ne!(network.fate(packet), Fate::InFlight);
    });
}

#[test]
fn many_searches_share_the_rate_limit() {
    for_each_protocol(1, |protocol, seed| {
        let star: Vec<_> = (1..42).map(|leaf| [0, leaf]).collect();
        let mut network = network_of_links(protocol, &[], &star, seed);
        let packets: Vec<_> = (2..42)
            .cycle()
            .take(240)
            .map(|destination| {
                let packet = network.send(1, destination);
                network.run_for(ms(250));
                packet
            })
            .collect();
        network.run_for(secs(30));
        assert_eq!(missing(&network, &packets), 0);
    });
}

#[test]
fn survives_garbage() {
    for_each_protocol(20, |protocol, seed| {
        let (mut network, links, mut random) = random_network(protocol, seed);
        turmoil(&mut network, &links, &mut random);
        network.run_for(secs(200));
        let mut samples: Vec<_> = network
            .transmissions()
            .iter()
            .map(|frame| frame.bytes.clone())
            .collect();
        samples.retain(|bytes| !bytes.is_empty());

        // Forged messages can close a loop in any of these protocols, so only one node gets them.
        network.isolate(0);
        for _ in 0..1000 {
            let mut bytes = samples[random.usize(..samples.len())].clone();
            let at = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => bytes.truncate(at),
                1 => bytes.extend((0..at).map(|_| random.u8(..))),
                2 => bytes[at] = random.u8(..),
                _ => bytes[at..].fill(255),
            }
            network.inject(random.usize(..NODES), 0, random.u8(..), &bytes);
            network.run_for(ms(random.u64(..3)));
        }
        network.run_for(secs(200));
        assert!(network.is_idle());

        links.iter().for_each(|&[a, b]| network.connect(a, b));
        let packets = stream(&mut network, 0, 13, 10);
        assert_eq!(missing(&network, &packets), 0);
    });
}

#[test]
fn forgets_everything_when_idle() {
    for_each_protocol(3, |protocol, seed| {
        let (mut network, ..) = random_network(protocol, seed);
        (0..20).for_each(|_| _ = traffic(&mut network));
        assert!(!network.is_idle());
        network.run_for(secs(120));
        assert!(network.is_idle());

        // Constant hellos excuse what a node knows of its neighbours, but only while it hears them.
        let before = network.transmissions().len();
        (0..NODES).for_each(|node| network.isolate(node));
        network.run_for(secs(120));
        assert!(network.is_idle());
        assert!((0..NODES).all(|node| network.routes(node).is_empty()));
        for frame in &network.transmissions()[before..] {
            assert_eq!((frame.kind, frame.to), ("HELLO", None));
        }
    });
}

#[test]
fn the_same_seed_gives_the_same_run() {
    for_each_protocol(1, |protocol, _| {
        let story = |seed| {
            let (mut network, links, mut random) = random_network(protocol, seed);
            let start = network.now();
            turmoil(&mut network, &links, &mut random);
            network.story(start, "")
        };
        assert_eq!(story(1), story(1));
        assert_ne!(story(1), story(2));
    });
}
