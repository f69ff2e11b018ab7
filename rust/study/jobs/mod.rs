//! Gets simulations done: here, through Slurm, or by commands for any other scheduler.

mod clusters;
pub(crate) mod process;
pub mod slurm;

use std::path::Path;
use std::time::Duration;
use std::{env, io};

pub use process::{OnPercent, end_with};

use mpaodv_core::registry::Registry;
use mpaodv_measure::Run;
use mpaodv_measure::monitor::study::Measured;

use super::design::{Network, Plan, Series, limits};
use super::parallel;
use super::program::{Program, ProgramError};
use super::scenario::{Scenario, ScenarioError};
use super::store::{Build, Identity, Libraries, Outcome, Record, Store, StoreError};

const LONGEST_S: f64 = limits::TIME_LIMIT_S[1];

#[derive(Debug, thiserror::Error)]
pub enum JobError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    #[error(transparent)]
    Program(#[from] ProgramError),
    #[error("cannot run {0}: {1}")]
    Start(&'static str, io::Error),
    #[error("{0} failed: {1}")]
    Refused(&'static str, String),
    #[error("{0:?} cannot stand in a command of one line")]
    Unquotable(String),
    #[error(
        "this job was planned by another build of mpaodv or ns-3, which may simulate {0} \
         differently; plan it again with this one, and give every machine the same"
    )]
    OtherBuild(String),
}

/// One simulation.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub series: &'a Series,
    pub run: u32,
}

/// How simulations are run on this machine.
pub struct Runner<'a> {
    pub registry: Registry,
    pub libraries: &'a Libraries,
    pub time_limit_s: Option<f64>,
    pub pcap_folder: Option<&'a str>,
}

/// Run by run, so that an unfinished study already has pairs at every point.
pub fn all(plan: &Plan) -> Vec<Job<'_>> {
    let of_run = |run| plan.series.iter().map(move |series| Job { series, run });
    plan.manifest.run_numbers().flat_map(of_run).collect()
}

/// The jobs that have no result, be it that they failed.
pub fn missing<'a>(jobs: &[Job<'a>], store: &Store) -> Result<Vec<Job<'a>>, StoreError> {
    let missing = parallel::try_map(jobs, parallel::cores(), |job| {
        let outcome = store.outcome(&job.series.id, job.run);
        Ok((!matches!(outcome, Outcome::Done(_))).then_some(*job))
    });
    Ok(missing?.into_iter().flatten().collect())
}

/// Stores all that a job on another machine needs.
pub fn prepare(plan: &Plan, store: &Store) -> Result<(), StoreError> {
    for (name, source) in &plan.inputs {
        store.save_input(name, source)?;
    }
    let save = |series: &Series| store.save_identity(&series.id, &series.identity);
    parallel::try_map(&plan.series, parallel::cores(), save).map(drop)
}

/// The series that [`prepare`] stored, if this build has the same code for it.
pub fn restore(store: &Store, id: &str, build: &Build) -> Result<Series, JobError> {
    let identity = store.identity(id)?;
    if identity.build != build.of(&identity.protocol) {
        return Err(JobError::OtherBuild(identity.protocol));
    }
    revive(store, id, identity)
}

/// A stored series, whichever build made it.
pub fn revive(store: &Store, id: &str, identity: Identity) -> Result<Series, JobError> {
    let network = match Program::restore(&identity.scenario) {
        Some(program) => Network::Program(program?.into()),
        None => Network::Scenario(revive_scenario(store, &identity)?.into()),
    };
    Ok(Series {
        id: id.to_owned(),
        identity,
        network,
    })
}

fn revive_scenario(store: &Store, identity: &Identity) -> Result<Scenario, JobError> {
    let mut settings = identity.scenario.clone();
    for (key, name) in Scenario::try_from(settings.clone())?.input_files() {
        let name = name.to_string_lossy();
        store.check_input(&name)?;
        settings[key] = store.path(&name).to_string_lossy().into();
    }
    let mut scenario = Scenario::try_from(settings)?;
    scenario.check()?;
    Ok(scenario)
}

impl Runner<'_> {
    /// A simulation that fails is an outcome. An error means that no other would fare better.
    pub fn run(&self, job: Job, on_percent: OnPercent) -> Result<Outcome, JobError> {
        let Job { series, run } = job;
        let ours = self.registry.find(&series.identity.protocol).ok();
        let record = |run| Record::new(&series.id, run, ours.map(|ours| &ours.info));
        let ended = match &series.network {
            Network::Scenario(scenario) => {
                self.simulate(job, scenario, false, on_percent)?.map(record)
            }
            Network::Program(program) => {
                let limit = Duration::from_secs_f64(self.time_limit_s.unwrap_or(LONGEST_S));
                let measured = program.run(&series.identity, run, limit)?;
                measured.map(|Measured { run, metrics }| Record {
                    metrics,
                    ..record(run)
                })
            }
        };
        Ok(ended.map_or_else(Outcome::Failed, Outcome::Done))
    }

    /// The run with its timeline, or the log of its failure.
    pub fn run_for_replay(
        &self,
        job: Job,
        on_percent: OnPercent,
    ) -> Result<Result<Run, String>, JobError> {
        self.simulate(
            job,
            job.series.network.scenario("a replay")?,
            true,
            on_percent,
        )
    }

    fn simulate(
        &self,
        job: Job,
        scenario: &Scenario,
        for_replay: bool,
        on_percent: OnPercent,
    ) -> Result<Result<Run, String>, JobError> {
        let Job { series, run } = job;
        let protocol = &series.identity.protocol;
        let prefix = |folder| format!("{folder}/{protocol}-run{run}");
        let pcap_prefix = self.pcap_folder.map(prefix).unwrap_or_default();
        let routing = series.identity.routing();
        let simulation = match scenario.draw(run, routing, pcap_prefix) {
            Ok(simulation) => simulation,
            Err(error) => return Ok(Err(format!("{error}\n"))),
        };
        // Unless it is set, the limit is only there to end a simulation that never would.
        let cost_s = || scenario.cost_s(&series.identity.protocol);
        let generous = || (100.0 * cost_s()).clamp(3600.0, LONGEST_S).round();
        let limit = Duration::from_secs_f64(self.time_limit_s.unwrap_or_else(generous));
        let ended = process::simulate(&simulation, for_replay, limit, on_percent);
        self.libraries.check_unchanged()?;
        ended.map_err(|error| JobError::Start("a simulation", error))
    }
}

/// Shell commands that each do one job, from any working folder.
pub struct Commands(String);

impl Commands {
    pub fn new(store: &Store, time_limit_s: Option<f64>) -> Result<Self, JobError> {
        let program = env::current_exe().map_err(|error| JobError::Start("mpaodv", error))?;
        let limit = time_limit_s.map_or(String::new(), |limit| format!(" --time-limit {limit}"));
        let (program, folder) = (quote(&program)?, quote(store.root())?);
        Ok(Self(format!("{program} job{limit} {folder}")))
    }

    pub fn line(&self, series: &str, run: u32) -> String {
        format!("{} {series} {run}", self.0)
    }

    pub fn lines(&self, jobs: &[Job]) -> String {
        let line = |job: &Job| self.line(&job.series.id, job.run) + "\n";
        jobs.iter().map(line).collect()
    }
}

/// One word for a shell.
pub fn quote(word: impl AsRef<Path>) -> Result<String, JobError> {
    let word = word.as_ref();
    let text = word
        .to_str()
        .filter(|text| !text.contains(char::is_control));
    let quoted = text.and_then(|text| shlex::try_quote(text).ok());
    let quoted = quoted.ok_or_else(|| JobError::Unquotable(word.display().to_string()))?;
    Ok(quoted.into_owned())
}
