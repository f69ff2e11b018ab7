//! `mpaodv simulate`: one simulation, from JSON on standard input to JSON on standard output.

use std::io;

use super::{Error, print_json};
use crate::study::engine::end_with;
use crate::study::run::measure;

pub fn run(parent: Option<u32>, filmed: bool) -> Result<(), Error> {
    parent.map(end_with).transpose()?;
    let simulation = serde_json::from_reader(io::stdin().lock()).map_err(io::Error::from)?;
    Ok(print_json(&measure(&simulation, filmed)?)?)
}
