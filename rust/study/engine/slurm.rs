//! Job arrays on Slurm. Results come back through the folder, so no accounting is needed.

use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use super::EngineError;
use crate::study::store::{AtPath, Store, digest, write_with};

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
    pub job_name: String,
}

/// What the user asks of a submission.
pub struct Wishes<'a> {
    pub most_tasks: Option<u32>,
    pub at_once: Option<u32>,
    pub sbatch_options: &'a [String],
}

impl<'a> Slurm<'a> {
    pub fn new(store: &'a Store) -> Result<Self, EngineError> {
        let folder = fs::canonicalize(store.root()).at("find", store.root())?;
        let job_name = format!("mpaodv-{:.12}", digest(folder.as_os_str().as_bytes()));
        Ok(Self { store, job_name })
    }

    /// Submits commands, one a line, and returns how many tasks they make.
    pub fn submit(&self, lines: &str, wishes: &Wishes) -> Result<usize, EngineError> {
        let folder = self.store.path("slurm");
        for (name, text) in [("jobs", lines), ("task.sh", SCRIPT)] {
            write_with(&folder.join(name), |file| file.write_all(text.as_bytes()))?;
        }
        let config = output("scontrol", |command| command.args(["show", "config"]))?;
        let array_size = limit(&config, "MaxArraySize").unwrap_or(1001);
        let array_size =
            limit(&config, "max_array_tasks").map_or(array_size, |n| n.min(array_size));
        if array_size == 0 {
            let cause = "this cluster allows no job arrays; use `mpaodv jobs`";
            return Err(EngineError::Refused("sbatch", cause.to_owned()));
        }
        // Each task counts against the whole cluster's limit, so leave room for others.
        let most = limit(&config, "MaxJobCount").unwrap_or(10_000).div_ceil(2);
        let most = wishes.most_tasks.map_or(most, |tasks| tasks as usize);
        let tasks = lines.lines().count().min(most.max(1));

        let logs = folder.to_string_lossy().replace('%', "%%");
        let mut previous = None;
        for first in (0..tasks).step_by(array_size) {
            let last = array_size.min(tasks - first) - 1;
            let throttle = wishes
                .at_once
                .map_or(String::new(), |count| format!("%{count}"));
            // A throttle holds within one array, so arrays must then take turns.
            let turn = wishes.at_once.and(previous);
            let id = output("sbatch", |command| {
                command
                    .current_dir(&folder)
                    .arg(format!("--output={logs}/%A_%a.log"))
                    .args(turn.map(|id| format!("--dependency=afterany:{id}")))
                    .args(wishes.sbatch_options)
                    .args(["--parsable", "--chdir=.", "--job-name", &self.job_name])
                    .arg(format!("--array=0-{last}{throttle}"))
                    .args(["task.sh", &first.to_string(), &tasks.to_string()])
            })?;
            previous = id.trim().split(';').next().map(str::to_owned);
        }
        Ok(tasks)
    }

    /// How many tasks are waiting or running.
    pub fn queued(&self) -> Result<usize, EngineError> {
        let options = ["--noheader", "--all", "--array", "--format=%i", "--name"];
        let list = output("squeue", |command| {
            // These would hide jobs.
            let filters = ["ACCOUNT", "PARTITION", "QOS", "STATES", "USERS"];
            for filter in filters {
                command.env_remove(format!("SQUEUE_{filter}"));
            }
            command.args(options).arg(&self.job_name)
        });
        Ok(list?.lines().count())
    }

    /// Asks ever more seldom, and bears with a controller that is away for a few turns.
    pub fn wait(&self, progress: impl Fn(usize)) -> Result<(), EngineError> {
        let (mut pause, mut failures) = (Duration::from_secs(1), 0);
        loop {
            match self.queued() {
                Ok(0) => return Ok(()),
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

/// Finds `NAME = 5` on a line of its own, or `NAME=5` in a list.
fn limit(config: &str, name: &str) -> Option<usize> {
    config.split([',', '\n']).find_map(|part| {
        let value = part.split_once(name)?.1.trim_start().strip_prefix('=')?;
        value.trim().parse().ok()
    })
}

fn output(
    program: &'static str,
    arguments: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<String, EngineError> {
    let output = arguments(Command::new(program).stdin(Stdio::null())).output();
    let output = output.map_err(|error| EngineError::Start(program, error))?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(EngineError::Refused(
            program,
            said.trim().replace('\n', "; "),
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
