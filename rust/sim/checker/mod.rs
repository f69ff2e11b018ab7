//! A model checker over the routers themselves. `docs/verification.md` gives its bounds.

mod bounds;
mod graph;
mod model;
mod mutants;
mod properties;
mod replay;
mod stations;
mod tests;

use std::fmt;

use stateright::{Checker, HasDiscoveries, Model};

use self::model::World;
use self::replay::Run;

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
