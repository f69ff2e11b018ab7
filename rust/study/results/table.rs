//! Results as text.

use std::collections::BTreeSet;
use std::fmt;

use serde_json::Value;

use super::rows::{SHARED, SHARED_BASELINE};
use super::statistics::{Difference, Estimate};
use super::{Cell, LINKS, Results};
use crate::radio;
use crate::store::Point;

pub type Line = Vec<String>;

/// A metric that every table shows.
pub struct Headline {
    pub key: &'static str,
    pub heading: &'static str,
    pub decimals: usize,
}

pub const HEADLINES: [Headline; 5] = [
    Headline::new("delivered_percent", "delivered %", 1),
    Headline::new("delivered_reachable_percent", "of reachable %", 1),
    Headline::new("delay_mean_ms", "delay ms", 1),
    Headline::new("control_packets", "control packets", 0),
    Headline::new("discoveries", "discoveries", 1),
];

/// Beyond this, a terminal is no place to read a study.
const MOST_POINTS: usize = 50;

impl Headline {
    const fn new(key: &'static str, heading: &'static str, decimals: usize) -> Self {
        Self {
            key,
            heading,
            decimals,
        }
    }
}

impl fmt::Display for Results<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_legend(f)?;
        for cells in self.cells.iter().take(MOST_POINTS) {
            let name = self.manifest.name(cells[0].point);
            let heading = format!("{name}\n{}", cells[0].point.description);
            writeln!(f, "\n{}", heading.trim_start())?;
            self.write_point(f, cells)?;
        }
        if let more @ 1.. = self.cells.len().saturating_sub(MOST_POINTS) {
            writeln!(f, "\n{more} more points are in summary.csv")?;
        }
        self.write_warnings(f)
    }
}

impl Results<'_> {
    /// What simulated the links.
    pub fn simulator(&self) -> String {
        let ideal = |point: &&Point| point.text(LINKS) == "ideal";
        let ns3 = format!("ns-{}", self.manifest.build.ns3_version);
        match self.manifest.points.iter().filter(ideal).count() {
            0 => ns3,
            all if all == self.manifest.points.len() => "ideal links, not ns-3".to_owned(),
            _ => ns3 + " and ideal links",
        }
    }

    pub(super) fn write_legend(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let simulator = self.simulator();
        let marks = "means over runs ± 95 % intervals; * p < 0.05 after Holm's correction";
        writeln!(f, "{simulator}; {marks}")?;
        let mut definitions = self.definitions().into_iter();
        definitions.try_for_each(|definition| writeln!(f, "{definition}"))
    }

    /// What "reachable" and "break" mean at the points that have fading or shadowing.
    pub fn definitions(&self) -> BTreeSet<&'static str> {
        let definition = |point: &Point| {
            let value = |key| point.scenario.get(key).unwrap_or(&Value::Null);
            let fading = value("fading").as_str().is_some_and(|word| word != "none");
            radio::definition(fading, value("shadowing_db").as_f64() > Some(0.0))
        };
        self.manifest.points.iter().filter_map(definition).collect()
    }

    pub(super) fn write_point(&self, f: &mut fmt::Formatter, cells: &[Cell]) -> fmt::Result {
        let baseline = &self.manifest.baseline;
        let others = || cells.iter().filter(|cell| self.is_compared(cell));
        let (limits, rivals): (Vec<_>, Vec<_>) = cells.iter().partition(|cell| cell.is_limit());
        let headings = ["runs"].into_iter().chain(HEADLINES.map(|h| h.heading));
        let mut lines = vec![line("protocol", headings)];
        for cell in rivals.iter().chain(&limits) {
            let means = HEADLINES.map(|h| self.mean(cell, h.key, h.decimals));
            let runs = [cell.completed().to_string()].into_iter();
            lines.push(line(&cell.title(), runs.chain(means)));
        }
        let minus = |cell: &Cell| [vec![], vec![format!("minus {}", cell.title())]];
        if others().next().is_some() {
            lines.extend(minus(self.baseline_in(cells)));
        }
        for cell in others() {
            let differences = HEADLINES.map(|h| (self.difference(cell, h.key), h.decimals));
            let pairs = [self.pairs(cell).to_string()].into_iter();
            let texts = differences.map(|(difference, decimals)| signed(difference, decimals));
            lines.push(line(&cell.member.label, pairs.chain(texts)));
        }
        if let Some(limit) = self.limit_beside_baseline(cells) {
            lines.extend(minus(limit));
            let gaps = |cell: &&Cell| line(&cell.member.label, self.gap_row(cell, limit));
            lines.extend(rivals.iter().map(gaps));
        }
        write_columns(f, &lines)?;

        let [own, theirs] = [SHARED, SHARED_BASELINE].map(|side| format!("{side}delay_mean_ms"));
        let headings = ["own", baseline, "difference"];
        let mut lines = vec![vec![], line("delay ms of packets both delivered", headings)];
        for cell in others().filter(|cell| self.summary(cell, &own).is_some()) {
            let difference = signed(self.difference(cell, &own), 1);
            let (own, theirs) = (self.mean(cell, &own, 1), self.mean(cell, &theirs, 1));
            lines.push(line(&cell.member.label, [own, theirs, difference]));
        }
        write_columns(f, if lines.len() > 2 { &lines } else { &[] })
    }

    pub(super) fn write_warnings(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.warnings.is_empty() {
            writeln!(f)?;
        }
        let mut warnings = self.warnings.iter();
        warnings.try_for_each(|warning| writeln!(f, "warning: {warning}"))
    }

    pub fn difference(&self, cell: &Cell, metric: &str) -> Option<Difference> {
        self.summary(cell, metric)?.difference
    }

    /// The run numbers that a label and the baseline both completed.
    pub fn pairs(&self, cell: &Cell) -> usize {
        let differences = HEADLINES
            .iter()
            .filter_map(|h| self.difference(cell, h.key));
        differences.map(|d| d.estimate.n).max().unwrap_or(0)
    }

    pub fn mean(&self, cell: &Cell, metric: &str, decimals: usize) -> String {
        let estimate = self.summary(cell, metric).map(|summary| summary.estimate);
        interval(estimate.unwrap_or_default(), decimals)
    }
}

pub fn line(label: &str, cells: impl IntoIterator<Item = impl ToString>) -> Line {
    let cells = cells.into_iter().map(|cell| cell.to_string());
    [label.to_owned()].into_iter().chain(cells).collect()
}

pub fn interval(estimate: Estimate, decimals: usize) -> String {
    match (estimate.mean, estimate.ci95) {
        (Some(mean), Some(half)) => format!("{mean:.decimals$} ± {half:.decimals$}"),
        (Some(mean), None) => format!("{mean:.decimals$}"),
        (None, _) => "-".to_owned(),
    }
}

pub fn signed(difference: Option<Difference>, decimals: usize) -> String {
    let difference = difference.unwrap_or_default();
    let estimate = difference.estimate;
    let star = if difference.is_significant() {
        "* "
    } else {
        ""
    };
    let sign = if estimate.mean > Some(0.0) { "+" } else { "" };
    format!("{star}{sign}{}", interval(estimate, decimals))
}

/// Sets the first column to the left and the others to the right.
pub fn write_columns(f: &mut impl fmt::Write, lines: &[Line]) -> fmt::Result {
    let mut widths = vec![0; lines.iter().map(Vec::len).max().unwrap_or(0)];
    for line in lines {
        for (width, cell) in widths.iter_mut().zip(line) {
            *width = cell.chars().count().max(*width);
        }
    }
    for line in lines {
        let mut text = String::new();
        for (column, (cell, &width)) in line.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.chars().count());
            text += &match column {
                0 => format!("{cell}{padding}"),
                _ => format!("  {padding}{cell}"),
            };
        }
        writeln!(f, "{}", text.trim_end())?;
    }
    Ok(())
}
