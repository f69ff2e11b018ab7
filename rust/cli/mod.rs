//! The command line: a file for each command.

mod compare;
mod inspect;
mod protocols;
mod simulate;

use std::io;
use std::process::ExitCode;

use clap::Parser;
use clap::error::ErrorKind;

use crate::study::input::InputError;
use crate::study::routing::RoutingError;
use crate::study::scenario::ScenarioError;

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " on ns-", env!("NS3_VERSION"));

#[derive(Parser)]
#[command(version = VERSION, about)]
enum Command {
    /// Simulate protocols on the same movement and traffic, and compare them
    Compare(Box<compare::Arguments>),
    /// Say what a movement or traffic file holds
    Inspect(inspect::Arguments),
    /// List the protocols, or the attributes of one
    Protocols {
        /// The protocol to describe
        name: Option<String>,
    },
    /// Private: what `compare` starts for each simulation
    #[command(hide = true)]
    Simulate,
}

#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Routing(#[from] RoutingError),
    #[error("cannot create the folder {0:?}: {1}")]
    Folder(String, io::Error),
    #[error("{failed} of {all} simulations failed, and are in no mean")]
    Failed { failed: usize, all: usize },
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Runs the `mpaodv` program.
pub fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            let started = matches!(error, Error::Failed { .. } | Error::Io(_));
            ExitCode::from(if started { 1 } else { 2 })
        }
    }
}

fn run() -> Result<(), Error> {
    match Command::try_parse().map_err(usage)? {
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Protocols { name } => protocols::run(name.as_deref()),
        Command::Simulate => simulate::run(),
    }
}

/// Lets clap print help, but cuts its errors down to one line.
fn usage(error: clap::Error) -> Error {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.exit();
    }
    let text = error.to_string();
    let lines = text.trim_start_matches("error:").lines().map(str::trim);
    let cause =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    Error::Usage(
        cause
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join("; "),
    )
}

/// Writes a result. A reader that has seen enough, such as `head`, is no error.
fn print(text: &str) -> io::Result<()> {
    match io::Write::write_all(&mut io::stdout(), text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}
