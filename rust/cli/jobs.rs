//! `mpaodv jobs`, which prints a study as commands, and `mpaodv job`, which is one of them.

use std::path::PathBuf;

use mpaodv_report::papers;
use mpaodv_study::design;
use mpaodv_study::jobs::{self, Commands, Job, Runner};
use mpaodv_study::store::{Outcome, Store};

use super::identity::this_build;
use super::progress::Progress;
use super::session::Session;
use super::settings::{Changes, time_limit};
use super::{Error, print, tell};
use crate::bridge::registry::offered;
use crate::bridge::scenario::Ns3;

const EXAMPLE: &str = "Example:
  mpaodv jobs study.toml --out results | parallel
  mpaodv report results";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE, allow_negative_numbers = true, args_override_self = true)]
pub struct List {
    /// The study file
    file: PathBuf,
    /// The folder for the results, which every machine must see under the same path
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    changes: Changes,
}

#[derive(clap::Args)]
pub struct One {
    /// The folder of a study's results
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The name of a folder under DIR/results
    series: String,
    /// The run number
    run: u32,
    /// Stop the simulation if it takes longer
    #[arg(long, value_name = "SECONDS", value_parser = time_limit)]
    time_limit: Option<f64>,
}

pub fn list(arguments: &List) -> Result<(), Error> {
    let session = Session::new(
        design::read(&arguments.file, &papers::names())?,
        &arguments.changes,
    )?;
    let (store, lock) = session.begin(&arguments.out)?;
    let commands = Commands::new(&store, session.plan.time_limit_s)?;
    let lines = commands.lines(&session.missing(&store)?);
    // The reader may take as long as the study does.
    drop(lock);
    Ok(print(&lines)?)
}

pub fn run(arguments: &One) -> Result<(), Error> {
    let (id, run) = (&arguments.series, arguments.run);
    let store = Store::open(&arguments.folder).map_err(Error::Path)?;
    if let Outcome::Done(_) = store.outcome(id, run) {
        return Ok(());
    }
    let libraries = Ns3::libraries()?;
    let series = &jobs::restore(&store, id, &this_build(&libraries)?)?;
    let runner = Runner {
        registry: offered(),
        libraries: &libraries,
        time_limit_s: arguments.time_limit,
        pcap_folder: None,
    };
    let outcome = Progress::new(1).of(|on_percent| runner.run(Job { series, run }, on_percent))?;
    store.save(id, run, &outcome)?;
    if let Outcome::Failed(log) = outcome {
        let protocol = &series.identity.protocol;
        tell(format_args!(
            "{protocol} failed in run {run}: {}",
            log.trim_end()
        ));
        return Err(Error::Failed { failed: 1, all: 1 });
    }
    Ok(())
}
