//! `mpaodv report`.

use std::path::PathBuf;

use mpaodv_report as report;
use mpaodv_study::store::Store;

use super::session::{conclude_stored, tabulate};
use super::{Error, print};
use crate::bridge::registry::offered;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder of a study's results, finished or not, and of any build
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Report an earlier study instead of the latest: one of DIR/manifests
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let store = Store::open(&arguments.folder).map_err(Error::Path)?;
    let manifest = store.manifest(arguments.manifest.as_deref());
    let manifest = manifest.map_err(Error::Path)?;
    let results = tabulate(&manifest, &store)?;
    print(&report::text(&results, offered()))?;
    match conclude_stored(&results, &store) {
        // The report says what is missing, and is itself complete.
        Err(Error::Failed { .. } | Error::Missing { .. }) => Ok(()),
        concluded => concluded,
    }
}
