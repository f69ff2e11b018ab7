//! What is kept of one simulation.

use std::collections::BTreeMap;
use std::mem;

use mpaodv_core::registry::Info;
use mpaodv_measure::{Delays, Run};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

/// What became of one run of one series.
#[derive(Clone)]
pub enum Outcome {
    Done(Record),
    /// Its log, whose first line is the cause.
    Failed(String),
    Missing,
}

/// `run-N.json`. The metrics are stored, not derived on reading, so that a later release cannot
/// take something that this one never measured for 0.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    /// With `run`, it shows up a file that was copied to the wrong place.
    pub series: String,
    pub run: u32,
    pub metrics: BTreeMap<String, f64>,
    /// The [`Run`], as `compare --json` prints it.
    pub details: Box<RawValue>,
    pub delays_us: Delays,
    /// As in `details`, which tables do not read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Record {
    pub fn new(series: &str, mut run: Run, ours: Option<&Info>) -> Self {
        let mut metrics = run.metrics(ours);
        // JSON has no other numbers.
        metrics.retain(|_, value| value.is_finite());
        Self {
            series: series.to_owned(),
            run: run.run,
            metrics,
            delays_us: mem::take(&mut run.delays),
            warnings: run.warnings.clone(),
            details: to_raw_value(&run).expect("plain data"),
        }
    }
}
