//! A neighbour that never stops naming new nodes cannot make a router's tables grow without end.

mod common;

use std::collections::BTreeMap;

use common::*;
use mpaodv::sim::{self, Transmission};
use mpaodv::{Instant, Neighbour, registry};
use mpaodv_core::host::{Action, Input, Interface, Router};
use mpaodv_core::router::Trace;

const SOURCE: usize = 0;
const RELAY: usize = 2;
const DESTINATION: usize = 4;
/// A little more than a table holds.
const ENOUGH: u32 = 70_000;

/// A message of each kind and length that the relay got from each neighbour, in their order.
fn samples(protocol: &str) -> Vec<Transmission> {
    let paths: [&[usize]; 2] = [&[0, 1, 2, 3, 4], &[0, 5, 6, 7, 8, 4]];
    let mut network = network(protocol, &[], &paths, 1);
    network.send(SOURCE, DESTINATION);
    network.run_for(secs(3));
    let mut latest = BTreeMap::new();
    for (order, frame) in network.transmissions().iter().enumerate() {
        let arrives = [1, 3].contains(&frame.from) && frame.to.is_none_or(|to| to == RELAY);
        if arrives && frame.kind != "DATA" {
            let sort = (frame.from, frame.kind, frame.bytes.len());
            latest.insert(sort, (order, frame.clone()));
        }
    }
    BTreeMap::from_iter(latest.into_values())
        .into_values()
        .collect()
}

/// The message with two new nodes in place of the source and the destination.
fn renamed(bytes: &[u8], number: u32) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (node, network) in [(SOURCE, 11), (DESTINATION, 12)] {
        for at in 0..bytes.len() {
            if bytes[at..].starts_with(&sim::address(node).octets()) {
                bytes[at..at + 4].copy_from_slice(&(network << 24 | number << 1).to_be_bytes());
            }
        }
    }
    bytes
}

fn stays_bounded(protocol: &str) {
    let mut router = Router::new(&registry::find(protocol).unwrap().settings(), 1).unwrap();
    let interface = Interface {
        index: 1,
        addresses: vec![sim::address(RELAY)],
        acknowledged: true,
    };
    router.handle(Instant::ZERO, Input::Interfaces(vec![interface]));
    let (samples, mut ignored) = (samples(protocol), 0);
    // No time passes, so nothing expires by age.
    let mut size_after = |numbers: std::ops::Range<u32>| {
        for (number, sample) in numbers.flat_map(|n| samples.iter().map(move |s| (n, s))) {
            let from = Neighbour {
                address: sim::address(sample.from),
                interface: 1,
            };
            let bytes = renamed(&sample.bytes, number);
            let step = router.handle(
                Instant::ZERO,
                Input::Control {
                    from,
                    ttl: 9,
                    bytes,
                },
            );
            ignored += (step.actions.iter())
                .filter(|it| {
                    matches!(
                        it,
                        Action::Trace(Trace::Count("messages_ignored_when_full", _))
                    )
                })
                .count();
        }
        // Its description lists all that a router holds.
        format!("{router:?}").len()
    };
    let [few, full, later] = [1..10, 10..ENOUGH, ENOUGH..2 * ENOUGH].map(&mut size_after);
    assert!(full > 100 * few, "{protocol} learnt nothing from the flood");
    assert!(
        later < full + full / 20,
        "{protocol} grew from {full} to {later}"
    );
    assert!(
        ignored > 0 || router.routes().is_empty(),
        "{protocol} said nothing"
    );
}

#[test]
fn aodv_is_bounded() {
    stays_bounded("aodv");
}

#[test]
#[ignore = "takes a minute; `make test-deep` runs it"]
fn deep_every_protocol_is_bounded() {
    for protocol in registry::protocols() {
        stays_bounded(protocol.info.name);
    }
}
