//! That packets arrive, or are dropped for a reason.

use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::{DropReason, Trace};

use super::networks::*;
use super::turmoil::*;
use crate::Fate;

pub fn delivers_each_packet_once(protocol: &'static Blueprint, seed: u64) {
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
}

pub fn delivers_whatever_the_readings(protocol: &'static Blueprint, seed: u64) {
    let (mut network, _, mut random) = random_network(protocol, seed);
    let mut packets = Vec::new();
    for _ in 0..160 {
        upset_readings(&mut network, &mut random);
        packets.extend(traffic(&mut network));
    }
    network.run_for(secs(5));
    assert_eq!(missing(&network, &packets), 0);
}

pub fn a_route_in_use_is_found_once(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 2, 3, 4]], seed);
    let packets = stream(&mut network, 0, 4, 120);
    assert_eq!(missing(&network, &packets), 0);
    assert_eq!(network.discoveries("route"), 1);
}

pub fn reports_the_routes_that_it_uses(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 2, 3]], seed);
    stream(&mut network, 0, 3, 2);
    assert!(
        network.route_count(0, 3) > 0.0 && network.traces_match_tables(),
        "Context::trace_routes must be told of each change to what Protocol::routes lists"
    );
}

pub fn reads_its_own_messages(protocol: &'static Blueprint, seed: u64) {
    let (mut network, links, mut random) = random_network(protocol, seed);
    turmoil(&mut network, &links, &mut random);
    for (_, node, trace) in &network.traces {
        if let Trace::Malformed { from, error } = trace {
            panic!("node {node} has discarded a message from {from}: {error}");
        }
    }
}

pub fn a_lost_first_request_is_soon_repeated(protocol: &'static Blueprint, seed: u64) {
    let mut network = network(protocol, &[], &[&[0, 1, 2]], seed);
    let mut first = true;
    network.lose_if(move |frame, _| frame.kind == "RREQ" && std::mem::take(&mut first));
    let packet = network.send(0, 2);
    network.run_for(secs(1));
    assert_eq!(network.fate(packet), Fate::Delivered);
}

pub fn gives_a_reason_for_packets_that_cannot_be_delivered(
    protocol: &'static Blueprint,
    seed: u64,
) {
    let mut network = network(protocol, &[("MaxQueueLen", "4")], &[&[0, 1, 2]], seed);
    let packets: Vec<_> = (0..6).map(|_| network.send(0, 9)).collect();
    let reachable = network.send(0, 2);
    network.run_for(secs(29));
    let fates: Vec<_> = packets.iter().map(|packet| network.fate(*packet)).collect();
    assert_eq!(fates[..3], [Fate::Dropped(DropReason::BufferFull); 3]);
    assert_eq!(fates[3..], [Fate::Dropped(DropReason::DiscoveryFailed); 3]);
    assert_eq!(network.fate(reachable), Fate::Delivered);
}

pub fn a_packet_that_no_route_carries_does_not_wait_for_ever(
    protocol: &'static Blueprint,
    seed: u64,
) {
    // It fails on its first hop, or on its second, from where some protocols send it back.
    let attributes = [("MaxQueueTime", "2s")];
    let mut network = network(protocol, &attributes, &[&[0, 1, 2]], seed);
    network.lose_if(move |frame, to| frame.kind == "DATA" && to == 1 + seed as usize);
    let packet = network.send(0, 2);
    network.run_for(secs(3));
    assert_ne!(network.fate(packet), Fate::InFlight);
}

pub fn many_searches_share_the_rate_limit(protocol: &'static Blueprint, seed: u64) {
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
}
