//! `mpaodv compare`: a study of one point, written as flags.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs};

use mpaodv_study::design::{Design, Entry, Origin};
use mpaodv_study::jobs::{self, Job, quote};
use mpaodv_study::results::{Comparison, Results};
use mpaodv_study::store::{AtPath, Outcome, StoreError};

use super::session::{Parallelism, Session, conclude, conclude_stored, tabulate};
use super::settings::Changes;
use super::{Error, print, print_json, tell};

const EXAMPLES: &str = "Examples:
  mpaodv compare --scenario fast --runs 10
  mpaodv compare --protocols mp-aodv,aodv --nodes 30 --set EnableHello=false --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true, args_override_self = true)]
pub struct Arguments {
    /// The protocols to compare; `mpaodv protocols` lists them
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "mp-aodv,aodv,ns3-aodv"
    )]
    protocols: Vec<String>,
    /// The protocol to take differences from [default: ns3-aodv if compared, else the last]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// Keep the results in this folder, and run only what it does not hold yet
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Capture each node's frames in this folder
    #[arg(long, value_name = "DIR", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pcap: Option<String>,
    /// Print every run and the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parallelism: Parallelism,
    #[command(flatten)]
    changes: Changes,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let protocols = arguments.protocols.iter().map(|name| Entry::plain(name));
    let mut design = Design::new(protocols.collect());
    design.baseline = arguments.baseline.clone().map(|b| (b, Origin::default()));
    let session = Session::new(design, &arguments.changes)?;
    let (manifest, all) = (&session.plan.manifest, jobs::all(&session.plan));
    let (parallelism, pcap) = (&arguments.parallelism, arguments.pcap.as_deref());
    if pcap.is_some() {
        all.iter()
            .try_for_each(|job| job.series.network.scenario("--pcap")?.check_capture())?;
    }

    let Some(folder) = &arguments.out else {
        arguments.create_pcap_folder()?;
        let outcomes = session.run(&all, parallelism, pcap, |_, outcome| Ok(outcome))?;
        let keys = all.iter().map(|job| (&*job.series.id, job.run));
        let outcomes: BTreeMap<_, _> = keys.zip(outcomes).collect();
        let outcome = |series: &str, run| Ok(outcomes[&(series, run)].clone());
        let results = Results::new(manifest, outcome)?;
        arguments.show(&results, &all, outcome)?;
        return conclude(&results, |_, run| {
            format!("  repeat: {} --first-run {run} --runs 1", this_command())
        });
    };
    let (store, _lock) = session.begin(folder)?;
    arguments.create_pcap_folder()?;
    // A stored run has no capture.
    let jobs = match pcap {
        Some(_) => all.clone(),
        None => session.missing(&store)?,
    };
    let hidden = session.run(&jobs, parallelism, pcap, |job, outcome| {
        let (id, run) = (&job.series.id, job.run);
        match outcome {
            // The stored result stands, so the tables will not show this failure.
            Outcome::Failed(log) if matches!(store.outcome(id, run), Outcome::Done(_)) => {
                let protocol = &job.series.identity.protocol;
                Ok(Some(format!(
                    "{protocol} failed in run {run}: {}",
                    log.trim_end()
                )))
            }
            outcome => store.save(id, run, &outcome).map(|()| None),
        }
    })?;
    let hidden: Vec<_> = hidden.into_iter().flatten().collect();
    hidden.iter().for_each(tell);
    let results = tabulate(manifest, &store)?;
    arguments.show(&results, &all, |series, run| Ok(store.outcome(series, run)))?;
    conclude_stored(&results, &store)?;
    match (hidden.len(), all.len()) {
        (0, _) => Ok(()),
        (failed, all) => Err(Error::Uncaptured { failed, all }),
    }
}

impl Arguments {
    fn create_pcap_folder(&self) -> Result<(), Error> {
        let create = |folder: &String| fs::create_dir_all(folder).at("create", folder.as_ref());
        let created = self.pcap.iter().try_for_each(create);
        created.map_err(Error::Path)
    }

    fn show(
        &self,
        results: &Results,
        jobs: &[Job],
        outcome: impl Fn(&str, u32) -> Result<Outcome, StoreError>,
    ) -> Result<(), Error> {
        let mut runs = Vec::new();
        for job in jobs {
            if let Outcome::Done(record) = outcome(&job.series.id, job.run)? {
                let run = serde_json::from_str(record.details.get());
                runs.push(run.map_err(std::io::Error::from)?);
            }
        }
        let comparison = Comparison::new(results, runs);
        if self.json {
            return Ok(print_json(&comparison)?);
        }
        Ok(print(&comparison.to_string())?)
    }
}

fn this_command() -> String {
    let words = env::args_os().map(|word| quote(word).unwrap_or_else(|_| "...".to_owned()));
    words.collect::<Vec<_>>().join(" ")
}
