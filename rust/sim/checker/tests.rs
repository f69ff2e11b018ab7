//! That the checker finds what it should.

use std::panic::{AssertUnwindSafe, catch_unwind};

use mpaodv_core::registry::Disjoint;
use mpaodv_protocols::BUILT_IN;

use super::bounds::{Bounds, HELLOS, ORDERS};
use super::check;
use super::forger::SPLIT_HORIZON;
use super::model::World;
use super::mutants::MUTANTS;
use super::properties::Violation;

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

/// The story of the shortest way to a loop, if there is one.
fn loop_in(world: World) -> Option<String> {
    let report = check(world, 1_000_000);
    println!("{report}");
    let run = report.counterexample?;
    assert_eq!(run.violation, Some(Violation::Loop), "{run}");
    assert!(run.agrees_with(&run.replay(false)));
    Some(run.to_string())
}

#[test]
fn a_flaw_is_found_that_needs_a_hello_over_a_new_link() {
    let in_a_tree = |new_links, hellos| {
        let bounds = Bounds {
            nodes: 3,
            most_links: 2,
            breaks: false,
            new_links,
            hellos,
            ..HELLOS
        };
        loop_in(World::new(&SPLIT_HORIZON, bounds))
    };
    let story = in_a_tree(true, true).expect("the flaw is found");
    assert!(
        story.contains("add the link") && story.contains("deliver HELLO"),
        "{story}"
    );
    assert_eq!(in_a_tree(false, true), None);
    assert_eq!(in_a_tree(true, false), None);
}

#[test]
fn a_node_that_does_not_wait_after_a_restart_is_found_to_loop() {
    let after_restart = |waits| {
        let bounds = Bounds {
            nodes: 3,
            packets: 3,
            breaks: false,
            new_links: false,
            restarts: true,
            waits,
            ..HELLOS
        };
        loop_in(World::new(BUILT_IN.find("braid").unwrap(), bounds))
    };
    let story = after_restart(false).expect("the flaw is found");
    assert!(story.contains("restart"), "{story}");
    assert_eq!(after_restart(true), None);
}

#[test]
fn a_mesh_does_not_pass_for_disjoint_routes() {
    for claim in [Disjoint::Nodes, Disjoint::Links] {
        let mut world = World::new(BUILT_IN.find("mnh").unwrap(), ORDERS);
        world.disjoint = Some(claim);
        let run = check(world, 1_000_000).counterexample.unwrap();
        assert_eq!(run.violation, Some(Violation::NotDisjoint));
        assert!(run.agrees_with(&run.replay(true)));
    }
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let report = check(World::new(BUILT_IN.find("aodv").unwrap(), ONE_FAULT), 100);
    assert!(report.to_string().ends_with("NOT exhausted"));
}
