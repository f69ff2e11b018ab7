//! MNH against section 2 of MRAODV's paper.

use insta::assert_snapshot;
use mpaodv::Instant;

use crate::common::*;
use crate::mesh::*;

#[test]
fn figure_3_no_second_route_when_5_broadcasts_before_3() {
    let mut network = figure_3("mnh", &[], &[]);
    stream(&mut network, 0, 9, 1);
    assert_eq!(ways(&network, FIGURE_NAMES), ["s-1-4-5-d"]);
}

#[test]
fn figure_1_a_second_route_only_when_3_broadcasts_before_5() {
    let mut outcomes = [0; 2];
    for seed in 0..100 {
        let mut network = network("mnh", &[], &[&[0, 1, 4, 5, 9], &[1, 2, 3, 5]], seed);
        stream(&mut network, 0, 9, 1);
        let requests = sent(&network, "RREQ");
        let sent_at = |node| requests.iter().find(|frame| frame.from == node).unwrap().at;
        let heard_first = |node| sent_at(node) + ms(1) <= sent_at(5);
        // Node 4 is nearer the source, so its copy always counts.
        let expected = 1 + usize::from(heard_first(3));
        assert_eq!(ways(&network, FIGURE_NAMES).len(), expected, "seed {seed}");
        outcomes[expected - 1] += 1;
    }
    assert!(outcomes.iter().all(|&runs| runs > 10), "{outcomes:?}");
}

#[test]
fn a_relay_switches_by_itself() {
    let paths: &[&[usize]] = &[&[0, 1, 2, 4], &[1, 3, 4]];
    let mut network = network("mnh", &[("MaxJitter", "0")], paths, 1);
    network.send(0, 4);
    network.run_for(ms(100));
    assert_eq!(ways(&network, "S A B C D"), ["S-A-B-D", "S-A-C-D"]);
    network.disconnect(1, 2);
    let packet = network.send(0, 4);
    network.run_for(ms(400));
    assert_eq!(network.arrivals(packet), [[0, 1, 3, 4]]);
    assert_eq!(sent(&network, "RERR").len(), 0);
    assert_snapshot!(network.story(Instant::ZERO, "S A B C D"));
}
