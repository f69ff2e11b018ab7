//! One simulation in a process of its own, because ns-3 has global state and its errors abort.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{self, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use mpaodv_measure::Run;
use rustix::process::{Signal, set_parent_process_death_signal};

use crate::simulation::Simulation;
use crate::store::THIS_PROGRAM;

/// How much is kept of the end of a log, which `NS_LOG` can make endless.
const LOG_BYTES: usize = 1 << 20;
/// How the module's warnings begin.
const WARNING: &str = "mpaodv: warning: ";
/// How long a killed process's children may keep its log open.
const GRACE: Duration = Duration::from_secs(5);

/// Is called each time that a simulation has come a hundredth further.
pub type OnPercent = Box<dyn Fn() + Send>;

/// The run, or a log whose first line says why there is none.
pub fn simulate(
    simulation: &Simulation,
    for_replay: bool,
    limit: Duration,
    on_percent: OnPercent,
) -> io::Result<Result<Run, String>> {
    let mut command = child("simulate");
    command
        .arg("--progress")
        .args(for_replay.then_some("--timeline"))
        .stdout(Stdio::piped());
    let read = |output: &[u8]| {
        serde_json::from_slice(output)
            .map_err(|error| format!("its output is not a result: {error}"))
    };
    let ended = supervise(
        command,
        serde_json::to_vec(simulation)?,
        limit,
        on_percent,
        read,
    )?;
    Ok(ended.map(|(run, warnings)| Run { warnings, ..run }))
}

/// A command that becomes a user's program, once it is sure to end with this process.
pub fn launcher(program: &Path) -> Command {
    let mut command = child("launch");
    command.arg("--").arg(program).stdout(Stdio::null());
    command
}

/// Each frame visits dozens of radios all over the heap, so huge pages save much of a large run's
/// time. A longer cache of freed blocks suits ns-3's many small events.
const ALLOCATOR: (&str, &str) = (
    "GLIBC_TUNABLES",
    "glibc.malloc.hugetlb=1:glibc.malloc.tcache_count=8192",
);

fn child(subcommand: &str) -> Command {
    let mut command = Command::new(THIS_PROGRAM);
    command.args([subcommand, "--parent", &process::id().to_string()]);
    // These would change ns-3's defaults, and so the results, without a trace.
    command
        .env_remove("NS_ATTRIBUTE_DEFAULT")
        .env_remove("NS_GLOBAL_VALUE");
    if std::env::var_os(ALLOCATOR.0).is_none() {
        command.env(ALLOCATOR.0, ALLOCATOR.1);
    }
    command
}

/// Runs a command to its end. Returns what `read` makes of its output, with the module's warnings,
/// or else a log whose first line is the cause of its failure.
pub fn supervise<T>(
    mut command: Command,
    input: Vec<u8>,
    limit: Duration,
    on_percent: OnPercent,
    read: impl FnOnce(&[u8]) -> Result<T, String>,
) -> io::Result<Result<(T, Vec<String>), String>> {
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let mut stdin = child.stdin.take().expect("piped");
    let stderr = child.stderr.take().expect("piped");
    let stdout = child.stdout.take();
    let output = thread::spawn(move || {
        // The child reads all its input first. If it dies instead, its status says more than this.
        stdin.write_all(&input).ok();
        drop(stdin);
        stdout.map_or(Ok(Vec::new()), |stdout| result_of(stdout, on_percent))
    });
    let (ended, log) = mpsc::channel();
    thread::spawn(move || ended.send(tail(stderr)).ok());

    let in_time = log.recv_timeout(limit);
    let is_late = in_time.is_err();
    if is_late {
        child.kill()?;
    }
    let status = child.wait()?;
    let log = in_time
        .or_else(|_| log.recv_timeout(GRACE))
        .unwrap_or(Ok(Vec::new()))?;
    let log = String::from_utf8_lossy(&log);

    let result = match status.success() {
        _ if is_late => Err(format!(
            "stopped at the time limit of {} s",
            limit.as_secs_f64()
        )),
        true => read(&output.join().expect("reading does not panic")?),
        false => Err(status.to_string()),
    };
    let warnings = log.lines().filter_map(|line| line.strip_prefix(WARNING));
    Ok(match result {
        Ok(result) => Ok((result, warnings.map(str::to_owned).collect())),
        Err(cause) => Err(format!("{cause}\n{log}")),
    })
}

/// Has the kernel end this process with the one that started it, even after `kill -9`.
pub fn end_with(parent: u32) -> io::Result<()> {
    set_parent_process_death_signal(Some(Signal::KILL))?;
    if std::os::unix::process::parent_id() != parent {
        return Err(io::Error::other("the study has ended"));
    }
    Ok(())
}

/// What follows the empty lines, each of which stands for a hundredth of the simulation.
fn result_of(output: impl Read, on_percent: OnPercent) -> io::Result<Vec<u8>> {
    let mut output = BufReader::new(output);
    while output.fill_buf()?.first() == Some(&b'\n') {
        output.consume(1);
        on_percent();
    }
    let mut result = Vec::new();
    output.read_to_end(&mut result)?;
    Ok(result)
}

fn tail(mut source: impl Read) -> io::Result<Vec<u8>> {
    let mut kept = Vec::new();
    while (&mut source)
        .take(LOG_BYTES as u64)
        .read_to_end(&mut kept)?
        > 0
    {
        kept.drain(..kept.len().saturating_sub(LOG_BYTES));
    }
    Ok(kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_empty_lines_before_the_result_are_progress() {
        let (tell, told) = mpsc::channel();
        let on_percent = Box::new(move || tell.send(()).unwrap());
        assert_eq!(result_of(&b"\n\n\n{}\n"[..], on_percent).unwrap(), b"{}\n");
        assert_eq!(told.iter().count(), 3);
    }
}
