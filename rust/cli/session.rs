//! The steps that `study`, `compare` and `jobs` share.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Once;

use mpaodv_report as report;
use mpaodv_study::design::{Design, Plan};
use mpaodv_study::jobs::{self, Commands, Job, JobError, Runner};
use mpaodv_study::parallel;
use mpaodv_study::results::{Results, State, sheets};
use mpaodv_study::store::{
    Libraries, Lock, LockNotice, Manifest, Member, Outcome, Store, StoreError,
};

use super::identity::this_build;
use super::progress::Progress;
use super::settings::Changes;
use super::{Error, note, tell};
use crate::bridge::registry::offered;
use crate::bridge::scenario::Ns3;

/// How many failed runs are shown. The rest are in `runs.csv`.
const SHOWN_FAILURES: usize = 20;

/// A checked study, about to be run by this build.
pub struct Session {
    pub plan: Plan,
    libraries: Libraries,
    names_baseline: bool,
}

#[derive(clap::Args)]
pub struct Parallelism {
    /// Simulations at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4096))]
    pub jobs: Option<u32>,
}

impl Session {
    pub fn new(mut design: Design, changes: &Changes) -> Result<Self, Error> {
        changes.apply(&mut design)?;
        let libraries = Ns3::libraries()?;
        let plan = Plan::with_ns3(
            &design,
            offered(),
            &Ns3::catalogue(),
            this_build(&libraries)?,
        )?;
        Ok(Self {
            plan,
            libraries,
            names_baseline: design.baseline.is_some(),
        })
    }

    /// Takes the folder, and makes this study its latest.
    pub fn begin(&self, folder: &Path) -> Result<(Store, Lock), Error> {
        let store = Store::create(folder).map_err(Error::Path)?;
        let lock = store.lock(|notice| match notice {
            LockNotice::Waiting => note("waiting for another command that uses this folder"),
            LockNotice::Unsupported => note_no_locks(),
        })?;
        self.note_other_results(&store)?;
        jobs::prepare(&self.plan, &store)?;
        let _tables = lock_tables(&store)?;
        store.save_manifest(&self.plan.manifest, &derived(&store))?;
        Ok((store, lock))
    }

    pub fn note_other_results(&self, store: &Store) -> Result<(), StoreError> {
        let mut others = store.series()?;
        for series in &self.plan.series {
            others.remove(&series.id);
        }
        let latest = store.manifest(None);
        let now = &self.plan.manifest.baseline;
        if let Ok(Manifest { baseline: was, .. }) = &latest
            && was != now
            && !self.names_baseline
        {
            note(format!(
                "the baseline is now {now:?}, and was {was:?} in the folder's last study; \
                 name one with `baseline` to keep it fixed"
            ));
        }
        let outdated = latest.map(|latest| self.outdated(&latest));
        let outdated = outdated.unwrap_or_default();
        for (cause, protocols) in &outdated {
            note(format!(
                "the folder's last study ran {} with another build, so those results are kept, \
                 not used: {cause}",
                Vec::from_iter(protocols.iter().copied()).join(", ")
            ));
        }
        if outdated.is_empty() && !others.is_empty() {
            note(
                "the folder also has results of other settings, files or builds; they are kept, not used",
            );
        }
        Ok(())
    }

    /// The protocols of both studies whose earlier runs cannot be used, by the cause.
    fn outdated(&self, earlier: &Manifest) -> BTreeMap<String, BTreeSet<&str>> {
        let now = &self.plan.manifest;
        let mut outdated = BTreeMap::<_, BTreeSet<_>>::new();
        for Member { protocol, .. } in &now.points[0].protocols {
            let mut members = earlier.points[0].protocols.iter();
            if members.any(|member| member.protocol == *protocol)
                && let Some(cause) = now.build.change_since(&earlier.build, protocol)
            {
                outdated.entry(cause).or_default().insert(&**protocol);
            }
        }
        outdated
    }

    pub fn missing(&self, store: &Store) -> Result<Vec<Job<'_>>, StoreError> {
        let all = jobs::all(&self.plan);
        let missing = jobs::missing(&all, store)?;
        if let stored @ 1.. = all.len() - missing.len() {
            note(format!(
                "{stored} of {} simulations are already done",
                all.len()
            ));
        }
        Ok(missing)
    }

    /// Runs jobs on this machine, and gives each outcome to `keep` as soon as it is known.
    pub fn run<T: Send>(
        &self,
        jobs: &[Job],
        parallelism: &Parallelism,
        pcap_folder: Option<&str>,
        keep: impl Fn(Job, Outcome) -> Result<T, StoreError> + Sync,
    ) -> Result<Vec<T>, JobError> {
        let runner = Runner {
            registry: offered(),
            libraries: &self.libraries,
            time_limit_s: self.plan.time_limit_s,
            pcap_folder,
        };
        let threads = parallelism.jobs.map(|jobs| jobs as usize);
        let progress = Progress::new(jobs.len());
        parallel::try_map(jobs, threads.unwrap_or_else(parallel::cores), |&job| {
            let outcome = progress.of(|on_percent| runner.run(job, on_percent))?;
            Ok(keep(job, outcome)?)
        })
    }
}

/// Nobody holds this lock for long, so waiting for it is not worth a note.
fn lock_tables(store: &Store) -> Result<Lock, StoreError> {
    store.lock_tables(|notice| {
        if notice == LockNotice::Unsupported {
            note_no_locks();
        }
    })
}

fn note_no_locks() {
    static ONCE: Once = Once::new();
    let text = "this folder's file system has no locks; give no other command for it meanwhile, \
                or runs may be done twice and the tables may be those of the other command";
    ONCE.call_once(|| note(text));
}

/// What [`tabulate`] writes.
fn derived(store: &Store) -> Vec<String> {
    [sheets::NAMES.map(Into::into).into(), report::names(store)].concat()
}

/// Makes the folder's tables and report from whatever results it has.
pub fn tabulate<'a>(manifest: &'a Manifest, store: &Store) -> Result<Results<'a>, StoreError> {
    let _tables = lock_tables(store)?;
    let results = Results::new(manifest, |series, run| Ok(store.outcome(series, run)))?;
    store.save_manifest(manifest, &derived(store))?;
    sheets::write(&results, store)?;
    report::write(&results, offered(), store)?;
    Ok(results)
}

/// Shows each failed run with what `more` says of it, and fails unless every run has a result.
pub fn conclude(results: &Results, more: impl Fn(&str, u32) -> String) -> Result<(), Error> {
    let (mut all, mut failed, mut missing) = (0, 0, 0);
    for (cell, row) in results.simulations() {
        all += 1;
        missing += usize::from(matches!(row.state, State::Missing));
        let State::Failed(cause) = &row.state else {
            continue;
        };
        failed += 1;
        if failed <= SHOWN_FAILURES {
            let point = results.manifest.name(cell.point);
            let place = format!("run {}, {point}", row.run);
            let place = place.trim_end_matches(", ");
            let more = more(&cell.member.series, row.run);
            let label = &cell.member.label;
            tell(format_args!("{label} failed in {place}: {cause}\n{more}"));
        }
    }
    match (failed, missing) {
        (0, 0) => Ok(()),
        (0, _) => Err(Error::Missing { missing, all }),
        _ => Err(Error::Failed { failed, all }),
    }
}

/// [`conclude`], for runs that have a log and a job in a folder.
pub fn conclude_stored(results: &Results, store: &Store) -> Result<(), Error> {
    let commands = Commands::new(store, None);
    conclude(results, |series, run| {
        let log = store.log_path(series, run);
        let repeat = commands.as_ref().map(|commands| commands.line(series, run));
        let repeat = repeat.unwrap_or_else(ToString::to_string);
        format!("  log: {}\n  repeat: {repeat}", log.display())
    })
}
