//! What a protocol reads in the network in memory, and a metric of links.

#[path = "../examples/protocols/strongest.rs"]
mod strongest;

use std::cell::RefCell;

use mpaodv::prelude::*;
use mpaodv::router::{Config, Readings};
use mpaodv::sim::{self, Network};
use mpaodv_sim::conformance::networks::{last_path, missing, network, secs, stream};
use mpaodv_sim::conformance::{delivery, recovery};

const ALL: Needs = Needs::SIGNAL.and(Needs::ATTEMPTS).and(Needs::MOTION);
const BLIND: Blueprint =
    Blueprint::new(Info::new("log", "Log", ""), |config, _| Log::boxed(config));
const READING: Blueprint = BLIND.with_needs(ALL);
const OVERHEARING: Blueprint = BLIND.with_needs(ALL.and(Needs::OVERHEARING));
/// Gets every reading, and routes by one.
const STRONGEST: Blueprint = strongest::BLUEPRINT.with_needs(ALL);

#[derive(Clone, Debug)]
struct Entry {
    node: usize,
    at: Instant,
    event: &'static str,
    /// The sender of the frame that the event is about.
    from: Option<usize>,
    outcome: Option<Outcome>,
    readings: Readings,
}

thread_local!(static LOG: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) });

/// AODV, which notes what it is told and what it reads.
#[derive(Debug)]
struct Log(Aodv);

impl Log {
    fn boxed(config: &Config) -> Box<dyn Protocol> {
        Box::new(Self(Aodv::new(config)))
    }
}

impl Protocol for Log {
    fn on(&mut self, event: Event, cx: &mut Context) -> Result<(), WireError> {
        let (name, from, outcome) = match &event {
            Event::Heard(from, signal) => {
                assert_eq!(cx.readings().signal(), Some(*signal));
                ("heard", Some(*from), None)
            }
            Event::Transmitted(outcome) => ("transmitted", None, Some(*outcome)),
            Event::Control(_, received) => ("control", Some(received.from), None),
            Event::Data(packet) => ("data", packet.previous_hop, None),
            Event::Arrived(packet) => ("arrived", packet.previous_hop, None),
            Event::Overheard(Overheard::Control(_, from)) => ("overheard", Some(*from), None),
            Event::Overheard(Overheard::Data(.., from)) => ("overheard", *from, None),
            Event::LinkLost(_) => ("lost", None, None),
            _ => ("other", None, None),
        };
        let entry = Entry {
            node: sim::node(cx.address().unwrap()),
            at: cx.now(),
            event: name,
            from: from.map(|from| sim::node(from.address)),
            outcome,
            readings: cx.readings(),
        };
        LOG.with_borrow_mut(|log| log.push(entry));
        self.0.on(event, cx)
    }

    fn next_hop(&self, flow: Flow) -> Option<Neighbour> {
        self.0.next_hop(flow)
    }

    fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }

    fn routes(&self) -> Vec<Route> {
        self.0.routes()
    }
}

/// The chain 0-1-2, in which each way of each link has its own signal.
fn chain(protocol: &'static Blueprint) -> Network {
    LOG.take();
    let mut network = network(protocol, &[], &[&[0, 1, 2]], 1);
    for (from, to) in [(0, 1), (1, 0), (1, 2), (2, 1)] {
        network.set_signal_one_way(from, to, dbm(from, to));
    }
    network.set_noise(1, -90.0);
    network.set_attempts(0, 1, 3);
    network.set_motion(0, [1.0, 2.0, 3.0], [10.0, 0.0, -1.0]);
    network
}

fn dbm(from: usize, to: usize) -> f64 {
    -50.0 - (10 * from + to) as f64
}

#[test]
fn a_signal_is_read_with_its_own_frame_and_no_other() {
    for protocol in [&READING, &OVERHEARING] {
        stream(&mut chain(protocol), 0, 2, 3);
        let log = LOG.take();
        for (i, entry) in log.iter().enumerate() {
            let noise = if entry.node == 1 { -90.0 } else { -94.0 };
            let signal = |from| Signal::new(dbm(from, entry.node), noise);
            assert_eq!(entry.readings.signal(), entry.from.map(signal), "{entry:?}");
            if entry.from.is_some() && entry.event != "heard" {
                assert_eq!((log[i - 1].event, log[i - 1].from), ("heard", entry.from));
            }
        }
        // The reply sets the first packet free, which must not read the reply's signal.
        let freed = |pair: &[Entry]| (pair[0].event, pair[1].event) == ("control", "data");
        assert!(log.windows(2).any(freed));
        let overhears = log.iter().any(|entry| entry.event == "overheard");
        assert_eq!(overhears, protocol.needs().has(Needs::OVERHEARING));
    }
}

#[test]
fn acknowledgements_and_frames_for_others_are_heard() {
    let mut network = chain(&READING);
    stream(&mut network, 0, 2, 1);
    LOG.take();
    network.send(0, 2);
    network.run_for(ms(5));
    let log = LOG.take().into_iter().filter(|it| it.event == "heard");
    let mut heard: Vec<_> = log.map(|it| (it.from.unwrap(), it.node)).collect();
    heard.sort_unstable();
    assert_eq!(heard, [(0, 1), (1, 0), (1, 0), (1, 2), (2, 1)]);
}

#[test]
fn each_unicast_has_its_attempts_and_a_failure_comes_before_the_lost_link() {
    let mut network = chain(&READING);
    stream(&mut network, 0, 2, 1);
    let outcomes = |log: &[Entry], node| -> Vec<_> {
        let own = log.iter().filter(|entry| entry.node == node);
        let brief = |it: Outcome| (sim::node(it.to.address), it.attempts, it.acknowledged);
        own.filter_map(|entry| entry.outcome).map(brief).collect()
    };
    let log = LOG.take();
    assert_eq!(outcomes(&log, 0), [(1, 3, true); 4]);
    assert_eq!(outcomes(&log, 2), [(1, 1, true)]);

    network.disconnect(0, 1);
    stream(&mut network, 0, 2, 1);
    let mut log = LOG.take();
    log.truncate(log.iter().position(|it| it.event == "lost").unwrap());
    assert_eq!(outcomes(&log, 0).last(), Some(&(1, 7, false)));
}

#[test]
fn a_node_moves_at_its_velocity_through_a_restart() {
    let mut network = chain(&READING);
    network.run_for(secs(1));
    network.restart(0);
    network.run_for(secs(20));
    stream(&mut network, 0, 2, 2);
    let log = LOG.take();
    assert!(log.iter().any(|entry| entry.node == 0));
    for entry in log {
        let time = (entry.at - Instant::ZERO).as_secs_f64();
        let moves = entry.node == 0;
        let position = [1.0 + 10.0 * time, 2.0, 3.0 - time];
        assert_eq!(entry.readings.position(), moves.then_some(position));
        assert_eq!(
            entry.readings.velocity(),
            moves.then_some([10.0, 0.0, -1.0])
        );
    }
}

#[test]
fn nothing_is_read_unasked_and_no_link_is_read_on_a_wire() {
    for (protocol, radio) in [(&BLIND, true), (&READING, false)] {
        let mut network = chain(protocol);
        network.set_link_layer_acks(radio);
        let packets = stream(&mut network, 0, 2, 2);
        assert_eq!(missing(&network, &packets), 0);
        for entry in LOG.take() {
            assert!(entry.event != "heard" && entry.outcome.is_none());
            if !radio {
                assert_eq!(entry.readings.signal(), None);
                assert_eq!(entry.readings.position().is_some(), entry.node == 0);
            }
        }
    }
}

/// Both paths are weak at their best, and one has a still weaker link: first, middle or last.
#[test]
fn every_link_of_a_path_counts() {
    let paths: [&[usize]; 2] = [&[0, 1, 2, 6], &[0, 3, 4, 5, 6]];
    for (weak, strong) in [(0, 1), (1, 0)] {
        for link in paths[weak].windows(2) {
            // A smaller first ring would end the search before it met the longer path.
            let mut network = network(&strongest::BLUEPRINT, &[("TtlStart", "5")], &paths, 1);
            network.set_signal(paths[strong][1], paths[strong][2], -80.0);
            network.set_signal(link[0], link[1], -81.0);
            let packets = stream(&mut network, 0, 6, 3);
            assert_eq!(missing(&network, &packets), 0);
            assert_eq!(last_path(&network, &packets), paths[strong], "{link:?}");
        }
    }
}

/// Node 5 is a second source, whose neighbours 1 and 2 answer from the routes that they have.
#[test]
fn a_relay_that_answers_counts_its_own_next_link() {
    for (weak, strong) in [(1, 2), (2, 1)] {
        let paths: [&[usize]; 3] = [&[0, 1, 4], &[3, 2, 4], &[1, 5, 2]];
        let mut network = network(&strongest::BLUEPRINT, &[], &paths, 1);
        stream(&mut network, 0, 4, 1);
        network.set_signal(weak, 4, -80.0);
        for source in [0, 3, 0, 3] {
            stream(&mut network, source, 4, 1);
        }
        let packets = stream(&mut network, 5, 4, 2);
        assert_eq!(last_path(&network, &packets), [5, strong, 4]);
    }
}

#[test]
fn a_protocol_that_reads_everything_survives_upset_readings() {
    for seed in 0..3 {
        delivery::delivers_whatever_the_readings(&STRONGEST, seed);
        recovery::accounts_for_every_packet_and_heals_after_turmoil(&STRONGEST, seed);
        recovery::forgets_everything_when_idle(&STRONGEST, seed);
    }
}

#[cfg(feature = "checker")]
#[test]
fn the_checker_gives_a_protocol_the_readings_that_the_network_does() {
    // That variable narrows the checker to protocols that this is not among.
    if std::env::var_os("MPAODV_TEST_PROTOCOLS").is_none() {
        mpaodv_sim::checker::walk(&[STRONGEST, OVERHEARING], 10);
        mpaodv_sim::checker::search(&[STRONGEST], &["break"], 20_000);
        assert!(LOG.take().iter().any(|entry| entry.outcome.is_some()));
    }
}
