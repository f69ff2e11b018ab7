//! SNNDMR against the paper of Su, Chen and Wu.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use insta::assert_snapshot;
use mpaodv::RouteState;
use mpaodv::sim::{self, Network, PacketId};

use crate::common::*;

const NAMES: &str = "SDWXYZAEILOBFJPQCHKTRUVMNG";
const RELAYS: u8 = 80;
const PAIRS: u8 = 82;

fn node(name: char) -> usize {
    NAMES.find(name).unwrap()
}

fn name(node: usize) -> char {
    NAMES.as_bytes()[node].into()
}

/// The paper's Fig. 1, once hellos have filled the neighbour lists. Without jitter, each relay's
/// first copy of a request is the one along its own path.
fn figure_1(attributes: &[(&str, &str)]) -> Network {
    let links = "SWXYZD SAEILOD SBFJPQD SCHKTRD SU SV IF JH IMJ OMP JNK PNR JGK";
    let paths: Vec<Vec<_>> = links
        .split(' ')
        .map(|path| path.chars().map(node).collect())
        .collect();
    let paths: Vec<_> = paths.iter().map(Vec::as_slice).collect();
    let attributes = [&[("MaxJitter", "0")], attributes].concat();
    let mut network = network("snndmr", &attributes, &paths, 1);
    // These would tie with the paths' own links.
    for (a, b) in [('I', 'F'), ('J', 'H'), ('M', 'O'), ('N', 'R')] {
        network.connect_one_way(node(a), node(b), ms(3));
        network.connect_one_way(node(b), node(a), ms(3));
    }
    network.run_for(secs(2));
    network
}

/// Fig. 1 with R1 in use, since the shorter R0 is broken.
fn r1_in_use(attributes: &[(&str, &str)]) -> Network {
    let mut network = figure_1(attributes);
    stream(&mut network, 0, 1, 1);
    network.disconnect(node('S'), node('W'));
    stream(&mut network, 0, 1, 1);
    network
}

/// The data in a RREP's extensions of one type.
fn extension(rrep: &[u8], kind: u8) -> Vec<u8> {
    let (mut rest, mut data) = (&rrep[20..], Vec::new());
    while let [found, length, tail @ ..] = rest {
        let value;
        (value, rest) = tail.split_at((*length).into());
        data.extend(value.iter().filter(|_| *found == kind));
    }
    data
}

fn nodes(addresses: &[u8]) -> Vec<usize> {
    let node = |a: &[u8]| sim::node(Ipv4Addr::new(a[0], a[1], a[2], a[3]));
    addresses.chunks_exact(4).map(node).collect()
}

/// The RREPs as they left the destination.
fn replies(network: &Network, destination: usize) -> impl Iterator<Item = &[u8]> {
    let replies = sent(network, "RREP").into_iter();
    let own = replies.filter(move |frame| frame.from == destination);
    own.map(|frame| &frame.bytes[..])
}

/// A node's next hops with their distances.
fn table(network: &Network, at: char) -> String {
    let mut lines: Vec<_> = network
        .routes(node(at))
        .iter()
        .map(|route| format!("{}{}", name(sim::node(route.next_hop.address)), route.hops))
        .collect();
    lines.sort();
    lines.join(" ")
}

fn assert_each_arrives_once(network: &Network, packets: &[PacketId]) {
    for &packet in packets {
        let fate = network.fate(packet);
        assert_eq!(network.arrivals(packet).len(), 1, "{packet:?}: {fate:?}");
    }
}

#[test]
fn figure_3_four_paths_with_their_pairs() {
    let mut network = figure_1(&[]);
    stream(&mut network, 0, 1, 1);
    let describe = |rrep| {
        let relays = nodes(&extension(rrep, RELAYS));
        let mut text: String = relays.into_iter().map(name).collect();
        for pairs in extension(rrep, PAIRS).chunks(13) {
            let [before, key, after] = [0, 1, 2].map(|i| name(nodes(pairs)[i]));
            text += &format!(" <{before},{key}> <{key},{after}>");
        }
        text
    };
    assert_eq!(
        replies(&network, 1).map(describe).collect::<Vec<_>>(),
        [
            "WXYZ",
            "AEILO <I,M> <M,O>",
            "BFJPQ <J,M> <M,P> <J,N> <N,P>",
            "CHKTR <K,N> <N,R>"
        ]
    );
    // G is the third, and has no pairs.
    assert_eq!(network.figure("key_nodes_found"), 3.0);
    assert_eq!(network.figure("key_nodes_used"), 2.0);
}

#[test]
fn tables_2_to_5_next_hops_and_distances() {
    let mut network = figure_1(&[]);
    stream(&mut network, 0, 1, 1);
    // Table 2 prints 4 for M, against Table 3, which puts M two hops from D.
    assert_eq!(table(&network, 'I'), "L3 M3");
    assert_eq!(table(&network, 'M'), "O2 P3");
    assert_eq!(table(&network, 'J'), "M3 N3 P3");
    assert_eq!(table(&network, 'N'), "P3 R2");
    assert_eq!(table(&network, 'G'), "");
    assert_eq!(table(&network, 'S'), "A6 B6 C6 W5");
}

#[test]
fn figure_4_a_packet_takes_every_branch() {
    let mut network = r1_in_use(&[]);
    let start = network.now();
    let packet = network.send(0, 1);
    network.run_for(ms(20));
    assert_each_arrives_once(&network, &[packet]);
    let names: String = NAMES.chars().flat_map(|name| [name, ' ']).collect();
    assert_snapshot!(network.story(start, &names));
}

#[test]
fn with_l_o_cut_packets_arrive_once_and_the_source_hears_nothing() {
    let mut network = r1_in_use(&[]);
    let requests = sent(&network, "RREQ").len();
    network.disconnect(node('L'), node('O'));
    let packets = stream(&mut network, 0, 1, 30);
    assert_each_arrives_once(&network, &packets);
    assert_eq!(
        last_path(&network, &packets)[..5],
        ['S', 'A', 'E', 'I', 'M'].map(node)
    );
    assert_eq!(sent(&network, "RREQ").len(), requests);
    assert!(sent(&network, "RERR").iter().all(|e| e.from == node('L')));
}

#[test]
fn a_path_is_given_up_only_with_its_last_branch() {
    let mut network = r1_in_use(&[]);
    for (a, b, first_hop) in [('L', 'O', 'A'), ('M', 'O', 'A'), ('M', 'P', 'B')] {
        network.disconnect(node(a), node(b));
        let packets = stream(&mut network, 0, 1, 1);
        assert_eq!(last_path(&network, &packets)[1], node(first_hop));
    }
    assert_eq!(network.discoveries("route"), 1);
}

#[test]
fn a_relay_without_a_branch_keeps_a_packet_as_under_the_baseline() {
    for protocol in ["ndmr", "snndmr"] {
        let mut network = network(protocol, &[], &[&[0, 1, 2], &[3]], 1);
        stream(&mut network, 0, 2, 2);
        network.disconnect(1, 2);
        network.connect_path(&[1, 3, 2]);
        let packets = stream(&mut network, 0, 2, 2);
        assert_each_arrives_once(&network, &packets);
    }
}

#[test]
fn the_key_nodes_of_idle_paths_live_as_long_as_the_flow() {
    let mut network = figure_1(&[]);
    stream(&mut network, 0, 1, 60);
    assert_eq!(table(&network, 'M'), "O2 P3");
    assert_eq!(table(&network, 'N'), "P3 R2");
    let rounds = |from, to| {
        let link =
            |frame: &&&sim::Transmission| frame.from == node(from) && frame.to == Some(node(to));
        sent(&network, "KEEPALIVE").iter().filter(link).count()
    };
    // Three branches lead to P, which passes on one keep-alive for them all.
    assert_eq!(rounds('P', 'Q'), rounds('S', 'B'));
}

#[test]
fn attributes_bound_the_lists_and_the_key_nodes() {
    for (attribute, used) in [(("MaxKeyNodes", "1"), 1.0), (("MaxNeighbours", "0"), 0.0)] {
        let mut network = figure_1(&[attribute]);
        stream(&mut network, 0, 1, 1);
        assert_eq!(network.figure("paths_chosen"), 4.0);
        assert_eq!(network.figure("key_nodes_used"), used);
    }
}

#[test]
fn each_packet_arrives_once_after_the_identification_has_wrapped() {
    let mut network = r1_in_use(&[]);
    // The numbers come round within a second, far sooner than any timer runs out.
    let mut packets = Vec::new();
    for _ in 0..700 {
        packets.extend((0..100).map(|_| network.send(0, 1)));
        network.run_for(ms(1));
    }
    network.run_for(secs(1));
    assert_each_arrives_once(&network, &packets);
}

#[test]
fn a_packet_that_the_link_layer_returns_is_no_duplicate() {
    for protocol in ["ndmr", "snndmr"] {
        // It takes a spare path, and the next one waits for a new path through the same neighbour.
        let mut network = network(protocol, &[], &[&[0, 2, 1], &[0, 3, 4, 1]], 1);
        let mut packets = vec![network.send(0, 1)];
        network.run_for(secs(1));
        network.disconnect(0, 2);
        packets.push(network.send(0, 1));
        network.run_for(secs(1));
        network.disconnect(0, 3);
        packets.push(network.send(0, 1));
        network.run_for(secs(1));
        network.connect(0, 3);
        network.run_for(secs(20));
        assert_each_arrives_once(&network, &packets);
    }
}

/// Thirty nodes placed at random and numbered from west to east, each linked to the next as well.
fn random_field(protocol: &str, attributes: &[(&str, &str)], seed: u64) -> Network {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut places: Vec<_> = (0..30)
        .map(|_| (random.f64(), random.f64() / 2.0))
        .collect();
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    let near =
        |a: usize, b: usize| (places[a].0 - places[b].0).hypot(places[a].1 - places[b].1) < 0.3;
    let pairs = (0..30).flat_map(|b| (0..b).map(move |a| [a, b]));
    let links: Vec<_> = pairs.filter(|&[a, b]| near(a, b) || b == a + 1).collect();
    let mut network = network_of_links(protocol, attributes, &links, seed);
    network.run_for(secs(2));
    network
}

/// Whether the nodes can be removed one by one, each once it has no next hop left.
fn is_acyclic(mut links: Vec<(usize, usize)>) -> bool {
    loop {
        let senders: BTreeSet<_> = links.iter().map(|link| link.0).collect();
        let before = links.len();
        links.retain(|link| senders.contains(&link.1));
        if links.len() == before {
            return links.is_empty();
        }
    }
}

#[test]
fn in_random_graphs_paths_are_disjoint_and_each_node_forwards_once() {
    let (mut paths, mut key_nodes) = (0.0, 0.0);
    for seed in 0..120 {
        let protocol = ["snndmr", "snndmr", "ndmr"][seed as usize % 3];
        let equal_copies = ("ForwardEqualCopies", ["false", "true"][seed as usize % 2]);
        let mut network = random_field(protocol, &[equal_copies], seed);
        stream(&mut network, 0, 29, 1);
        let packets = stream(&mut network, 0, 29, 2);
        assert_each_arrives_once(&network, &packets);

        let mut relays = BTreeSet::new();
        for relay in replies(&network, 29).flat_map(|rrep| nodes(&extension(rrep, RELAYS))) {
            assert!(relays.insert(relay), "seed {seed}: {relay} is on two paths");
        }
        let links = (0..30).flat_map(|from| {
            let routes = network.routes(from).into_iter();
            routes.map(move |route| (from, sim::node(route.next_hop.address)))
        });
        assert!(is_acyclic(links.collect()), "seed {seed}");

        // The copies that a node makes of a packet all leave at one time, each to another node.
        let (mut times, mut copies) = (BTreeMap::new(), BTreeSet::new());
        for frame in sent(&network, "DATA") {
            if packets.contains(&frame.packet.unwrap()) {
                let first = times.entry((frame.packet, frame.from)).or_insert(frame.at);
                assert_eq!(*first, frame.at, "seed {seed}");
            }
            assert!(copies.insert((frame.packet, frame.from, frame.to)));
        }
        paths += network.figure("paths_chosen");
        key_nodes += network.figure("key_nodes_used");
    }
    // With one path a network, there would have been nothing to check.
    assert!(paths > 140.0 && key_nodes > 100.0, "{paths}, {key_nodes}");
}

#[test]
fn under_loss_and_breaks_no_packet_arrives_twice() {
    for seed in 0..20 {
        let mut network = random_field("snndmr", &[], seed);
        let mut random = fastrand::Rng::with_seed(seed);
        network.set_loss(0.2);
        network.set_jitter(ms(30));
        let mut packets = Vec::new();
        for _ in 0..40 {
            packets.extend(stream(&mut network, 0, 29, 1));
            // All the while, the network itself checks that next hops form no cycle.
            let from = random.usize(..29);
            if let Some(route) = routes(&network, from, 29, RouteState::Active).first() {
                network.disconnect(from, sim::node(route.next_hop.address));
            }
        }
        assert!(missing(&network, &packets) < packets.len());
        assert!(packets.iter().all(|p| network.arrivals(*p).len() <= 1));
    }
}

#[test]
fn a_multicast_reaches_the_next_hops_in_one_frame_and_nobody_else_passes_it_on() {
    let mut network = r1_in_use(&[("Multicast", "true")]);
    network.disconnect(node('L'), node('O'));
    let packets = stream(&mut network, 0, 1, 2);
    assert_eq!(missing(&network, &packets), 0);
    // F hears I's multicast, which is for L and M.
    let times = ['I', 'M', 'F'].map(|name| times_sent(&network, packets[0], node(name)));
    assert_eq!(times, [1, 1, 0]);
}

#[test]
fn a_key_nodes_multicast_is_taken_without_any_keep_alive() {
    let attributes = [
        ("MaxJitter", "0"),
        ("Multicast", "true"),
        ("KeepAliveInterval", "0s"),
    ];
    let paths = ["SABD", "SEFD", "AKB", "EKF"].map(|path| Vec::from_iter(path.chars().map(node)));
    let mut network = network(
        "snndmr",
        &attributes,
        &paths.each_ref().map(Vec::as_slice),
        1,
    );
    for relay in ['A', 'E'] {
        network.connect_one_way(node(relay), node('K'), ms(5));
    }
    network.run_for(secs(2));
    let packets = stream(&mut network, 0, 1, 2);
    let times = ['K', 'B', 'F'].map(|name| times_sent(&network, packets[5], node(name)));
    assert_eq!(times, [1, 1, 1]);
}

#[test]
fn without_keep_alives_the_idle_paths_expire() {
    let spares = ["2s", "0s"].map(|interval| {
        let mut network = figure_1(&[("KeepAliveInterval", interval)]);
        let packets = stream(&mut network, 0, 1, 20);
        assert_eq!(missing(&network, &packets), 0);
        routes(&network, 0, 1, RouteState::Spare).len()
    });
    assert_eq!(spares, [3, 0]);
}
