//! Whatever has happened to a network, a connected pair delivers once it is still.
//!
//! Throughout, the network itself checks that next hops form no cycle and no packet is mislaid
//! or delivered twice.

use std::collections::BTreeSet;
use std::time::Duration;

use mpaodv_core::registry::{Blueprint, Settings};
use mpaodv_core::router::{DropReason, ms};
use mpaodv_core::types::SeqNum;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use super::{Fate, Network, PacketId};

/// Long enough for a rebooted node to wait, and for a search that began meanwhile to end.
const SETTLING_S: u32 = 60;
/// The packets of each flow after that.
const PROBES: usize = 20;

/// Nodes are numbers modulo the size of the network, so that a case stays valid as it shrinks.
type Pair = (usize, usize);

#[derive(Clone, Debug)]
struct Case {
    nodes: usize,
    /// A node's link to one of the few before it, which connects the network.
    parents: Vec<usize>,
    /// A node, and how far on the other end is.
    more_links: Vec<Pair>,
    flows: Vec<Pair>,
    /// Where all sequence numbers and IDs start.
    first_number: u32,
    acknowledged: bool,
    loss_percent: u8,
    ack_loss_percent: u8,
    duplication_percent: u8,
    jitter_ms: u64,
    /// One every half second.
    upsets: Vec<Upset>,
    seed: u64,
}

#[derive(Clone, Copy, Debug)]
enum Upset {
    Cut(usize),
    Mend(usize),
    /// A link, and whether it is the way back that remains.
    OneWay(usize, bool),
    Restart(usize),
    /// A node, and percentages of energy and load.
    Readings(usize, u8, u8),
    /// The flows rest for that many seconds, so that routes expire.
    Pause(u64),
}

fn upset() -> impl Strategy<Value = Upset> {
    let (link, node) = (0..200_usize, 0..50_usize);
    prop_oneof![
        6 => link.clone().prop_map(Upset::Cut),
        4 => link.clone().prop_map(Upset::Mend),
        3 => (link, any::<bool>()).prop_map(|(link, back)| Upset::OneWay(link, back)),
        1 => node.clone().prop_map(Upset::Restart),
        2 => (node, 0..=100_u8, 0..=100_u8).prop_map(|(n, e, l)| Upset::Readings(n, e, l)),
        1 => (1..25_u64).prop_map(Upset::Pause),
    ]
}

prop_compose! {
    fn case()(
        nodes in prop_oneof![2..=10_usize, 2..=50_usize],
        parents in prop::collection::vec(0..8_usize, 50),
        more_links in prop::collection::vec((0..50_usize, 1..8_usize), 0..70),
        flows in prop::collection::vec((0..50_usize, 0..50_usize), 1..5),
        wrap in prop::sample::select(vec![100, 0, 1 << 31]),
        before_wrap in 0..12_u32,
        acknowledged in prop::bool::weighted(0.75),
        (loss_percent, duplication_percent, jitter_ms) in (0..30_u8, 0..20_u8, 0..60_u64),
        ack_loss_percent in 0..40_u8,
        upsets in prop::collection::vec(upset(), 0..60),
        seed in any::<u64>().no_shrink(),
    ) -> Case {
        Case {
            nodes,
            parents: parents[..nodes].to_vec(),
            more_links,
            flows,
            first_number: u32::wrapping_sub(wrap, before_wrap),
            acknowledged,
            loss_percent,
            ack_loss_percent,
            duplication_percent,
            jitter_ms,
            upsets,
            seed,
        }
    }
}

impl Case {
    fn links(&self) -> Vec<Pair> {
        let tree = (1..self.nodes).map(|b| (b - 1 - self.parents[b] % b, b));
        let more = self
            .more_links
            .iter()
            .map(|&(a, gap)| (a % self.nodes, a % self.nodes + gap));
        let links: BTreeSet<_> = tree
            .chain(more.filter(|link| link.1 < self.nodes))
            .collect();
        links.into_iter().collect()
    }

    fn flows(&self) -> Vec<Pair> {
        let pair = |&(a, gap): &Pair| {
            (
                a % self.nodes,
                (a + 1 + gap % (self.nodes - 1)) % self.nodes,
            )
        };
        self.flows.iter().map(pair).collect()
    }

    fn network(&self, settings: &Settings) -> Network {
        let mut network = Network::new(settings, self.nodes, self.seed).unwrap();
        for node in &mut network.nodes {
            node.router.count_from(SeqNum(self.first_number));
        }
        self.links()
            .iter()
            .for_each(|&(a, b)| network.connect(a, b));
        network.set_link_layer_acks(self.acknowledged);
        network
    }

    /// Each flow sends one packet, and half a second passes.
    fn traffic(&self, network: &mut Network) -> Vec<PacketId> {
        let packets = self
            .flows()
            .into_iter()
            .map(|(a, b)| network.send(a, b))
            .collect();
        network.run_for(ms(500));
        packets
    }

    fn turmoil(&self, network: &mut Network) {
        network.set_loss(f64::from(self.loss_percent) / 100.0);
        network.set_duplication(f64::from(self.duplication_percent) / 100.0);
        network.set_ack_loss(f64::from(self.ack_loss_percent) / 100.0);
        network.set_jitter(ms(self.jitter_ms));
        let links = self.links();
        let link = |index: usize| links[index % links.len()];
        for &upset in &self.upsets {
            self.traffic(network);
            match upset {
                Upset::Cut(index) => network.disconnect(link(index).0, link(index).1),
                Upset::Mend(index) => network.connect(link(index).0, link(index).1),
                Upset::OneWay(index, back) => {
                    let (a, b) = link(index);
                    let (from, to) = if back { (b, a) } else { (a, b) };
                    network.disconnect(a, b);
                    network.connect_one_way(from, to, ms(1));
                }
                Upset::Restart(node) => network.restart(node % self.nodes),
                Upset::Readings(node, energy, load) => {
                    let load = f64::from(load) / 100.0;
                    network.set_energy(node % self.nodes, energy.into());
                    network.set_load(node % self.nodes, load, load);
                    let (at, weakness) = (node % self.nodes, f64::from(energy));
                    let other = usize::from(energy) % self.nodes;
                    network.set_signal(at, other, -weakness);
                    network.set_attempts(at, other, 1 + u32::from(energy) / 10);
                    network.set_motion(at, [weakness, 0.0, 0.0], [0.0, 30.0 * load, 0.0]);
                }
                Upset::Pause(seconds) => network.run_for(Duration::from_secs(seconds)),
            }
        }
        network.set_ack_loss(0.0);
        network.set_loss(0.0);
        network.set_duplication(0.0);
        network.set_jitter(Duration::ZERO);
    }

    /// Links stay as the turmoil left them: cut, one-way or whole.
    fn run(&self, settings: &Settings) -> Result<(), TestCaseError> {
        let mut network = self.network(settings);
        self.turmoil(&mut network);
        (0..2 * SETTLING_S).for_each(|_| _ = self.traffic(&mut network));
        let settled = network.now;
        let probes: Vec<_> = (0..PROBES).map(|_| self.traffic(&mut network)).collect();
        network.run_for(Duration::from_secs(150));

        for (index, (source, destination)) in self.flows().into_iter().enumerate() {
            let arrived = |round: &&Vec<_>| network.fate(round[index]) == Fate::Delivered;
            let arrived = probes.iter().filter(arrived).count();
            if arrived < PROBES && are_connected(&network, source, destination) {
                let story = network.story(settled, "");
                let start: Vec<_> = story.lines().take(80).collect();
                let text = format!(
                    "{arrived} arrive from {source} at {destination}:\n{}",
                    start.join("\n")
                );
                return Err(TestCaseError::fail(text));
            }
        }
        for packet in (0..network.ledger.len()).map(PacketId) {
            let fate = network.fate(packet);
            if matches!(fate, Fate::InFlight | Fate::Dropped(DropReason::TtlExpired)) {
                let frames = network
                    .transmissions
                    .iter()
                    .filter(|f| f.packet == Some(packet));
                let hops: Vec<_> = frames.map(|f| (f.from, f.to)).take(70).collect();
                prop_assert!(false, "a packet is {:?} after {:?}", fate, hops);
            }
        }
        prop_assert!(network.traces_match_tables());
        Ok(())
    }
}

/// Over links that work both ways.
fn are_connected(network: &Network, source: usize, destination: usize) -> bool {
    let (mut reached, mut edge) = (BTreeSet::from([source]), vec![source]);
    while let Some(node) = edge.pop() {
        let hearers = network.air.hearers(network.now, node).into_iter();
        let two_way = hearers.filter(|&other| network.air.link(network.now, other, node).is_some());
        edge.extend(two_way.filter(|&other| reached.insert(other)));
    }
    reached.contains(&destination)
}

/// Tries that many random histories on each protocol, and panics with the simplest that fails.
pub fn check(protocols: &[Blueprint], cases: u32) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    };
    let failures: Vec<_> = crate::tested(protocols)
        .into_iter()
        .filter_map(|protocol| {
            let outcome =
                TestRunner::new(config.clone()).run(&case(), |case| case.run(&protocol.settings()));
            let TestError::Fail(reason, case) = outcome.err()? else {
                unreachable!("no case is rejected");
            };
            let (name, links, flows) = (protocol.info.name, case.links(), case.flows());
            Some(format!(
                "{name}: {reason}\nlinks: {links:?}\nflows: {flows:?}\n{case:?}"
            ))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
