//! `mpaodv inspect`.

use std::path::PathBuf;

use mpaodv_study::inspect::Contents;

use super::{Error, print, print_json};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file from setdest, BonnMotion, SUMO, cbrgen or NSG2
    file: PathBuf,
    /// The SUMO activity file that goes with a movement file
    #[arg(long, value_name = "FILE")]
    activity: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let contents = Contents::read(&arguments.file, arguments.activity.as_deref())?;
    if arguments.json {
        return Ok(print_json(&contents)?);
    }
    Ok(print(&contents.text())?)
}
