//! A short blind run of each target, which keeps them in working order.

use std::ops::Range;

use mpaodv_core::registry::Blueprint;
use mpaodv_core::router::Needs;

fn noise(seeds: Range<u64>, longest: usize, target: fn(&[u8])) {
    for seed in seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = vec![0; random.usize(1..=longest)];
        random.fill(&mut bytes);
        bytes[0] = seed as u8 % 128;
        let outcome = std::panic::catch_unwind(|| target(&bytes));
        assert!(outcome.is_ok(), "seed {seed}");
    }
}

#[test]
fn any_datagram_is_survived() {
    noise(0..1000, 40, super::wire);
}

#[test]
fn any_inputs_are_survived() {
    noise(0..500, 400, super::routers);
}

#[test]
fn any_readings_are_survived() {
    const NEEDS: Needs = Needs::SIGNAL.and(Needs::ATTEMPTS).and(Needs::MOTION);
    const READING: Blueprint = mpaodv_protocols::aodv::BLUEPRINT.with_needs(NEEDS);
    noise(0..50, 400, |bytes| {
        super::routers::routers_of(&[READING], bytes)
    });
}

#[cfg(feature = "_study")]
#[test]
fn the_seeds_of_the_file_targets_pass() {
    super::study(mpaodv_study::design::template().as_bytes());
    let (movement, activity, traffic) = (
        include_str!("../../tests/fixtures/sumo-mobility.tcl"),
        include_str!("../../tests/fixtures/sumo-activity.tcl"),
        include_str!("../../tests/fixtures/traffic.tcl"),
    );
    super::traces(format!("{movement}\x0c{activity}").as_bytes());
    super::traces(traffic.as_bytes());
}
