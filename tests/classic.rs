//! The classic base, and each switch that takes something from the modern one.

mod common;

use common::*;
use mpaodv::sim::{Fate, Network};
use mpaodv::{DropReason, RouteState, registry};

const CLASSIC: (&str, &str) = ("Base", "classic");

fn value(protocol: &str, attributes: &[(&str, &str)], wanted: &str) -> String {
    let mut settings = registry::find(protocol).unwrap().settings();
    for (name, text) in attributes {
        settings.set(name, text).unwrap();
    }
    let (_, value) = settings.iter().find(|(name, _)| *name == wanted).unwrap();
    value.to_string()
}

/// What a trial gives with an attribute true, and with it false. No hellos get in its way.
fn on_and_off<T>(
    switch: &str,
    protocol: &str,
    paths: &[&[usize]],
    trial: fn(&mut Network) -> T,
) -> [T; 2] {
    ["true", "false"].map(|setting| {
        let attributes = [("EnableHello", "false"), (switch, setting)];
        trial(&mut network(protocol, &attributes, paths, 1))
    })
}

#[test]
fn the_base_gives_way_to_an_attribute_that_is_set_before_or_after_it() {
    let hellos = ("EnableHello", "true");
    assert_eq!(value("aodv", &[CLASSIC], "EnableHello"), "false");
    assert_eq!(value("aodv", &[CLASSIC, hellos], "EnableHello"), "true");
    assert_eq!(value("aodv", &[hellos, CLASSIC], "EnableHello"), "true");
    assert_eq!(
        value("aodv", &[CLASSIC, ("Base", "modern")], "TtlStart"),
        "1"
    );
    assert_eq!(value("snndmr", &[CLASSIC], "EnableHello"), "true");
    assert_eq!(value("aodv-lr", &[CLASSIC], "RepairRule"), "ns-2");
}

/// The network panics at a loop or a mislaid packet.
#[test]
fn every_protocol_delivers_without_a_loop_while_links_come_and_go() {
    let as_published = [CLASSIC, ("Multicast", "true"), ("KeepAliveInterval", "0s")];
    let all = registry::protocols()
        .iter()
        .map(|p| (p.info.name, &[CLASSIC][..]));
    for (protocol, attributes) in all.chain([("snndmr", &as_published[..])]) {
        let (mut packets, mut lost) = (0, 0);
        for seed in 1..=10 {
            let mut random = fastrand::Rng::with_seed(seed);
            let links = random_links(14, &mut random);
            let mut network = network_of_links(protocol, attributes, &links, seed);
            let mut sent = Vec::new();
            for _ in 0..15 {
                let [a, b] = links[random.usize(..links.len())];
                network.disconnect(a, b);
                sent.extend(stream(&mut network, 0, 13, 1));
                sent.extend(stream(&mut network, 12, 2, 1));
                network.connect(a, b);
            }
            network.run_for(secs(40));
            (packets, lost) = (packets + sent.len(), lost + missing(&network, &sent));
        }
        assert!(lost * 10 < packets, "{protocol} lost {lost} of {packets}");
    }
}

#[test]
fn by_ns2s_rule_only_the_nearer_half_of_a_route_repairs() {
    // Each inner link of the route has a way round it.
    let paths: [&[usize]; 3] = [&[0, 1, 2, 3, 4, 5, 6], &[1, 7, 8, 2], &[4, 9, 10, 5]];
    for (link, repairs, lost) in [([4, 5], 1.0, 0), ([1, 2], 0.0, 1)] {
        let mut network = network("aodv-lr", &[CLASSIC], &paths, 1);
        stream(&mut network, 0, 6, 2);
        network.disconnect(link[0], link[1]);
        let packets = stream(&mut network, 0, 6, 3);
        let errors = sent(&network, "RERR").len();
        assert_eq!(
            (
                network.figure("repairs"),
                missing(&network, &packets),
                errors
            ),
            (repairs, lost, lost)
        );
    }
}

#[test]
fn keep_failed_packets() {
    let fates = on_and_off(
        "KeepFailedPackets",
        "aodv",
        &[&[0, 1, 2], &[0, 3, 4, 2]],
        |network| {
            stream(network, 0, 2, 1);
            network.disconnect(0, 1);
            let packets = stream(network, 0, 2, 2);
            network.fate(packets[0])
        },
    );
    assert_eq!(
        fates,
        [Fate::Delivered, Fate::Dropped(DropReason::LinkBroken)]
    );
}

#[test]
fn keep_late_packets() {
    let fates = on_and_off("KeepLatePackets", "aodv", &[&[0, 1], &[2]], |network| {
        // The last request leaves after some 10 s, and is given up after 21 s.
        network.send(0, 2);
        network.run_for(secs(20));
        let late = network.send(0, 2);
        network.connect(1, 2);
        network.run_for(secs(10));
        network.fate(late)
    });
    assert_eq!(
        fates,
        [Fate::Delivered, Fate::Dropped(DropReason::DiscoveryFailed)]
    );
}

#[test]
fn doubt_lost_links() {
    let direct = on_and_off("DoubtLostLinks", "aodv", &[&[0, 1]], |network| {
        stream(network, 0, 1, 1);
        network.disconnect(0, 1);
        stream(network, 0, 1, 1);
        network.inject(1, 0, 1, &rreq(7, 0, 1));
        routes(network, 0, 1, RouteState::Active).len() + sent(network, "DATA").len()
    });
    assert!(direct[0] < direct[1], "{direct:?}");
}

#[test]
fn pass_on_first_reply() {
    let replies = on_and_off(
        "PassOnFirstReply",
        "aodv",
        &[&[8, 0, 1], &[0, 2]],
        |network| {
            // The relay learns the route for another node after it has passed the request on.
            network.inject(8, 0, 1, &rreq(9, 5, 1));
            network.inject(1, 0, 1, &rrep(9, 5, 1, 0));
            network.inject(1, 0, 9, &rrep(9, 5, 1, 8));
            sent(network, "RREP").len()
        },
    );
    assert_eq!(replies, [1, 0]);
}

#[test]
fn precursors_from_data() {
    let errors = on_and_off(
        "PrecursorsFromData",
        "aodv",
        &[&[0, 1, 2, 3], &[4]],
        |network| {
            // A request that nobody answers leaves routes to node 3 without precursors.
            network.send(3, 4);
            network.run_for(secs(1));
            network.disconnect(2, 3);
            network.send(0, 3);
            network.run_for(ms(500));
            sent(network, "RERR").len()
        },
    );
    assert_eq!(errors, [2, 0]);
}

#[test]
fn repeat_first_flood() {
    let requests = on_and_off("RepeatFirstFlood", "ndmr", &[&[0], &[1]], |network| {
        stream(network, 0, 1, 2);
        sent(network, "RREQ").len()
    });
    assert_eq!(requests, [2, 1]);
}

#[test]
fn routes_to_neighbours() {
    let direct = on_and_off("RoutesToNeighbours", "aodv", &[&[0, 1, 2]], |network| {
        stream(network, 0, 2, 1);
        routes(network, 2, 1, RouteState::Active).len()
    });
    assert_eq!(direct, [1, 0]);
}

#[test]
fn without_the_link_layers_feedback_hellos_show_a_break() {
    let lost = ["true", "false"].map(|feedback| {
        let attributes = [("LinkLayerFeedback", feedback), ("LinkRetries", "0")];
        let mut network = network("aodv", &attributes, &[&[0, 1, 2], &[0, 3, 4, 2]], 1);
        stream(&mut network, 0, 2, 3);
        network.isolate(1);
        let packets = stream(&mut network, 0, 2, 6);
        missing(&network, &packets)
    });
    assert!(lost[0] == 0 && (4..=8).contains(&lost[1]), "{lost:?}");
}

#[test]
fn idle_hellos() {
    let hellos = ["true", "false"].map(|idle| {
        let mut network = network("aodv", &[("IdleHellos", idle)], &[&[0, 1]], 1);
        network.run_for(secs(5));
        sent(&network, "HELLO").len()
    });
    assert!(hellos[0] >= 8 && hellos[1] == 0, "{hellos:?}");
}

#[test]
fn mnh_repeats_its_reply_only_if_asked_to() {
    let broadcasts = on_and_off("RepeatReply", "mnh", &[&[0, 1, 2]], |network| {
        stream(network, 0, 2, 1);
        sent(network, "RREP")
            .iter()
            .filter(|f| f.to.is_none())
            .count()
    });
    assert_eq!(broadcasts, [2, 0]);
}
