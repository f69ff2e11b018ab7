//! The `mpaodv` program, in real ns-3.

mod classic;
mod compare;
mod damage;
mod energy;
mod errors;
mod faults;
mod files;
mod inspect;
mod lab;
mod large;
mod ledger;
mod manners;
mod metrics;
mod new;
mod notes;
mod ns3_attributes;
mod oracle;
mod radio;
mod replay;
mod report;
mod reproduce;
mod resume;
mod scenario;
mod slurm;
mod study;
mod study_errors;

use std::process::{Command, Output};

use serde_json::Value;

/// A network that takes a moment to simulate, yet breaks routes of several hops.
const SMALL: &str = "--scenario fast --nodes 12 --area 900x300 --flows 3 --time 30";

fn mpaodv(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mpaodv"));
    command.args(arguments.split_whitespace());
    command
}

/// The standard output of a command that must succeed and print nothing else.
fn stdout(command: &mut Command) -> String {
    let Output {
        status,
        stdout,
        stderr,
    } = command.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&stderr), "");
    assert!(status.success());
    String::from_utf8(stdout).unwrap()
}

fn json(command: &mut Command) -> Value {
    serde_json::from_str(&stdout(command)).unwrap()
}

fn count(run: &Value, key: &str) -> u64 {
    run[key]
        .as_u64()
        .unwrap_or_else(|| panic!("no {key} in {run}"))
}

fn sum(counts: &Value) -> u64 {
    counts
        .as_object()
        .unwrap()
        .values()
        .map(|count| count.as_u64().unwrap())
        .sum()
}
