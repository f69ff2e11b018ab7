//! That a lost acknowledgement makes no packet arrive twice.

use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::DropReason;

use super::networks::*;
use super::turmoil::*;
use crate::Fate;

pub fn delivers_no_packet_twice_when_acknowledgements_are_lost(
    protocol: &'static Blueprint,
    seed: u64,
) {
    let (mut network, ..) = random_network(protocol, seed);
    network.set_ack_loss(0.4);
    let packets: Vec<_> = (0..80).flat_map(|_| traffic(&mut network)).collect();
    network.run_for(secs(60));
    assert!(packets.iter().all(|p| network.arrivals(*p).len() <= 1));
    assert!(missing(&network, &packets) < packets.len() / 2);
}

pub fn a_copy_dies_at_the_node_that_has_had_the_packet(protocol: &'static Blueprint, seed: u64) {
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
}

pub fn a_copy_that_took_another_way_dies_where_the_ways_meet(
    protocol: &'static Blueprint,
    seed: u64,
) {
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
}

pub fn a_packet_that_comes_back_is_not_taken_for_a_copy(protocol: &'static Blueprint, seed: u64) {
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
}
