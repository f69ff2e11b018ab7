//! One simulation in a process of its own, because ns-3 has global state and its errors abort.

use std::io::{self, Read, Write};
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

/// The run, or a log whose first line says why there is none.
pub fn simulate(
    simulation: &Simulation,
    for_replay: bool,
    limit: Duration,
) -> io::Result<Result<Run, String>> {
    let input = serde_json::to_vec(simulation)?;
    let mut child = Command::new(THIS_PROGRAM)
        .args(["simulate", "--parent", &process::id().to_string()])
        .args(for_replay.then_some("--timeline"))
        // These would change ns-3's defaults, and so the results, without a trace.
        .env_remove("NS_ATTRIBUTE_DEFAULT")
        .env_remove("NS_GLOBAL_VALUE")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let mut stdin = child.stdin.take().expect("piped");
    let mut stdout = child.stdout.take().expect("piped");
    let stderr = child.stderr.take().expect("piped");

    let log = thread::spawn(|| tail(stderr));
    let (finished, output) = mpsc::channel();
    thread::spawn(move || {
        // The child reads all its input first. If it dies instead, its status says more than this.
        stdin.write_all(&input).ok();
        drop(stdin);
        let mut output = Vec::new();
        let read = stdout.read_to_end(&mut output);
        finished.send(read.map(|_| output)).ok();
    });
    let output = output.recv_timeout(limit);
    if output.is_err() {
        child.kill()?;
    }
    let status = child.wait()?;
    let log = log.join().expect("reading does not panic")?;
    let log = String::from_utf8_lossy(&log);

    let cause = match output {
        Err(_) => format!("stopped at the time limit of {} s", limit.as_secs_f64()),
        Ok(_) if !status.success() => status.to_string(),
        Ok(output) => match serde_json::from_slice(&output?) {
            Ok(run) => {
                let warnings = log.lines().filter_map(|line| line.strip_prefix(WARNING));
                let warnings = warnings.map(str::to_owned).collect();
                return Ok(Ok(Run { warnings, ..run }));
            }
            Err(error) => format!("its output is not a result: {error}"),
        },
    };
    Ok(Err(format!("{cause}\n{log}")))
}

/// Has the kernel end this process with the one that started it, even after `kill -9`.
pub fn end_with(parent: u32) -> io::Result<()> {
    set_parent_process_death_signal(Some(Signal::KILL))?;
    if std::os::unix::process::parent_id() != parent {
        return Err(io::Error::other("the study has ended"));
    }
    Ok(())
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
