//! `mpaodv study`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use mpaodv_report as report;
use mpaodv_report::papers;
use mpaodv_study::design::{self, Design};
use mpaodv_study::jobs::slurm::{Slurm, Wishes};
use mpaodv_study::jobs::{self, Commands, Job};
use mpaodv_study::store::Store;

use super::progress;
use super::session::{Parallelism, Session, conclude_stored, tabulate};
use super::settings::Changes;
use super::{Error, note, print};
use crate::bridge::registry::offered;

const EXAMPLES: &str = "Examples:
  mpaodv init study.toml
  mpaodv study study.toml --dry-run
  mpaodv study study.toml --out results --runs 30";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true, args_override_self = true)]
pub struct Arguments {
    /// The study file; `mpaodv init` writes one
    file: PathBuf,
    #[command(flatten)]
    options: Options,
}

/// How a study is run, wherever its file comes from.
#[derive(clap::Args)]
pub struct Options {
    /// Keep the results in this folder, and run only what it does not hold yet
    #[arg(long, value_name = "DIR", required_unless_present = "dry_run")]
    out: Option<PathBuf>,
    /// Print the plan and an estimate of its cost, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Where the simulations run
    #[arg(long, value_name = "NAME", default_value = "local")]
    engine: Engine,
    /// An option for sbatch, as in --sbatch=--partition=long; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Divide the runs among at most so many Slurm tasks [default: half of MaxJobCount]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    tasks: Option<u32>,
    #[command(flatten)]
    parallelism: Parallelism,
    #[command(flatten)]
    pub changes: Changes,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    Local,
    Slurm,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    arguments
        .options
        .run(design::read(&arguments.file, &papers::names())?)
}

impl Options {
    pub fn run(&self, design: Design) -> Result<(), Error> {
        let for_slurm = !self.sbatch.is_empty() || self.tasks.is_some();
        if for_slurm && self.engine != Engine::Slurm {
            let cause = "--sbatch and --tasks need --engine slurm";
            return Err(Error::Usage(cause.to_owned()));
        }
        let session = Session::new(design, &self.changes)?;
        let Some(folder) = self.out.as_ref().filter(|_| !self.dry_run) else {
            return dry_run(&session, self.out.as_deref());
        };
        let (store, _lock) = session.begin(folder)?;
        match self.engine {
            Engine::Local => {
                let jobs = session.missing(&store)?;
                session.run(&jobs, &self.parallelism, None, |job, outcome| {
                    store.save(&job.series.id, job.run, &outcome)
                })?;
            }
            Engine::Slurm => run_on_slurm(&session, &store, self)?,
        }
        let results = tabulate(&session.plan.manifest, &store)?;
        print(&report::text(&results, offered()))?;
        conclude_stored(&results, &store)
    }
}

fn run_on_slurm(session: &Session, store: &Store, options: &Options) -> Result<(), Error> {
    let commands = Commands::new(store, session.plan.time_limit_s)?;
    let mut slurm = Slurm::new(store, &options.sbatch)?;
    let wait = |slurm: &Slurm, tasks: usize, whose: &str| {
        let scancel = slurm.scancel()?;
        note(format!(
            "waiting for {tasks} Slurm tasks{whose}; they outlast this command, \
             and `{scancel}` ends them"
        ));
        let bar = progress::bar(tasks, "{pos}/{len} tasks");
        let waited = slurm.wait(|left| bar.set_position(tasks.saturating_sub(left) as u64));
        bar.finish_and_clear();
        waited
    };
    if let earlier @ 1.. = slurm.queued()? {
        wait(&slurm, earlier, " of an earlier command")?;
    }
    let jobs = session.missing(store)?;
    if jobs.is_empty() {
        return Ok(());
    }
    let wishes = Wishes {
        most_tasks: options.tasks,
        at_once: options.parallelism.jobs,
        sbatch_options: &options.sbatch,
    };
    let tasks = slurm.submit(&commands.lines(&jobs), &wishes)?;
    wait(&slurm, tasks, "")?;
    if !jobs::missing(&jobs, store)?.is_empty() {
        note(format!("Slurm's logs are in {:?}", store.path("slurm")));
    }
    Ok(())
}

fn dry_run(session: &Session, folder: Option<&Path>) -> Result<(), Error> {
    let manifest = &session.plan.manifest;
    let jobs = match folder {
        Some(folder) => {
            let store = Store::peek(folder).map_err(Error::Path)?;
            session.note_other_results(&store)?;
            session.missing(&store)?
        }
        None => jobs::all(&session.plan),
    };
    let members = manifest.points[0].protocols.iter();
    let labels: Vec<_> = members.map(|member| &*member.label).collect();
    let runs = manifest.run_numbers();
    let mut text = format!(
        "protocols: {}\nbaseline: {}\nruns: {} to {}\n",
        labels.join(", "),
        manifest.baseline,
        runs.start,
        runs.end - 1
    );
    for (point, number) in manifest.points.iter().zip(1..) {
        let mut lines = vec![format!("point {number}: {}", manifest.name(point))];
        lines.push(point.description.clone());
        lines.extend(point.warnings.iter().map(|text| format!("warning: {text}")));
        writeln!(text, "{}", lines.join("\n  ").replace(": \n", ":\n")).expect("a string");
    }
    let cost = |job: &Job| {
        let scenario = job.series.network.scenario("an estimate").ok()?;
        Some(scenario.cost_s(&job.series.identity.protocol))
    };
    let cost = jobs.iter().map(cost).sum::<Option<f64>>().map(cost_text);
    Ok(print(&format!(
        "{text}{} simulations to run{}
",
        jobs.len(),
        cost.unwrap_or_default()
    ))?)
}

fn cost_text(cost_s: f64) -> String {
    let (cost, unit) = match cost_s.abs() {
        seconds @ ..120.0 => (seconds, "seconds"),
        seconds @ ..7200.0 => (seconds / 60.0, "minutes"),
        seconds => (seconds / 3600.0, "hours"),
    };
    format!(", about {cost:.0} CPU {unit} (usually within a factor of two)")
}
