//! The searches, and the tests of the checker itself.

use std::panic::{AssertUnwindSafe, catch_unwind};

use stateright::Model;

use super::bounds::{BREAK, Bounds, DELAY, DENSE, EXPIRY, FAULT, FIVE, FLOWS, ORDERS};
use super::check;
use super::model::{State, Step, World};
use super::mutants::MUTANTS;
use super::properties::Violation;
use super::replay::Run;
use crate::registry;
use crate::router::{Disjoint, ms};
use crate::sim::tested_protocols;

/// Prints a line for each protocol and set of bounds, and fails if any has a counterexample.
fn search(all_bounds: &[Bounds], most_steps: usize) {
    let mut failed = Vec::new();
    for protocol in tested_protocols() {
        for &bounds in all_bounds {
            let (name, report) = (
                protocol.info.name,
                check(World::new(protocol, bounds), most_steps),
            );
            println!("{name:10}{:10}{report}", bounds.name);
            failed.extend(report.counterexample.map(|_| (name, bounds.name)));
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn no_protocol_has_a_counterexample() {
    search(&[ORDERS, DELAY, BREAK], 200_000);
}

macro_rules! deep {
    ($($name:ident: $bounds:expr,)*) => {$(
        #[test]
        #[ignore = "takes minutes: make test-deep"]
        fn $name() {
            search(&$bounds, 6_000_000);
        }
    )*};
}

deep! {
    deep_small: [ORDERS, DELAY, BREAK],
    deep_fault: [FAULT],
    deep_dense: [DENSE],
    deep_flows: [FLOWS, EXPIRY],
    deep_five: [FIVE],
}

const ONE_FAULT: Bounds = Bounds {
    faults: 1,
    ..ORDERS
};

#[test]
fn each_deliberate_flaw_is_found_and_replayed() {
    for (flaw, mutant) in MUTANTS.iter() {
        let bounds = Bounds {
            most_links: 3,
            ..ONE_FAULT
        };
        let report = check(World::new(mutant, bounds), 1_000_000);
        println!("{report}");
        let run = report.counterexample.expect("the flaw is found");
        assert_eq!(run.violation, Some(*flaw));

        let complaint = match flaw {
            Violation::Loop => "loop through",
            Violation::Unaccounted => "mislaid a packet",
            Violation::DeliveredTwice => "twice",
            Violation::Panic => "deliberate",
            _ => {
                assert!(run.agrees_with(&run.replay(true)));
                continue;
            }
        };
        let panic = catch_unwind(AssertUnwindSafe(|| _ = run.replay(true))).unwrap_err();
        let text = panic.downcast_ref::<String>().map(String::as_str);
        assert!(
            text.or(panic.downcast_ref().copied())
                .unwrap()
                .contains(complaint)
        );
    }
}

#[test]
fn a_mesh_does_not_pass_for_disjoint_routes() {
    for claim in [Disjoint::Nodes, Disjoint::Links] {
        let mut world = World::new(registry::find("mnh").unwrap(), ORDERS);
        world.disjoint = Some(claim);
        let run = check(world, 1_000_000).counterexample.unwrap();
        assert_eq!(run.violation, Some(Violation::NotDisjoint));
        assert!(run.agrees_with(&run.replay(true)));
    }
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let report = check(World::new(registry::find("aodv").unwrap(), ONE_FAULT), 100);
    assert!(report.to_string().ends_with("NOT exhausted"));
}

/// These go far beyond the bounds that can be exhausted. They would also show two states that the
/// model takes for one, because a `Debug` form leaves something out.
fn walk(walks: u64) {
    let bounds = Bounds {
        nodes: 5,
        packets: 5,
        any_flow: true,
        faults: 5,
        delays: true,
        time: ms(60_000),
        ..ORDERS
    };
    for protocol in tested_protocols() {
        let world = World::new(protocol, bounds);
        let starts = world.init_states();
        for seed in 0..walks {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut path = Vec::new();
            let mut state = random.choice(&starts).cloned();
            while let Some(here) = state {
                let step = choose_step(&world, &here, &mut random).filter(|_| path.len() < 200);
                state = step.and_then(|step| world.next_state(&here, step));
                path.push((here, step));
            }
            let run = Run::new(&world, path);
            let sound = run.violation.is_none() && run.agrees_with(&run.replay(true));
            assert!(sound, "{} with seed {seed}: {run}", protocol.info.name);
        }
    }
}

/// Mostly an ordinary step, or else all faults and packets would be spent at once.
fn choose_step(world: &World, state: &State, random: &mut fastrand::Rng) -> Option<Step> {
    let mut steps = Vec::new();
    world.actions(state, &mut steps);
    let is_ordinary = |step: &Step| match step {
        Step::Wait(_) => state.is_quiet(),
        _ => matches!(step, Step::Deliver(_)),
    };
    let one_in = if state.is_quiet() { 4 } else { 12 };
    if random.u8(..one_in) != 0 && steps.iter().any(is_ordinary) {
        steps.retain(is_ordinary);
    }
    random.choice(steps)
}

#[test]
fn random_walks_end_alike_in_the_model_and_the_network() {
    walk(10);
}

#[test]
#[ignore = "takes minutes: make test-deep"]
fn deep_random_walks_end_alike_in_the_model_and_the_network() {
    walk(400);
}
