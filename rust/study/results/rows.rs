//! Each run as a row of numbers. Records are large, so only those of one run number are held.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::Cell;
use crate::parallel;
use crate::store::{Manifest, Outcome, Point, Record, StoreError};

/// Begins the metrics of the packets that both a protocol and the baseline delivered.
pub const SHARED: &str = "shared_";
/// Begins the baseline's side of those.
pub const SHARED_BASELINE: &str = "shared_baseline_";

pub struct Rows<'a> {
    pub metrics: Vec<String>,
    pub cells: Vec<Vec<Cell<'a>>>,
}

pub struct Row {
    pub run: u32,
    pub state: State,
    pub warnings: Vec<String>,
    /// NaN where a metric does not apply, which takes half the memory of an `Option`.
    values: Vec<f64>,
}

pub enum State {
    Done,
    /// The cause, and the end of the log.
    Failed(String),
    Missing,
}

impl Row {
    pub const fn is_done(&self) -> bool {
        matches!(self.state, State::Done)
    }

    pub fn get(&self, metric: usize) -> Option<f64> {
        self.values.get(metric).copied().filter(|v| !v.is_nan())
    }
}

/// Numbers the metrics as they turn up.
type Columns = Mutex<BTreeMap<String, usize>>;

pub fn load<'a>(
    manifest: &'a Manifest,
    outcome: impl Fn(&str, u32) -> Result<Outcome, StoreError> + Sync,
) -> Result<Rows<'a>, StoreError> {
    let columns = Columns::default();
    let runs = |point| manifest.run_numbers().map(move |run| (point, run));
    let groups: Vec<(&Point, _)> = manifest.points.iter().flat_map(runs).collect();
    let groups = parallel::try_map(&groups, parallel::cores(), |&(point, run)| {
        let baseline_at = manifest.baseline_at(point).expect("a sound manifest");
        let outcomes = point.protocols.iter().map(|m| outcome(&m.series, run));
        let outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
        let rows = outcomes.iter().enumerate().map(|(at, outcome)| {
            let baseline = (at != baseline_at).then_some(&outcomes[baseline_at]);
            row(run, outcome, baseline, &columns)
        });
        Ok::<Vec<_>, _>(rows.collect())
    })?;

    let columns = columns.into_inner().expect("no worker panics");
    let mut groups = groups.into_iter();
    let cells_of = |point: &'a Point| {
        let cell = |member| Cell {
            point,
            member,
            rows: Vec::new(),
            summaries: Vec::new(),
        };
        let mut cells: Vec<_> = point.protocols.iter().map(cell).collect();
        for group in groups.by_ref().take(manifest.run_numbers().len()) {
            for (cell, mut row) in cells.iter_mut().zip(group) {
                let sorted = columns.values().map(|&at| row.get(at).unwrap_or(f64::NAN));
                row.values = sorted.collect();
                cell.rows.push(row);
            }
        }
        cells
    };
    let cells = manifest.points.iter().map(cells_of).collect();
    let metrics = columns.into_keys().collect();
    let mut rows = Rows { metrics, cells };
    rows.count_zeros();
    Ok(rows)
}

fn row(run: u32, outcome: &Outcome, baseline: Option<&Outcome>, columns: &Columns) -> Row {
    let (mut values, mut warnings) = (Vec::new(), Vec::new());
    let state = match outcome {
        Outcome::Missing => State::Missing,
        Outcome::Failed(log) => State::Failed(excerpt(log)),
        Outcome::Done(record) => {
            let shared = match baseline {
                Some(Outcome::Done(baseline)) => shared(record, baseline),
                _ => BTreeMap::new(),
            };
            let mut columns = columns.lock().expect("no worker panics");
            for (name, &value) in record.metrics.iter().chain(&shared) {
                let next = columns.len();
                let known = columns.get(name).copied();
                let at = known.unwrap_or_else(|| *columns.entry(name.clone()).or_insert(next));
                values.resize(columns.len(), f64::NAN);
                values[at] = value;
            }
            warnings.clone_from(&record.warnings);
            State::Done
        }
    };
    Row {
        run,
        state,
        warnings,
        values,
    }
}

fn shared(own: &Record, baseline: &Record) -> BTreeMap<String, f64> {
    let mut metrics = BTreeMap::new();
    let sides = own.delays_us.in_common(&baseline.delays_us).into_iter();
    for (delays, prefix) in sides.flatten().zip([SHARED, SHARED_BASELINE]) {
        metrics.extend([
            (format!("{SHARED}packets"), delays.packets as f64),
            (format!("{prefix}delay_mean_ms"), delays.mean_ms),
            (format!("{prefix}delay_median_ms"), delays.median_ms),
            (format!("{prefix}delay_p95_ms"), delays.p95_ms),
        ]);
    }
    metrics
}

/// A log's first line, which is the cause, and its last few.
fn excerpt(log: &str) -> String {
    let mut lines: Vec<_> = log.lines().filter(|line| !line.is_empty()).collect();
    if lines.len() > 5 {
        lines.drain(1..lines.len() - 4);
    }
    lines.join("; ")
}

impl Rows<'_> {
    /// A protocol reports its own counts only when they happen.
    fn count_zeros(&mut self) {
        for (at, metric) in self.metrics.iter().enumerate() {
            let cells = self.cells.iter().flatten();
            let cells = cells.filter(|cell| cell.member.is_own_count(metric));
            let counting = cells.filter(|cell| cell.rows.iter().any(|row| row.get(at).is_some()));
            let protocols: BTreeSet<_> = counting.map(|cell| &cell.member.protocol).collect();
            let cells = self.cells.iter_mut().flatten();
            let cells = cells.filter(|cell| protocols.contains(&cell.member.protocol));
            for row in cells.flat_map(|cell| &mut cell.rows) {
                if row.is_done() && row.get(at).is_none() {
                    row.values[at] = 0.0;
                }
            }
        }
    }
}
