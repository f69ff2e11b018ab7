//! EA-AODV against the paper of Ghanbarzadeh and Meybodi.

use insta::assert_snapshot;
use mpaodv::Instant;
use mpaodv::sim::{self, Network, Transmission};

use crate::common::*;

const VALUE: u8 = 90;
const NODES: u8 = 92;

/// Nothing is left to chance, so shorter paths answer first. Node i has `joules[i]`.
fn with_energy(attributes: &[(&str, &str)], paths: &[&[usize]], joules: &[f64]) -> Network {
    let attributes = [&[("MaxJitter", "0"), ("TtlStart", "35")], attributes].concat();
    let mut network = network("ea-aodv", &attributes, paths, 1);
    for (node, joules) in joules.iter().enumerate() {
        network.set_energy(node, *joules);
    }
    network
}

fn millijoules(reply: &Transmission) -> u64 {
    u64::from_be_bytes(extension(reply, VALUE).unwrap().try_into().unwrap())
}

/// The sender and the joules of each reply to a node.
fn replies_to(network: &Network, node: usize) -> Vec<(usize, u64)> {
    let replies = sent(network, "RREP").into_iter();
    replies
        .filter(|reply| reply.to == Some(node))
        .map(|reply| (reply.from, millijoules(reply) / 1000))
        .collect()
}

fn settled_path(network: &mut Network, source: usize, destination: usize) -> Vec<usize> {
    let packets = stream(network, source, destination, 5);
    assert_eq!(missing(network, &packets), 0);
    last_path(network, &packets)
}

#[test]
fn data_starts_on_the_first_reply_and_moves_through_a_common_relay() {
    let paths: &[&[usize]] = &[&[0, 2, 3, 1], &[2, 4, 5, 1]];
    let mut network = with_energy(&[], paths, &[1.0, 10.0, 20.0, 30.0, 400.0, 500.0]);
    let first = network.send(0, 1);
    network.run_for(ms(100));
    assert_eq!(network.arrivals(first), [[0, 2, 3, 1]]);
    assert_eq!(replies_to(&network, 0)[..2], [(2, 60), (2, 930)]);
    assert_snapshot!(network.story(Instant::ZERO, "S D M A B C"));
    assert_eq!(settled_path(&mut network, 0, 1), [0, 2, 4, 5, 1]);
}

#[test]
fn a_shorter_and_worse_reply_displaces_nothing() {
    let paths: &[&[usize]] = &[&[0, 2, 3, 1], &[2, 4, 5, 1]];
    let mut network = with_energy(&[], paths, &[1.0, 10.0, 20.0, 30.0, 400.0, 500.0]);
    network.connect_one_way(2, 3, ms(20));
    let packets = stream(&mut network, 0, 1, 5);
    assert_eq!(replies_to(&network, 0), [(2, 930), (2, 60)]);
    for packet in packets {
        assert_eq!(network.arrivals(packet), [[0, 2, 4, 5, 1]]);
    }
}

#[test]
fn each_selection_rule_has_its_own_winner() {
    // Mean energies of 55, 203.3 and 242.5 J, which are 27.5, 67.8 and 60.6 J for each hop.
    let paths: &[&[usize]] = &[&[0, 2, 1], &[0, 3, 4, 1], &[0, 5, 6, 7, 1]];
    let joules = [1.0, 10.0, 100.0, 300.0, 300.0, 320.0, 320.0, 320.0];
    for (selection, path) in ["hops-first", "ratio", "energy-first"].iter().zip(paths) {
        let mut network = with_energy(&[("Selection", selection)], paths, &joules);
        assert_eq!(settled_path(&mut network, 0, 1), *path, "{selection}");
    }
}

#[test]
fn a_route_that_is_no_worse_on_either_count_wins_under_every_rule() {
    for selection in ["hops-first", "ratio", "energy-first"] {
        let paths: &[&[usize]] = &[&[0, 2, 3, 1], &[0, 4, 1], &[0, 5, 1]];
        let joules = [1.0, 10.0, 50.0, 50.0, 90.0, 100.0];
        let mut network = with_energy(&[("Selection", selection)], paths, &joules);
        network.connect_one_way(0, 4, ms(10));
        network.connect_one_way(0, 5, ms(20));
        assert_eq!(settled_path(&mut network, 0, 1), [0, 5, 1], "{selection}");
    }
}

#[test]
fn a_relay_answers_each_copy_with_its_whole_route_and_keeps_that_route() {
    // 0 sends through 2 and the stronger of 3 and 4. Then 5 reaches 2 through 6 or 7.
    let paths: &[&[usize]] = &[&[0, 2, 3, 1], &[2, 4, 1], &[5, 6, 2], &[5, 7, 2]];
    let joules = [1.0, 10.0, 20.0, 30.0, 400.0, 1.0, 5.0, 600.0];
    let mut network = with_energy(&[], paths, &joules);
    assert_eq!(settled_path(&mut network, 0, 1), [0, 2, 4, 1]);
    assert_eq!(settled_path(&mut network, 5, 1), [5, 7, 2, 4, 1]);
    assert_eq!(replies_to(&network, 5)[..2], [(6, 435), (7, 1030)]);
    assert_eq!(settled_path(&mut network, 0, 1), [0, 2, 4, 1]);
}

#[test]
fn a_choice_that_is_overtaken_does_not_win() {
    let paths: &[&[usize]] = &[&[0, 2, 1], &[0, 3, 1], &[0, 4, 1]];
    let mut network = with_energy(&[], paths, &[1.0, 10.0, 20.0, 30.0, 40.0]);
    network.send(0, 1);
    network.run_for(ms(3));
    network.connect_one_way(3, 1, ms(50));
    assert_eq!(settled_path(&mut network, 0, 1), [0, 4, 1]);
    assert_eq!(network.figure("path_moves"), 2.0);
}

#[test]
fn a_node_without_a_battery_reports_mains_energy() {
    let mut network = with_energy(&[("MainsEnergy", "70")], &[&[0, 2, 1]], &[1.0, 10.0]);
    settled_path(&mut network, 0, 1);
    assert_eq!(replies_to(&network, 0), [(2, 80)]);
}

#[test]
fn data_takes_the_best_path_that_was_offered_in_any_network() {
    let mut moved = 0;
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let links = random_links(14, &mut random);
        let attributes = [
            ("Selection", "energy-first"),
            ("TtlStart", "35"),
            ("EnableHello", "false"),
        ];
        let mut network = network_of_links("ea-aodv", &attributes, &links, seed);
        network.set_jitter(ms(10));
        let joules: Vec<_> = (0..14).map(|_| random.u32(1..1_000_000)).collect();
        for (node, joules) in joules.iter().enumerate() {
            network.set_energy(node, (*joules).into());
        }
        let taken = settled_path(&mut network, 0, 13);

        let mean = |path: &[usize]| {
            let sum: u32 = path[1..].iter().map(|node| joules[*node]).sum();
            f64::from(sum) / (path.len() - 1) as f64
        };
        let replies = sent(&network, "RREP").into_iter();
        let offered = replies
            .filter(|reply| reply.to == Some(0))
            .filter_map(|reply| {
                let nodes = extension(reply, NODES)?.chunks(4).rev();
                let nodes =
                    nodes.map(|bytes| sim::node(<[u8; 4]>::try_from(bytes).unwrap().into()));
                Some([0, reply.from].into_iter().chain(nodes).collect::<Vec<_>>())
            });
        // A relay that hears the destination sends to it directly.
        let direct = |path: &Vec<usize>| {
            path[..path.len() - 2]
                .iter()
                .all(|node| !links.contains(&[*node, 13]))
        };
        let best = offered
            .filter(direct)
            .max_by(|a, b| mean(a).total_cmp(&mean(b)));
        assert!(
            best.as_ref().is_none_or(|best| mean(best) <= mean(&taken)),
            "seed {seed}: {best:?}, {taken:?}"
        );
        moved += usize::from(network.figure("path_moves") > 0.0);
    }
    assert!(moved > 40, "{moved}");
}
