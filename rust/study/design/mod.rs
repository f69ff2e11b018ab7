//! What a user asks for, in a study file or on the command line. `docs/studies.md` describes it.

mod file;
mod plan;
mod program;
mod protocols;
mod reach;
mod syntax;

use std::fmt;
use std::path::PathBuf;

use serde_json::Value;

pub use file::{parse, read, template};
pub use plan::{Network, Plan, Series};

/// How the names of ns-3's own protocols begin.
const NS3_PREFIX: &str = "ns3-";
/// How a program's argument begins, where it could be taken for something else.
const DASHES: &str = "--";

/// A study as it was written. [`Plan::new`] checks it.
pub struct Design {
    pub protocols: Vec<Entry>,
    pub baseline: Option<(String, Origin)>,
    /// The paper whose claims the results are to judge.
    paper: Option<String>,
    pub runs: u32,
    pub first_run: u32,
    pub time_limit_s: Option<f64>,
    /// A user's script, which takes the place of a scenario.
    pub program: Option<(PathBuf, Origin)>,
    /// The files that it reads.
    program_inputs: Vec<PathBuf>,
    /// That of the study file, where the script runs.
    folder: PathBuf,
    /// Scenario settings or the program's arguments, and shared attributes. A later one replaces an earlier.
    settings: Vec<Setting>,
    /// Each sweep is every combination of its axes' values.
    sweeps: Vec<Vec<Axis>>,
    /// What an error that has no place of its own is laid to.
    origin: Origin,
}

/// A protocol under one label.
pub struct Entry {
    name: String,
    label: String,
    attributes: Vec<Setting>,
    origin: Origin,
}

/// A value for a setting of the scenario, or for an attribute.
#[derive(Clone)]
pub struct Setting {
    pub key: String,
    pub value: Value,
    pub origin: Origin,
    /// Whether it was given as a setting of the scenario, and so can be no program's argument.
    pub is_of_scenario: bool,
}

/// The values that one key takes in turn. There is at least one.
type Axis = Vec<Setting>;

/// Where something was written: `FILE:LINE`, a flag, or nothing.
#[derive(Clone, Default)]
pub struct Origin(pub String);

/// Prints as `FILE:LINE: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct DesignError {
    place: String,
    cause: String,
}

impl Design {
    pub fn new(protocols: Vec<Entry>) -> Self {
        Self {
            protocols,
            baseline: None,
            paper: None,
            runs: 5,
            first_run: 1,
            time_limit_s: None,
            program: None,
            program_inputs: Vec::new(),
            folder: PathBuf::from("."),
            settings: Vec::new(),
            sweeps: vec![Vec::new()],
            origin: Origin::default(),
        }
    }

    /// Gives a key one value at every point, even if it was swept.
    pub fn fix(&mut self, setting: Setting) {
        for sweep in &mut self.sweeps {
            sweep.retain(|axis| axis[0].column() != setting.column());
        }
        self.settings.push(setting);
    }
}

impl Entry {
    pub fn plain(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            attributes: Vec::new(),
            origin: Origin::default(),
        }
    }
}

impl Setting {
    /// Attributes are named as in ns-3, with a capital; settings of the scenario never are. One
    /// that is meant for a protocol of ns-3's has that in front, as in `ns3-aodv.EnableHello`.
    fn is_attribute(&self) -> bool {
        self.key.starts_with(char::is_uppercase) || self.key.starts_with(NS3_PREFIX)
    }

    /// An attribute's name, without a protocol in front.
    fn name(&self) -> &str {
        self.key.split_once('.').map_or(&self.key, |(_, name)| name)
    }

    /// Its name in tables. An argument may have been written with its dashes.
    fn column(&self) -> &str {
        self.key.trim_start_matches(DASHES)
    }

    fn text(&self) -> String {
        match &self.value {
            Value::String(text) => text.clone(),
            value => value.to_string(),
        }
    }
}

impl Origin {
    fn error(&self, cause: impl fmt::Display) -> DesignError {
        DesignError {
            place: self.0.clone(),
            cause: cause.to_string(),
        }
    }
}

/// The least and greatest of the numbers that say how much is run.
pub mod limits {
    pub const RUNS: [f64; 2] = [1.0, 1e5];
    pub const FIRST_RUN: [f64; 2] = [1.0, 1e9];
    pub const TIME_LIMIT_S: [f64; 2] = [0.001, 1e8];
    pub const PROTOCOLS: usize = 100;
    pub const POINTS: usize = 10_000;
    /// Points times protocols.
    pub const SERIES: usize = 100_000;
    /// Points times protocols times runs.
    pub const SIMULATIONS: usize = 1_000_000;
    pub const FILE_BYTES: usize = 10_000_000;
}
