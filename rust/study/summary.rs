//! Each protocol's means over its runs, and its paired differences from the baseline.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::run::Run;
use super::runner::Failure;
use super::scenario::Scenario;
use super::statistics::Estimate;
use crate::bridge::scenario::Routing;
use crate::registry;

/// A finished comparison, as `--json` prints it.
#[derive(Serialize)]
pub struct Report {
    pub version: &'static str,
    pub ns3_version: &'static str,
    pub scenario: Scenario,
    pub baseline: String,
    pub runs: Vec<Run>,
    pub failed: Vec<Failure>,
    pub summary: Vec<Summary>,
}

#[derive(Serialize)]
pub struct Summary {
    pub protocol: String,
    pub attributes: BTreeMap<String, String>,
    pub runs: usize,
    pub metrics: BTreeMap<&'static str, Estimate>,
    /// This protocol less the baseline, run by run. Empty for the baseline itself.
    pub difference: BTreeMap<&'static str, Estimate>,
    pub figures: BTreeMap<String, Estimate>,
}

/// A number that every protocol has. A run where it is undefined is left out of its mean.
pub struct Metric {
    pub key: &'static str,
    pub heading: &'static str,
    pub decimals: usize,
    of: fn(&Run) -> Option<f64>,
}

pub const METRICS: [Metric; 5] = [
    Metric {
        key: "delivered_percent",
        heading: "delivered %",
        decimals: 1,
        of: |run| ratio(100.0 * run.data.delivered as f64, run.data.sent as f64),
    },
    Metric {
        key: "delivered_reachable_percent",
        heading: "of reachable %",
        decimals: 1,
        of: |run| {
            ratio(
                100.0 * run.data.delivered_reachable as f64,
                run.data.reachable as f64,
            )
        },
    },
    Metric {
        key: "delay_mean_ms",
        heading: "delay ms",
        decimals: 1,
        of: |run| run.data.delay_mean_ms,
    },
    Metric {
        key: "control_packets",
        heading: "control packets",
        decimals: 0,
        of: |run| Some(run.control_packets as f64),
    },
    Metric {
        key: "discoveries",
        heading: "discoveries",
        decimals: 1,
        of: |run| Some(run.discoveries as f64),
    },
];

impl Report {
    pub fn new(
        scenario: Scenario,
        routings: &[Routing],
        baseline: String,
        (mut runs, failed): (Vec<Run>, Vec<Failure>),
    ) -> Self {
        runs.iter_mut()
            .for_each(|run| drop(std::mem::take(&mut run.delays)));
        Self {
            version: env!("CARGO_PKG_VERSION"),
            ns3_version: env!("NS3_VERSION"),
            summary: routings
                .iter()
                .map(|routing| summarise(routing, &baseline, &runs))
                .collect(),
            scenario,
            baseline,
            runs,
            failed,
        }
    }
}

fn summarise(routing: &Routing, baseline: &str, runs: &[Run]) -> Summary {
    let by_number = |protocol: &str| -> BTreeMap<u32, &Run> {
        runs.iter()
            .filter(|run| run.protocol == protocol)
            .map(|run| (run.run, run))
            .collect()
    };
    let (own, base) = (by_number(&routing.protocol), by_number(baseline));
    let mut summary = Summary {
        protocol: routing.protocol.clone(),
        attributes: routing
            .attributes
            .iter()
            .map(|a| (a.name.clone(), a.value.clone()))
            .collect(),
        runs: own.len(),
        metrics: BTreeMap::new(),
        difference: BTreeMap::new(),
        figures: figures(&routing.protocol, &own),
    };
    for Metric { key, of, .. } in METRICS {
        summary
            .metrics
            .insert(key, Estimate::of(own.values().copied().filter_map(of)));
        if routing.protocol != baseline {
            let pairs = own
                .values()
                .filter_map(|run| Some(of(run)? - of(base.get(&run.run)?)?));
            summary.difference.insert(key, Estimate::of(pairs));
        }
    }
    summary
}

/// A protocol's own counts, its other searches and the shares that it declares.
fn figures(protocol: &str, runs: &BTreeMap<u32, &Run>) -> BTreeMap<String, Estimate> {
    let over_runs =
        |of: &dyn Fn(&Run) -> Option<f64>| Estimate::of(runs.values().copied().filter_map(of));
    let count = |run: &Run, name: &str| run.figures.get(name).copied().unwrap_or(0.0);
    let mut figures = BTreeMap::new();
    for name in runs
        .values()
        .flat_map(|run| run.figures.keys())
        .collect::<BTreeSet<_>>()
    {
        figures.insert(name.clone(), over_runs(&|run| Some(count(run, name))));
    }
    for purpose in runs
        .values()
        .flat_map(|run| run.other_searches.keys())
        .collect::<BTreeSet<_>>()
    {
        let searches = |run: &Run| Some(*run.other_searches.get(purpose).unwrap_or(&0) as f64);
        figures.insert(format!("{purpose}_searches"), over_runs(&searches));
    }
    for share in registry::find(protocol)
        .iter()
        .flat_map(|ours| ours.info.shares)
    {
        let of = |run: &Run| ratio(count(run, share.part), count(run, share.whole));
        figures.insert(share.name.to_owned(), over_runs(&of));
    }
    figures
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(protocol: &str, runs: &[Run]) -> Summary {
        summarise(
            &Routing {
                protocol: protocol.into(),
                attributes: vec![],
            },
            "base",
            runs,
        )
    }

    #[test]
    fn differences_pair_equal_run_numbers_and_skip_the_unpaired() {
        let runs = [
            ("a", 1, 900),
            ("a", 2, 21),
            ("a", 3, 31),
            ("base", 3, 30),
            ("base", 2, 20),
        ];
        let runs = runs.map(|(protocol, run, discoveries)| Run {
            protocol: protocol.into(),
            run,
            discoveries,
            ..Run::default()
        });
        let Estimate { mean, ci95, n } = summary("a", &runs).difference["discoveries"];
        assert_eq!((mean, ci95, n), (Some(1.0), Some(0.0), 2));
        assert_eq!(summary("a", &runs).metrics["delay_mean_ms"].mean, None);
    }

    #[test]
    fn a_missing_count_is_zero_but_a_share_of_nothing_is_left_out() {
        let run = |run, figures: &[(&str, f64)]| Run {
            protocol: "mp-aodv".into(),
            run,
            figures: figures
                .iter()
                .map(|&(name, amount)| (name.into(), amount))
                .collect(),
            ..Run::default()
        };
        let runs = [
            run(1, &[("main_route_breaks", 4.0), ("backups_ready", 3.0)]),
            run(2, &[]),
        ];
        let figures = summary("mp-aodv", &runs).figures;
        assert_eq!(figures["main_route_breaks"].mean, Some(2.0));
        assert_eq!(figures["backup_ready_share"].mean, Some(0.75));
    }
}
