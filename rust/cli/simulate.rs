//! `mpaodv simulate`: one simulation, from JSON on standard input to JSON on standard output.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use mpaodv_study::jobs::end_with;
use mpaodv_study::run::{Engine, IdealLinks, measure};
use mpaodv_study::simulation::Simulation;
use mpaodv_study::store::AtPath;

use super::{Error, print_json};
use crate::bridge::registry::offered;
use crate::bridge::scenario::{Ns3, cpu_seconds};

pub fn run(parent: Option<u32>, for_replay: bool) -> Result<(), Error> {
    parent.map(end_with).transpose()?;
    let simulation: Simulation =
        serde_json::from_reader(io::stdin().lock()).map_err(io::Error::from)?;
    let engine: &dyn Engine = if simulation.ideal_links {
        &IdealLinks(offered())
    } else {
        &Ns3
    };
    let run = measure(offered(), &simulation, engine, cpu_seconds, for_replay)?;
    Ok(print_json(&run)?)
}

/// Returns only if the program cannot be started.
pub fn launch(parent: u32, program: &Path, arguments: &[String]) -> Result<(), Error> {
    end_with(parent)?;
    let failure = Err(Command::new(program).args(arguments).exec());
    Ok(failure.at("run", program)?)
}
