//! What a study's runs come to. It needs a manifest and the runs' records, and nothing of the build
//! that made them.

mod comparison;
mod limit;
#[cfg(any(test, feature = "made-up"))]
pub mod made_up;
mod rows;
pub mod sheets;
mod statistics;
mod summary;
mod table;
mod warnings;

pub use comparison::Comparison;
use rows::Rows;
pub use rows::{Row, State};
pub use statistics::{Difference, Estimate, holm};
use summary::Summary;
pub use table::{HEADLINES, Line, signed, write_columns};

use super::store::{Manifest, Member, Outcome, Point, StoreError};

/// The setting that says whether results are of radios or of ideal links. It is always shown.
const LINKS: &str = "links";

pub struct Results<'a> {
    pub manifest: &'a Manifest,
    /// Every metric that any run has, in alphabetical order. Values are indexed like this.
    pub metrics: Vec<String>,
    /// By point, then by protocol, as in the manifest.
    pub cells: Vec<Vec<Cell<'a>>>,
    pub warnings: Vec<String>,
}

/// One label at one point.
pub struct Cell<'a> {
    pub point: &'a Point,
    pub member: &'a Member,
    /// One for each run number.
    pub rows: Vec<Row>,
    /// For each metric, unless no run has it.
    pub summaries: Vec<Option<Summary>>,
}

impl<'a> Results<'a> {
    pub fn new(
        manifest: &'a Manifest,
        outcome: impl Fn(&str, u32) -> Result<Outcome, StoreError> + Sync,
    ) -> Result<Self, StoreError> {
        let Rows { metrics, cells } = rows::load(manifest, outcome)?;
        let mut results = Self {
            manifest,
            metrics,
            cells,
            warnings: Vec::new(),
        };
        summary::add_to(&mut results);
        results.warnings = warnings::of(&results);
        Ok(results)
    }

    pub fn summary<'c>(&self, cell: &'c Cell, metric: &str) -> Option<&'c Summary> {
        cell.summaries[self.index(metric)?].as_ref()
    }

    /// Each simulation once, however many labels or points share it.
    pub fn simulations(&self) -> impl Iterator<Item = (&Cell<'a>, &Row)> {
        let mut seen = std::collections::BTreeSet::new();
        let cells = self.cells.iter().flatten();
        let distinct = cells.filter(move |cell| seen.insert(&cell.member.series));
        distinct.flat_map(|cell| cell.rows.iter().map(move |row| (cell, row)))
    }

    pub fn index(&self, metric: &str) -> Option<usize> {
        let found = self.metrics.binary_search_by(|name| (**name).cmp(metric));
        found.ok()
    }

    pub fn baseline_in<'c>(&self, cells: &'c [Cell<'a>]) -> &'c Cell<'a> {
        let at = self.manifest.baseline_at(cells[0].point);
        &cells[at.expect("a sound manifest")]
    }
}

impl Cell<'_> {
    pub fn completed(&self) -> usize {
        self.rows.iter().filter(|row| row.is_done()).count()
    }
}

#[cfg(test)]
mod tests;
