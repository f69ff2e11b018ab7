//! That a protocol heals after anything, forgets when idle, and follows its seed.

use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::DropReason;

use super::networks::*;
use super::turmoil::*;
use crate::Fate;

pub fn accounts_for_every_packet_and_heals_after_turmoil(protocol: &'static Blueprint, seed: u64) {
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
}

pub fn survives_garbage(protocol: &'static Blueprint, seed: u64) {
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
}

pub fn forgets_everything_when_idle(protocol: &'static Blueprint, seed: u64) {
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
}

pub fn the_same_seed_gives_the_same_run(protocol: &'static Blueprint, _: u64) {
    let story = |seed| {
        let (mut network, links, mut random) = random_network(protocol, seed);
        let start = network.now();
        turmoil(&mut network, &links, &mut random);
        network.story(start, "")
    };
    assert_eq!(story(1), story(1));
    assert_ne!(story(1), story(2));
}
