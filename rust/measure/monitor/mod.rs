//! The measurement of a user's script, whose flows and movement are not known beforehand.

mod courses;
pub mod study;
mod traffic;

use std::collections::BTreeMap;

use mpaodv_core::registry::Registry;
use serde::Serialize;

pub use courses::Courses;
pub use traffic::{Datagram, Traffic};

use super::{Connectivity, Recorder, Run, RunSetup};

/// Stands for any routing but ours and ns-3's AODV, OLSR and DSDV.
const OTHER: &str = "other";
/// As a scenario's `sample_interval_s` is by default.
const SAMPLE_INTERVAL_NS: i64 = 1_000_000_000;

/// `protocols` has each node's name for its protocol, or an empty one.
pub fn recorder(
    registry: Registry,
    mut protocols: Vec<String>,
    warmup_ns: i64,
    knows_range: bool,
) -> Recorder {
    protocols.retain(|name| !name.is_empty());
    protocols.sort_unstable();
    protocols.dedup();
    if protocols.is_empty() {
        protocols.push(OTHER.to_owned());
    }
    let protocol = protocols.join("+");
    Recorder::new(RunSetup {
        blueprint: registry.find(&protocol).ok(),
        protocol,
        warmup_ns,
        sample_interval_ns: SAMPLE_INTERVAL_NS,
        presence_ns: Vec::new(),
        destinations: (!knows_range).then(Vec::new),
        for_replay: false,
    })
}

/// One run as a flat row. No name in it comes from a user, so none needs quoting.
#[derive(Serialize)]
pub struct Figures {
    protocol: String,
    run: u64,
    pub metrics: BTreeMap<String, f64>,
    #[serde(skip)]
    details: Run,
}

impl Figures {
    pub fn new(
        registry: Registry,
        recorder: Recorder,
        traffic: &Traffic,
        courses: Option<&Courses>,
        run: u64,
        end_ns: i64,
    ) -> Self {
        let connectivity = courses.map(|courses| courses as &dyn Connectivity);
        let result = recorder.close(&traffic.flows(end_ns), end_ns, connectivity);
        let ours = registry.find(&result.protocol).ok();
        let mut metrics = result.metrics(ours.map(|ours| &ours.info));
        if connectivity.is_none() {
            metrics.remove("reachable_percent");
        }
        // Only a script's radios can drop for these reasons, and a mean needs the runs that did not.
        for reason in [
            "false_duplicate",
            "not_associated",
            "reassembly",
            "reorder_buffer",
        ] {
            metrics.entry(format!("dropped_mac_{reason}")).or_default();
        }
        Self {
            protocol: result.protocol.clone(),
            run,
            metrics,
            details: result,
        }
    }

    /// The run as a study keeps it. `position_sum_m` adds up every coordinate of every node.
    pub fn for_study(self, position_sum_m: f64, cpu_s: f64) -> study::Measured {
        let mut metrics = self.metrics;
        metrics.insert(study::POSITION_SUM.to_owned(), position_sum_m);
        metrics.retain(|_, value| value.is_finite());
        let run = Run {
            run: u32::try_from(self.run).unwrap_or(u32::MAX),
            cpu_s,
            ..self.details
        };
        study::Measured { run, metrics }
    }

    /// For reading: rounded, and without the reasons and kinds that never occurred.
    pub fn text(&self) -> String {
        let mut text = format!("{}, run {}\n", self.protocol, self.run);
        for (name, &value) in &self.metrics {
            let itemised = name.starts_with("dropped_") || name.starts_with("control_");
            if value != 0.0 || !itemised {
                let decimals = if value.fract() == 0.0 { 0 } else { 3 };
                text += &format!("{name:<38} {value:>12.decimals$}\n");
            }
        }
        text
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("names and numbers") + "\n"
    }

    /// A row for each metric, since runs differ in the metrics that they have.
    pub fn csv(&self) -> String {
        let Self { protocol, run, .. } = self;
        let rows = self.metrics.iter();
        let rows = rows.map(|(name, value)| format!("{protocol},{run},{name},{value}\n"));
        "protocol,run,metric,value\n".to_owned() + &rows.collect::<String>()
    }
}
