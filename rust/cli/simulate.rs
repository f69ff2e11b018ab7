//! `mpaodv simulate`: one simulation, from JSON on standard input to JSON on standard output.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use mpaodv_measure::{Progress, Recorder};
use mpaodv_study::jobs::end_with;
use mpaodv_study::run::{Engine, IdealLinks, NextDeparture, measure};
use mpaodv_study::simulation::Simulation;
use mpaodv_study::store::AtPath;

use super::{Error, print_json};
use crate::bridge::registry::offered;
use crate::bridge::scenario::{Ns3, cpu_seconds};

pub fn run(parent: Option<u32>, for_replay: bool, progress: bool) -> Result<(), Error> {
    parent.map(end_with).transpose()?;
    let simulation: Simulation =
        serde_json::from_reader(io::stdin().lock()).map_err(io::Error::from)?;
    let engine: &dyn Engine = if simulation.ideal_links {
        &IdealLinks(offered())
    } else {
        &Ns3
    };
    let engine = if progress {
        &Announcing(engine)
    } else {
        engine
    };
    let run = measure(offered(), &simulation, engine, cpu_seconds, for_replay)?;
    Ok(print_json(&run)?)
}

/// Writes an empty line, ahead of the result, for each hundredth that it has simulated.
struct Announcing<'a>(&'a dyn Engine);

impl Engine for Announcing<'_> {
    fn simulate(
        &self,
        simulation: &Simulation,
        next_departure: NextDeparture,
        recorder: Recorder,
        captured: &mut [u64],
    ) -> Recorder {
        // If nobody reads, writing the result will fail and say so.
        let progress = Progress::new(simulation.end_ns, || _ = writeln!(io::stdout()));
        let recorder = recorder.with_progress(progress);
        (self.0).simulate(simulation, next_departure, recorder, captured)
    }
}

/// Returns only if the program cannot be started.
pub fn launch(parent: u32, program: &Path, arguments: &[String]) -> Result<(), Error> {
    end_with(parent)?;
    let failure = Err(Command::new(program).args(arguments).exec());
    Ok(failure.at("run", program)?)
}
