//! A study of one point in full, as `compare` prints it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use mpaodv_measure::{Run, Totals};
use serde::Serialize;
use serde_json::{Map, Value};

use super::statistics::{Difference, Estimate};
use super::table::{HEADLINES, Line, interval, line, write_columns};
use super::{Cell, Results, State};

/// What `--json` prints.
#[derive(Serialize)]
pub struct Comparison<'a> {
    version: &'a str,
    ns3_version: &'a str,
    scenario: &'a Map<String, Value>,
    baseline: &'a str,
    runs: Vec<Run>,
    failed: Vec<Failure<'a>>,
    summary: Vec<Summary<'a>>,
    warnings: &'a [String],
    #[serde(skip)]
    results: &'a Results<'a>,
}

#[derive(Serialize)]
struct Failure<'a> {
    protocol: &'a str,
    run: u32,
    error: &'a str,
}

#[derive(Serialize)]
struct Summary<'a> {
    protocol: &'a str,
    attributes: &'a BTreeMap<String, String>,
    runs: usize,
    metrics: BTreeMap<&'a str, Estimate>,
    /// Empty for the baseline itself, and for the oracle.
    difference: BTreeMap<&'a str, Difference>,
    figures: BTreeMap<&'a str, Estimate>,
}

impl<'a> Comparison<'a> {
    pub fn new(results: &'a Results, runs: Vec<Run>) -> Self {
        let (manifest, cells) = (results.manifest, &results.cells[0]);
        let failure = |(cell, row): (&'a Cell, &'a super::Row)| match &row.state {
            State::Failed(error) => Some(Failure {
                protocol: &cell.member.protocol,
                run: row.run,
                error,
            }),
            _ => None,
        };
        let mut failed: Vec<_> = results.simulations().filter_map(failure).collect();
        failed.sort_by_key(|failure| failure.run);
        Self {
            version: &manifest.build.version,
            ns3_version: &manifest.build.ns3_version,
            scenario: &manifest.points[0].scenario,
            baseline: &manifest.baseline,
            runs,
            failed,
            summary: cells.iter().map(|c| Summary::new(results, c)).collect(),
            warnings: &results.warnings,
            results,
        }
    }

    fn ledger(&self) -> Vec<Line> {
        let sums = |label: &str, count: &dyn Fn(&Totals) -> u64| {
            let sums = self.summary.iter().map(|summary| {
                let runs = self.runs.iter();
                let own = runs.filter(|run| run.protocol == summary.protocol);
                own.map(|run| count(&run.data)).sum::<u64>()
            });
            line(label, sums)
        };
        let protocols = self.summary.iter().map(|summary| summary.protocol);
        let mut lines = vec![
            line("packets in all runs", protocols),
            sums("sent", &|data| data.sent),
        ];
        // A user's program may not say how far its radios reach.
        if self.results.index("reachable_percent").is_some() {
            lines.push(sums("  while no path existed", &|data| {
                data.sent - data.reachable
            }));
        }
        lines.push(sums("delivered", &|data| data.delivered));
        lines.push(sums("dropped", &|data| data.dropped.values().sum()));
        let reasons = self.runs.iter().flat_map(|run| run.data.dropped.keys());
        for reason in reasons.collect::<BTreeSet<_>>() {
            lines.push(sums(&format!("  {reason}"), &|data| {
                *data.dropped.get(reason).unwrap_or(&0)
            }));
        }
        lines.push(sums("in flight", &|data| data.in_flight));
        lines.push(sums("unaccounted", &|data| data.unaccounted));
        lines
    }
}

impl<'a> Summary<'a> {
    /// The table's metrics and the protocol's shares are there even if no run has them.
    fn new(results: &'a Results, cell: &'a Cell) -> Self {
        let protocol = &cell.member.protocol;
        let shares = cell.member.shares.iter().flatten();
        let shares = shares.map(|share| (&**share, Estimate::default()));
        let mut summary = Self {
            protocol,
            attributes: &cell.member.attributes,
            runs: cell.completed(),
            metrics: HEADLINES.map(|h| (h.key, Estimate::default())).into(),
            difference: BTreeMap::new(),
            figures: shares.collect(),
        };
        if results.is_compared(cell) {
            summary.difference = HEADLINES.map(|h| (h.key, Difference::default())).into();
        }
        for (metric, found) in results.metrics.iter().zip(&cell.summaries) {
            let Some(found) = found else { continue };
            if let Some(figure) = metric.strip_prefix("own_") {
                summary.figures.insert(figure, found.estimate);
            } else {
                summary.metrics.insert(metric, found.estimate);
                let difference = found.difference.map(|difference| (&**metric, difference));
                summary.difference.extend(difference);
            }
        }
        summary
    }
}

impl fmt::Display for Comparison<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let cells = &self.results.cells[0];
        writeln!(f, "{}", cells[0].point.description)?;
        self.results.write_legend(f)?;
        writeln!(f)?;
        self.results.write_point(f, cells)?;
        writeln!(f)?;
        write_columns(f, &self.ledger())?;
        for summary in self.summary.iter().filter(|s| !s.figures.is_empty()) {
            let mut lines = vec![vec![], line(summary.protocol, ["per run"])];
            let figures = summary.figures.iter();
            lines.extend(figures.map(|(name, &figure)| line(name, [interval(figure, 2)])));
            write_columns(f, &lines)?;
        }
        self.results.write_warnings(f)
    }
}
