//! The command line.

use std::process::ExitCode;

use clap::Parser;

const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " on ns-", env!("NS3_VERSION"));

#[derive(Parser)]
#[command(version = VERSION, about)]
struct Arguments {}

/// Runs the `mpaodv` program.
pub fn main() -> ExitCode {
    Arguments::parse();
    ExitCode::SUCCESS
}
