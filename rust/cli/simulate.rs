//! `mpaodv simulate`: one simulation, from JSON on standard input to JSON on standard output.

use std::io;

use super::{Error, print_json};
use crate::bridge::scenario::{Ns3, cpu_seconds};
use crate::study::jobs::end_with;
use crate::study::run::{Engine, IdealLinks, measure};
use crate::study::simulation::Simulation;

pub fn run(parent: Option<u32>, for_replay: bool) -> Result<(), Error> {
    parent.map(end_with).transpose()?;
    let simulation: Simulation =
        serde_json::from_reader(io::stdin().lock()).map_err(io::Error::from)?;
    let engine: &dyn Engine = if simulation.ideal_links {
        &IdealLinks
    } else {
        &Ns3
    };
    let run = measure(&simulation, engine, cpu_seconds, for_replay)?;
    Ok(print_json(&run)?)
}
