//! Each mechanism of braid, beside the same network with that mechanism off.

use mpaodv::RouteState;
use mpaodv::sim::{self, Network};

use crate::common::*;

const TRIANGLE: &[&[usize]] = &[&[0, 1, 2, 0]];

/// Makes a measurement with the defaults, and again with an attribute set, for several seeds.
fn on_and_off<T: PartialEq + std::fmt::Debug>(
    off: (&str, &str),
    paths: &[&[usize]],
    expected: [T; 2],
    measure: impl Fn(&mut Network) -> T,
) {
    for seed in 0..10 {
        let with = |attributes| measure(&mut network("braid", attributes, paths, seed));
        assert_eq!([with(&[]), with(&[off])], expected, "seed {seed}");
    }
}

#[test]
fn two_strong_links_replace_one_that_is_barely_heard() {
    // The direct link fades by 3 dB, just above the floor, on radios of three sensitivities.
    for floor_dbm in [-110.0, -90.0, -40.0] {
        let paths = [vec![0, 1, 2], vec![0, 2]];
        on_and_off(("UseSignal", "false"), TRIANGLE, paths, |network| {
            network.set_signal(0, 1, floor_dbm + 20.0);
            network.set_signal(1, 2, floor_dbm + 20.0);
            let mut packets = stream(network, 1, 0, 1);
            for step in 0..40 {
                network.set_signal(0, 2, floor_dbm + f64::from(step % 2) * 3.0);
                packets.push(network.send(0, 2));
                network.run_for(ms(250));
            }
            last_path(network, &packets)
        });
    }
}

#[test]
fn data_leaves_a_link_whose_frames_take_many_attempts() {
    on_and_off(
        ("UseAttempts", "false"),
        TRIANGLE,
        [true, false],
        |network| {
            network.set_attempts(0, 2, 6);
            stream(network, 0, 2, 10);
            sent(network, "DATA").iter().any(|frame| frame.from == 1)
        },
    );
}

/// The link 0-1 fades out and breaks. Returns whether any data was sent into the break.
fn meets_the_break(network: &mut Network) -> bool {
    // Node 3 shows node 0 how weak a frame can be.
    network.set_signal(0, 3, -90.0);
    for _ in 0..8 {
        network.set_signal(
            0,
            3,
            -90.0 + 0.2 * f64::from(sent(network, "DATA").len() as u8 % 3),
        );
        stream(network, 3, 0, 1);
    }
    for step in 0..16 {
        network.set_signal(0, 1, -59.0 - 2.0 * f64::from(step));
        network.send(0, 1);
        network.run_for(ms(500));
    }
    network.disconnect(0, 1);
    let broken_at = network.now();
    let packets = stream(network, 0, 1, 2);
    assert_eq!(missing(network, &packets), 0);
    (sent(network, "DATA").iter())
        .any(|frame| frame.at >= broken_at && (frame.from, frame.to) == (0, Some(1)))
}

#[test]
fn a_bystander_takes_over_before_a_fading_link_breaks() {
    for off in [
        ("Lookahead", "0"),
        ("BystandersHelp", "false"),
        ("RepairEarly", "false"),
    ] {
        on_and_off(off, &[&[0, 1, 2, 0, 3]], [false, true], meets_the_break);
    }
}

#[test]
fn a_node_that_arrives_shortens_the_path() {
    let paths = [vec![0, 5, 4], vec![0, 1, 2, 3, 4]];
    on_and_off(
        ("BystandersHelp", "false"),
        &[&[0, 1, 2, 3, 4], &[5]],
        paths,
        |network| {
            stream(network, 0, 4, 3);
            network.connect_path(&[0, 5, 4]);
            let packets = stream(network, 0, 4, 10);
            assert_eq!(network.discoveries("route"), 1);
            last_path(network, &packets)
        },
    );
}

#[test]
fn a_packet_takes_the_spare_after_one_failure() {
    on_and_off(
        ("SwitchAtOnce", "false"),
        &[&[0, 1, 3], &[0, 2, 3]],
        [true, false],
        |network| {
            // A second flow keeps the other relay advertising.
            let mut packets = Vec::new();
            for _ in 0..3 {
                (1..=2).for_each(|relay| _ = stream(network, relay, 3, 1));
                packets = stream(network, 0, 3, 1);
            }
            assert_eq!(routes(network, 0, 3, RouteState::Spare).len(), 1);
            network.disconnect(0, last_path(network, &packets)[1]);
            let packets = stream(network, 0, 3, 1);
            assert_eq!(missing(network, &packets), 0);
            times_sent(network, packets[0], 0) == 2
        },
    );
}

#[test]
fn a_relay_mends_a_break_nearby_under_the_same_number() {
    let paths: &[&[usize]] = &[&[7, 6, 0, 1, 2, 3, 4], &[1, 5, 2]];
    on_and_off(("LocalSearch", "false"), paths, [true, false], |network| {
        stream(network, 0, 4, 6);
        let seq = |network: &Network| routes(network, 1, 4, RouteState::Active)[0].seq;
        let (seq_before, requests_before) = (seq(network), sent(network, "RREQ").len());
        network.disconnect(1, 2);
        let packets = stream(network, 0, 4, 2);
        assert_eq!(missing(network, &packets), 0);
        assert_eq!(last_path(network, &packets), [0, 1, 5, 2, 3, 4]);
        assert_eq!((seq(network), sent(network, "RERR").len()), (seq_before, 0));
        sent(network, "RREQ").len() - requests_before == 1
    });
}

#[test]
fn a_damped_flood_that_misses_is_followed_by_a_full_one() {
    // Only node 9 leads out of a crowd, and in most runs it has heard enough copies.
    let crowd = (0..10).flat_map(|a| (0..a).map(move |b| [a, b]));
    let links = Vec::from_iter(crowd.chain([[9, 10]]));
    let mut floods = Vec::new();
    for seed in 0..20 {
        let mut network = network_of_links("braid", &[], &links, seed);
        let packets = stream(&mut network, 0, 10, 3);
        assert_eq!(missing(&network, &packets), 0);
        let requests = sent(&network, "RREQ")
            .into_iter()
            .filter(|frame| frame.ttl > 1);
        floods.push(requests.count());
    }
    floods.sort_unstable();
    assert!(floods[0] < 6 && floods[19] > 10, "{floods:?}");
}

#[test]
fn only_the_nodes_of_a_path_send_hellos() {
    let mut network = network("braid", &[], &[&[0, 1, 2], &[1, 3]], 1);
    stream(&mut network, 0, 2, 20);
    let counts = [0, 1, 2, 3].map(|node| {
        let hellos = sent(&network, "HELLO").into_iter();
        hellos.filter(|frame| frame.from == node).count()
    });
    assert!(
        counts[..3].iter().all(|count| (4..=6).contains(count)),
        "{counts:?}"
    );
    assert_eq!(counts[3], 0);
    assert_eq!(sim::node(network.routes(0)[0].next_hop.address), 1);
}
