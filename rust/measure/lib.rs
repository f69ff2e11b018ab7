//! The measurement of one simulation, whether a study or a user's script runs it.

#![allow(missing_docs, reason = "nothing here is offered to users")]

pub mod event;
pub mod monitor;
pub mod ns3_protocols;
pub mod space;
pub mod timeline;

mod control;
mod delays;
mod energy;
mod field;
mod flows;
mod ledger;
mod metrics;
mod progress;
mod recorder;
mod routes;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use delays::Delays;
pub use field::{Connectivity, FlowSpan};
pub use ledger::Totals;
pub use progress::Progress;
pub use recorder::{Recorder, RunSetup};

/// The listing of this crate, by which a study tells that it has changed.
pub const SOURCE: &str = mpaodv_core::registry::whole_crate!();

/// The result of one simulation. `docs/metrics.md` defines each field.
#[derive(Default, Serialize, Deserialize)]
pub struct Run {
    pub protocol: String,
    pub run: u32,
    pub ideal_links: bool,
    #[serde(flatten)]
    pub data: Totals,
    pub control_packets: u64,
    pub control_bytes: u64,
    pub control: BTreeMap<String, u64>,
    pub control_bytes_by_kind: BTreeMap<String, u64>,
    /// `None` for a protocol that never searches.
    pub discoveries: Option<u64>,
    pub other_searches: BTreeMap<String, u64>,
    pub figures: BTreeMap<String, f64>,
    /// The metrics that do not follow from the other fields.
    pub measures: BTreeMap<String, f64>,
    pub cpu_s: f64,
    /// By name, a value at each multiple of the scenario's `sample_interval_s`, from 0 on.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub series: BTreeMap<String, Vec<f64>>,
    /// What the module found wrong with the set-up.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// For the store alone: `std::mem::take` it before printing a run.
    #[serde(default, skip_serializing_if = "Delays::is_empty")]
    pub delays: Delays,
    /// Only if the [`RunSetup`] asked for one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timeline: Option<timeline::Timeline>,
}

impl Run {
    /// Keeps a measure, if it is defined.
    fn note(&mut self, name: &str, value: impl Into<Option<f64>>) {
        self.measures
            .extend(value.into().map(|value| (name.to_owned(), value)));
    }
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

fn percent(part: usize, whole: usize) -> Option<f64> {
    ratio(100.0 * part as f64, whole as f64)
}

fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    ratio(sum, count)
}

fn milliseconds(nanoseconds: i64) -> f64 {
    nanoseconds as f64 / 1e6
}
