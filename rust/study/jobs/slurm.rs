//! Job arrays on Slurm. Results come back through the folder, so no accounting is needed.

use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use super::{JobError, clusters, quote};
use crate::store::{AtPath, Store, digest, write_with};

/// Task `t` of `n` does every `n`th line, from line `t` on.
const SCRIPT: &str = r#"#!/bin/sh
# Arguments: the number of this array's first task, and the number of tasks in all arrays.
awk -v task=$(($1 + SLURM_ARRAY_TASK_ID)) -v tasks="$2" '(NR - 1) % tasks == task' jobs | {
    status=0
    while read -r job; do sh -c "$job" </dev/null || status=1; done
    exit $status
}
"#;

/// The jobs of one result folder.
pub struct Slurm<'a> {
    store: &'a Store,
    /// The same for every command on the folder, so that a later one finds an earlier one's jobs.
    job_name: String,
    /// Those that the user names, as `--clusters` takes them. Empty for the local one.
    named: String,
    /// Where tasks may be waiting, likewise.
    used: String,
}

/// What the user asks of a submission.
pub struct Wishes<'a> {
    pub most_tasks: Option<u32>,
    pub at_once: Option<u32>,
    pub sbatch_options: &'a [String],
}

impl<'a> Slurm<'a> {
    pub fn new(store: &'a Store, sbatch_options: &[String]) -> Result<Self, JobError> {
        let folder = fs::canonicalize(store.root()).at("find", store.root())?;
        let job_name = format!("mpaodv-{:.12}", digest(folder.as_os_str().as_bytes()));
        let named = clusters::named(sbatch_options, |name| env::var(name).ok());
        let used = fs::read_to_string(store.path(&record(&job_name)));
        let used = used.unwrap_or_else(|_| named.clone());
        Ok(Self {
            store,
            job_name,
            named,
            used,
        })
    }

    /// The command that ends the tasks.
    pub fn scancel(&self) -> Result<String, JobError> {
        let cluster = match &*self.used {
            "" => String::new(),
            used => format!(" --clusters={}", quote(used)?),
        };
        Ok(format!("scancel{cluster} --name {}", self.job_name))
    }

    /// Submits commands, one a line, and returns how many tasks they make.
    pub fn submit(&mut self, lines: &str, wishes: &Wishes) -> Result<usize, JobError> {
        let folder = self.store.path("slurm");
        for (name, text) in [("jobs", lines), ("task.sh", SCRIPT)] {
            write_with(&folder.join(name), |file| file.write_all(text.as_bytes()))?;
        }
        let config = self.configs()?;
        let array_size = limit(&config, "MaxArraySize").unwrap_or(1001);
        let array_size =
            limit(&config, "max_array_tasks").map_or(array_size, |n| n.min(array_size));
        if array_size == 0 {
            let cause = "this cluster allows no job arrays; use `mpaodv jobs`";
            return Err(JobError::Refused("sbatch", cause.to_owned()));
        }
        // Each task counts against the whole cluster's limit, so leave room for others.
        let most = limit(&config, "MaxJobCount").unwrap_or(10_000).div_ceil(2);
        let most = wishes.most_tasks.map_or(most, |tasks| tasks as usize);
        let tasks = lines.lines().count().min(most.max(1));

        self.remember(&self.named.clone())?;
        let logs = folder.to_string_lossy().replace('%', "%%");
        let mut previous = None;
        for first in (0..tasks).step_by(array_size) {
            let last = array_size.min(tasks - first) - 1;
            let throttle = wishes
                .at_once
                .map_or(String::new(), |count| format!("%{count}"));
            // A throttle holds within one array, so arrays must then take turns.
            let turn = wishes.at_once.and(previous);
            // And they can wait for each other only on one cluster.
            let same = (first > 0 && !self.used.is_empty()).then_some(&self.used);
            let answer = output("sbatch", |command| {
                command
                    .current_dir(&folder)
                    .arg(format!("--output={logs}/%A_%a.log"))
                    .args(turn.map(|id| format!("--dependency=afterany:{id}")))
                    .args(wishes.sbatch_options)
                    .args(same.map(|cluster| format!("--clusters={cluster}")))
                    .args(["--parsable", "--chdir=.", "--job-name", &self.job_name])
                    .arg(format!("--array=0-{last}{throttle}"))
                    .args(["task.sh", &first.to_string(), &tasks.to_string()])
            })?;
            let answer = answer.trim();
            let (id, cluster) = answer.split_once(';').unwrap_or((answer, ""));
            previous = Some(id.to_owned());
            if !cluster.is_empty() {
                self.remember(cluster)?;
            }
        }
        Ok(tasks)
    }

    /// Tells a later command where to look, whichever cluster that one names.
    fn remember(&mut self, clusters: &str) -> Result<(), JobError> {
        clusters.clone_into(&mut self.used);
        let path = self.store.path(&record(&self.job_name));
        Ok(write_with(&path, |file| {
            file.write_all(clusters.as_bytes())
        })?)
    }

    /// The settings of every cluster that `sbatch` may choose. `scontrol` takes one at a time.
    fn configs(&self) -> Result<String, JobError> {
        let mut names = self.named.clone();
        if names.eq_ignore_ascii_case("all") {
            let list = self.squeue(&names)?;
            let headings = list
                .lines()
                .filter_map(|line| line.strip_prefix("CLUSTER: "));
            names = headings.collect::<Vec<_>>().join(",");
        }
        let config = |name| {
            output("scontrol", |command| {
                on(command, name).args(["show", "config"])
            })
        };
        names.split(',').map(config).collect()
    }

    /// How many tasks are waiting or running.
    pub fn queued(&self) -> Result<usize, JobError> {
        let is_task = |line: &&str| line.starts_with(|c: char| c.is_ascii_digit());
        Ok(self.squeue(&self.used)?.lines().filter(is_task).count())
    }

    /// A line for each task, under headings.
    fn squeue(&self, clusters: &str) -> Result<String, JobError> {
        let options = ["--all", "--array", "--format=%i", "--name"];
        output("squeue", |command| {
            // These would hide jobs.
            let filters = ["ACCOUNT", "PARTITION", "QOS", "STATES", "USERS"];
            for filter in filters {
                command.env_remove(format!("SQUEUE_{filter}"));
            }
            on(command, clusters).args(options).arg(&self.job_name)
        })
    }

    /// Asks ever more seldom, and bears with a controller that is away for a few turns.
    pub fn wait(&self, progress: impl Fn(usize)) -> Result<(), JobError> {
        let (mut pause, mut failures) = (Duration::from_secs(1), 0);
        loop {
            match self.queued() {
                Ok(0) => return Ok(self.store.remove(&record(&self.job_name))?),
                Ok(left) => {
                    failures = 0;
                    progress(left);
                }
                Err(error) if failures == 10 => return Err(error),
                Err(_) => failures += 1,
            }
            thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(Duration::from_secs(60));
        }
    }
}

/// The file that names the cluster while it has tasks.
fn record(job_name: &str) -> String {
    format!("slurm/{job_name}.cluster")
}

/// Aims a command at these clusters, or at the local one.
fn on<'c>(command: &'c mut Command, clusters: &str) -> &'c mut Command {
    let option = (!clusters.is_empty()).then(|| format!("--clusters={clusters}"));
    command.env_remove("SLURM_CLUSTERS").args(option)
}

/// The least of all `NAME = 5` on a line of their own, and `NAME=5` in a list.
fn limit(config: &str, name: &str) -> Option<usize> {
    let values = config.split([',', '\n']).filter_map(|part| {
        let value = part.split_once(name)?.1.trim_start().strip_prefix('=')?;
        value.trim().parse().ok()
    });
    values.min()
}

fn output(
    program: &'static str,
    arguments: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<String, JobError> {
    let output = arguments(Command::new(program).stdin(Stdio::null())).output();
    let output = output.map_err(|error| JobError::Start(program, error))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(JobError::Refused(program, said.trim().replace('\n', "; ")));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
