//! Runs simulations side by side. Each is a process, because ns-3 has global state and its
//! errors abort.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::{env, thread};

use serde::Serialize;

use super::run::Run;
use crate::bridge::scenario::Simulation;

/// A simulation that gave no result.
#[derive(Serialize)]
pub struct Failure {
    pub protocol: String,
    pub run: u32,
    pub error: String,
}

/// Runs `jobs` simulations at a time and calls `progress` as each ends. Results keep their order.
pub fn run_all(
    simulations: impl Iterator<Item = Simulation> + Send,
    jobs: usize,
    progress: impl Fn() + Sync,
) -> (Vec<Run>, Vec<Failure>) {
    let queue = Mutex::new(simulations.enumerate());
    let next = || queue.lock().expect("no worker panics").next();
    let work = || {
        let mut outcomes = Vec::new();
        while let Some((index, simulation)) = next() {
            let outcome = run_one(&simulation).map_err(|error| Failure {
                protocol: simulation.routing.protocol,
                run: simulation.run,
                error: error.to_string(),
            });
            outcomes.push((index, outcome));
            progress();
        }
        outcomes
    };
    let mut outcomes: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().expect("no worker panics"))
            .collect()
    });
    outcomes.sort_by_key(|(index, _)| *index);

    let (mut runs, mut failures) = (Vec::new(), Vec::new());
    for (_, outcome) in outcomes {
        match outcome {
            Ok(run) => runs.push(run),
            Err(failure) => failures.push(failure),
        }
    }
    (runs, failures)
}

fn run_one(simulation: &Simulation) -> io::Result<Run> {
    let mut child = Command::new(this_program()?)
        .arg("simulate")
        // These would change ns-3's defaults, and so the results, without a trace.
        .env_remove("NS_ATTRIBUTE_DEFAULT")
        .env_remove("NS_GLOBAL_VALUE")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    // The child reads all its input first. If it dies instead, its own words say more than ours.
    let written = child
        .stdin
        .take()
        .expect("piped")
        .write_all(&serde_json::to_vec(simulation)?);
    let output = child.wait_with_output()?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        let mut parts: Vec<_> = log
            .lines()
            .rev()
            .filter(|line| !line.is_empty())
            .take(4)
            .collect();
        let status = output.status.to_string();
        parts.push(&status);
        parts.reverse();
        return Err(io::Error::other(parts.join("; ")));
    }
    written?;
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// Prefers the running image to its file, so that a rebuild cannot mix two builds' results.
fn this_program() -> io::Result<PathBuf> {
    let image = Path::new("/proc/self/exe");
    if image.exists() {
        Ok(image.to_owned())
    } else {
        env::current_exe()
    }
}
