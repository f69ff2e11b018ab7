//! The command line: a file for each command, and `session` and `settings` for what they share.

#![deny(clippy::print_stdout, clippy::print_stderr)]

mod cargo;
mod compare;
mod identity;
mod init;
mod inspect;
mod install;
mod jobs;
mod new;
mod progress;
mod protocols;
mod replay;
mod report;
mod reproduce;
mod session;
mod settings;
mod simulate;
mod study;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use mpaodv_study::design::DesignError;
use mpaodv_study::input::InputError;
use mpaodv_study::jobs::JobError;
use mpaodv_study::routing::RoutingError;
use mpaodv_study::run::CaptureError;
use mpaodv_study::scenario::ScenarioError;
use mpaodv_study::store::StoreError;

use crate::bridge::registry::offer;
use crate::registry::{BUILT_IN, Blueprint, RegistryError};

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " on ns-", env!("NS3_VERSION"));

const EXAMPLES: &str = "Examples:
  mpaodv compare --protocols mp-aodv,aodv --scenario fast
  mpaodv init study.toml
  mpaodv study study.toml --out results
  mpaodv reproduce mp-aodv --quick --out paper
  mpaodv new my-protocol";

#[derive(Parser)]
#[command(version = VERSION, about, after_help = EXAMPLES)]
enum Command {
    /// Simulate protocols on the same movement and traffic, and compare them
    Compare(Box<compare::Arguments>),
    /// Write a study file to start from
    #[command(after_help = "Example:\n  mpaodv init study.toml")]
    Init {
        /// The file to create
        file: PathBuf,
    },
    /// Run the study that a file describes, or what is missing of it
    Study(Box<study::Arguments>),
    /// Run a paper's study, and judge the paper's claims by it
    Reproduce(Box<reproduce::Arguments>),
    /// Print a command for each missing run of a study, for GNU parallel or any other engine
    Jobs(Box<jobs::List>),
    /// Do one run of a study; `jobs` prints these commands
    Job(jobs::One),
    /// Make a study's report and tables again from its stored results
    #[command(after_help = "Example:\n  mpaodv report results")]
    Report(report::Arguments),
    /// Turn one run into a page that plays it, with two protocols side by side
    Replay(Box<replay::Arguments>),
    /// Say what a movement or traffic file holds
    #[command(after_help = "Example:\n  mpaodv inspect movement.ns_movements --json")]
    Inspect(inspect::Arguments),
    /// List the protocols, or the attributes of one
    #[command(after_help = "Example:\n  mpaodv protocols mp-aodv")]
    Protocols {
        /// The protocol to describe
        name: Option<String>,
    },
    /// Write a crate for a protocol of your own
    New(new::Arguments),
    /// In such a crate, install the library with which ns-3 scripts use its protocols
    Install(install::Arguments),
    /// Print the script by which a shell completes these commands
    #[command(after_help = "Example:\n  source <(mpaodv completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Private: tells the Makefile where Cargo has put the C++
    #[command(hide = true)]
    CxxFolder,
    /// Private: becomes a user's program, which then ends with the study
    #[command(hide = true)]
    Launch {
        /// The process to end with
        #[arg(long)]
        parent: u32,
        program: PathBuf,
        arguments: Vec<String>,
    },
    /// Private: what is started for each simulation
    #[command(hide = true)]
    Simulate {
        /// The process to end with
        #[arg(long)]
        parent: Option<u32>,
        /// Also keep what a replay shows
        #[arg(long = "timeline", alias = "film")]
        for_replay: bool,
        /// Write an empty line for each hundredth that is simulated
        #[arg(long)]
        progress: bool,
    },
}

#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Registry(#[from] RegistryError),
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Routing(#[from] RoutingError),
    #[error(transparent)]
    Design(#[from] DesignError),
    /// A path that the user named cannot be used, and nothing has begun.
    #[error(transparent)]
    Path(StoreError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Job(#[from] JobError),
    #[error("{missing} of {all} simulations left no result")]
    Missing { missing: usize, all: usize },
    #[error("{failed} of {all} simulations failed, and are in no mean")]
    Failed { failed: usize, all: usize },
    #[error(
        "{failed} of {all} simulations left no whole capture; the tables have their stored results"
    )]
    Uncaptured { failed: usize, all: usize },
    #[error(transparent)]
    Capture(#[from] CaptureError),
    #[error("{0} failed: {log}", log = .1.trim_end())]
    Replay(String, String),
    #[error("{0} failed, for the reason above")]
    Step(&'static str),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// 2 for bad input, and 1 for what went wrong afterwards.
    const fn status(&self) -> u8 {
        match self {
            Self::Store(_) | Self::Job(_) | Self::Step(_) | Self::Io(_) => 1,
            Self::Missing { .. } | Self::Failed { .. } | Self::Replay(..) => 1,
            Self::Uncaptured { .. } | Self::Capture(_) => 1,
            _ => 2,
        }
    }
}

/// Runs the `mpaodv` program.
pub fn main() -> ExitCode {
    main_with(&[])
}

/// Runs the `mpaodv` program with more protocols. Call it once, from your own `main`: the program
/// starts itself again for each simulation.
pub fn main_with(protocols: &[Blueprint]) -> ExitCode {
    match run(protocols) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(format_args!("error: {error}"));
            ExitCode::from(error.status())
        }
    }
}

fn run(protocols: &[Blueprint]) -> Result<(), Error> {
    offer(BUILT_IN.with(protocols)?);
    match Command::try_parse().map_err(usage)? {
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Init { file } => init::run(&file),
        Command::Study(arguments) => study::run(&arguments),
        Command::Reproduce(arguments) => reproduce::run(&arguments),
        Command::Jobs(arguments) => jobs::list(&arguments),
        Command::Job(arguments) => jobs::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Protocols { name } => protocols::run(name.as_deref()),
        Command::New(arguments) => new::run(&arguments),
        Command::Install(arguments) => install::run(&arguments),
        Command::CxxFolder => install::print_cxx_folder(),
        Command::Completions { shell } => Ok(print(&completions(shell))?),
        Command::Launch {
            parent,
            program,
            arguments,
        } => simulate::launch(parent, &program, &arguments),
        Command::Simulate {
            parent,
            for_replay,
            progress,
        } => simulate::run(parent, for_replay, progress),
    }
}

fn completions(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    // A user's crate gives the program its own name.
    let called = PathBuf::from(std::env::args_os().next().unwrap_or_default());
    let name = called.file_name().and_then(|name| name.to_str());
    let name = name.unwrap_or("mpaodv");
    clap_complete::generate(shell, &mut Command::command(), name, &mut script);
    String::from_utf8(script).expect("made of our own text")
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
    let mut out = io::stdout();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Tells what is going on, which is no part of a result.
fn note(text: impl Display) {
    tell(format_args!("note: {text}"));
}

/// Writes a line to standard error. Unlike `eprintln!`, it lets a study outlive its reader.
fn tell(text: impl Display) {
    writeln!(io::stderr(), "{text}").ok();
}

fn print_json(value: &impl serde::Serialize) -> io::Result<()> {
    print(&(serde_json::to_string_pretty(value)? + "\n"))
}
