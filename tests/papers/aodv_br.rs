//! AODV-BR against the description of Lee and Gerla.

use insta::assert_snapshot;
use mpaodv::sim::{Fate, Network};
use mpaodv::{DropReason, RouteState};

use crate::common::*;

const NAMES: &str = "S A B D X Y";

/// S-A-B-D carrying data, and X and Y beside it.
fn route_with(protocol: &str, beside: &[&[usize]]) -> Network {
    let paths = [&[&[0, 1, 2, 3][..], &[5]], beside].concat();
    let mut network = network(protocol, &[("MaxJitter", "0")], &paths, 1);
    let packets = stream(&mut network, 0, 3, 20);
    assert_eq!(last_path(&network, &packets), [0, 1, 2, 3]);
    network
}

#[test]
fn the_packet_that_met_the_break_goes_through_a_neighbour_and_the_source_is_told() {
    let mut network = route_with("aodv-br", &[&[1, 4, 2]]);
    assert_eq!(network.route_count(0, 3), 2.0);
    network.disconnect(1, 2);
    let start = network.now();
    let packet = network.send(0, 3);
    network.run_for(ms(400));
    assert_eq!(network.arrivals(packet), [[0, 1, 4, 2, 3]]);
    assert_eq!(routes(&network, 0, 3, RouteState::Active), []);
    assert_snapshot!(network.story(start, NAMES));
}

#[test]
fn sends_the_very_control_messages_of_aodv() {
    let control = |protocol| {
        let mut network = route_with(protocol, &[&[1, 4, 2]]);
        network.disconnect(1, 2);
        network.send(0, 3);
        network.run_for(ms(400));
        let frames = network.transmissions().iter();
        let frames = frames.filter(|frame| !["DATA", "HELLO"].contains(&frame.kind));
        let bare = frames.map(|frame| (frame.from, frame.to, frame.bytes.clone()));
        bare.collect::<Vec<_>>()
    };
    assert_eq!(control("aodv-br"), control("aodv"));
}

#[test]
fn two_rescuers_make_one_delivery() {
    let mut network = route_with("aodv-br", &[&[1, 4, 2], &[1, 5, 2]]);
    network.disconnect(1, 2);
    let packet = network.send(0, 3);
    network.run_for(ms(400));
    assert_eq!(network.figure("rescues"), 2.0);
    assert_eq!(network.arrivals(packet).len(), 1);
}

#[test]
fn a_packet_that_nobody_can_carry_is_broadcast_once_and_lost_with_its_reason() {
    // X leads back to A, and Y has lost B too.
    for beside in [&[1, 4][..], &[1, 5, 2]] {
        let mut network = route_with("aodv-br", &[beside]);
        network.isolate(2);
        let packet = network.send(0, 3);
        network.run_for(secs(1));
        assert_eq!(network.fate(packet), Fate::Dropped(DropReason::LinkBroken));
        assert_eq!(network.figure("rescue_calls"), 1.0);
    }
}

#[test]
fn the_last_hop_and_the_first_are_rescued_too() {
    for (beside, path) in [([2, 4, 3], [0, 1, 2, 4, 3]), ([0, 4, 1], [0, 4, 1, 2, 3])] {
        let mut network = route_with("aodv-br", &[&beside]);
        network.disconnect(beside[0], beside[2]);
        let packet = network.send(0, 3);
        network.run_for(secs(1));
        assert_eq!(network.arrivals(packet), [path]);
    }
}

#[test]
fn a_detour_puts_off_the_cut_until_the_break_is_noticed() {
    let cut_after = |protocol| {
        let mut network = route_with(protocol, &[&[1, 4, 2]]);
        assert_eq!(network.time_until_cut(0, 3), None);
        network.disconnect(1, 2);
        stream(&mut network, 0, 3, 1);
        network.time_until_cut(0, 3).unwrap()
    };
    assert!((secs(19)..secs(20)).contains(&cut_after("aodv")));
    assert!(cut_after("aodv-br") > cut_after("aodv"));
}
