//! A model checker over the routers themselves. `docs/verification.md` gives its bounds.

mod bounds;
#[cfg(test)]
mod forger;
mod graph;
mod model;
#[cfg(test)]
mod mutants;
mod properties;
mod replay;
mod stations;
#[cfg(test)]
mod tests;
mod walks;

use std::fmt;

use mpaodv_core::registry::Blueprint;
use stateright::{Checker, HasDiscoveries, Model};

pub use self::walks::walk;

use self::model::World;
use self::replay::Run;

/// Writes the model checker's searches and the property tests as `#[test]` functions, for a slice
/// of blueprints. It needs the feature `checker`.
///
/// The checker tries every order of frames, and every fault, on all small networks. It fails with
/// the shortest way to a loop, a mislaid packet or a broken claim. The tests whose names begin with
/// `deep_` take minutes, and run only with `cargo test -- --ignored`.
#[macro_export]
macro_rules! checker_tests {
    ($protocols:expr) => {
        #[test]
        fn no_protocol_has_a_counterexample() {
            $crate::checker::search($protocols, &["orders", "delay", "break", "hellos", "restart"], 200_000);
        }

        #[test]
        fn random_walks_end_alike_in_the_model_and_the_network() {
            $crate::checker::walk($protocols, 10);
        }

        #[test]
        fn a_connected_pair_delivers_once_the_network_is_still() {
            $crate::properties::check($protocols, 20);
        }

        $crate::checker_tests! { @deep
            deep_small: $crate::checker::search($protocols, &["orders", "delay", "break"], 6_000_000),
            deep_fault: $crate::checker::search($protocols, &["fault"], 6_000_000),
            deep_dense: $crate::checker::search($protocols, &["dense"], 6_000_000),
            deep_flows: $crate::checker::search($protocols, &["flows", "expiry"], 6_000_000),
            deep_changes: $crate::checker::search($protocols, &["hellos", "restart", "churn"], 6_000_000),
            deep_five: $crate::checker::search($protocols, &["five"], 6_000_000),
            deep_random_walks: $crate::checker::walk($protocols, 400),
            deep_properties: $crate::properties::check($protocols, 200),
        }
    };
    (@deep $($name:ident: $test:expr,)*) => {$(
        #[test]
        #[ignore = "takes minutes"]
        fn $name() {
            $test;
        }
    )*};
}

/// Prints a line for each protocol and named set of bounds, and panics if any has a counterexample.
pub fn search(protocols: &[Blueprint], all_bounds: &[&str], most_steps: usize) {
    let mut failed = Vec::new();
    for protocol in crate::tested(protocols) {
        for &bounds in all_bounds {
            let report = check(World::new(protocol, bounds::named(bounds)), most_steps);
            let name = protocol.info.name;
            println!("{name:10}{bounds:10}{report}");
            failed.extend(report.counterexample.map(|_| (name, bounds)));
        }
    }
    assert!(failed.is_empty(), "these have counterexamples: {failed:?}");
}

/// What the search of one protocol within one set of bounds has shown.
struct Report {
    states: usize,
    exhausted: bool,
    counterexample: Option<Run>,
}

/// Searches breadth first, so a counterexample is as short as can be.
fn check(world: World, most_steps: usize) -> Report {
    let search = world
        .checker()
        .finish_when(HasDiscoveries::AnyFailures)
        .target_state_count(most_steps)
        .spawn_bfs()
        .join();
    let paths = search.discoveries().into_values();
    let shortest = paths.map(stateright::Path::into_vec).min_by_key(Vec::len);
    Report {
        states: search.unique_state_count(),
        exhausted: shortest.is_none() && search.state_count() < most_steps,
        counterexample: shortest.map(|path| Run::new(search.model(), path)),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:>9} states, ", self.states)?;
        match (&self.counterexample, self.exhausted) {
            (Some(run), _) => write!(f, "counterexample\n{run}"),
            (None, true) => write!(f, "exhausted"),
            (None, false) => write!(f, "NOT exhausted"),
        }
    }
}
