//! That a protocol gets round links that are broken or work one way only.

use mpaodv_core::registry::Blueprint;

use super::networks::*;
use crate::Network;

pub fn recovers_from_a_break_anywhere_on_the_route(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 2, 3, 7], &[0, 4, 5, 6, 7]], seed);
    let before = stream(&mut network, 0, 7, 5);
    let (path, hop) = (last_path(&network, &before), seed as usize % 4);
    network.disconnect(path[hop], path[hop + 1]);
    let after = stream(&mut network, 0, 7, 10);
    assert!(missing(&network, &after) <= 4);
    assert_ne!(last_path(&network, &after), path);
}

pub fn recovers_without_link_layer_feedback(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 2, 5], &[0, 3, 4, 5]], seed);
    network.set_link_layer_acks(false);
    let before = stream(&mut network, 0, 5, 10);
    assert_eq!(missing(&network, &before), 0);
    network.isolate(last_path(&network, &before)[2]);
    stream(&mut network, 0, 5, 5);
    let after = stream(&mut network, 0, 5, 5);
    assert_eq!(missing(&network, &after), 0);
}

pub fn avoids_a_one_way_link(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 2, 3]], seed);
    network.set_link_layer_acks(seed.is_multiple_of(2));
    network.connect_one_way(0, 3, ms(1));
    stream(&mut network, 0, 3, 10);
    let packets = stream(&mut network, 0, 3, 30);
    assert_eq!(missing(&network, &packets), 0);
}

pub fn leaves_a_link_that_has_become_one_way(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 4], &[0, 2, 3, 4]], seed);
    network.set_link_layer_acks(seed.is_multiple_of(2));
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
}

pub fn takes_a_one_way_link_once_it_has_healed(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1], &[2, 3]], seed);
    network.set_link_layer_acks(seed.is_multiple_of(2));
    network.connect_one_way(1, 2, ms(1));
    stream(&mut network, 0, 3, 60);
    network.connect(1, 2);
    stream(&mut network, 0, 3, 25);
    let packets = stream(&mut network, 0, 3, 5);
    assert_eq!(missing(&network, &packets), 0);
}
