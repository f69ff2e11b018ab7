//! Each metric's mean over runs, and its paired difference from the baseline.

use std::collections::BTreeMap;

use super::rows::{SHARED, SHARED_BASELINE};
use super::statistics::{Difference, Estimate, holm};
use super::{Cell, Results};

pub struct Summary {
    pub estimate: Estimate,
    /// This label less the baseline, over the run numbers in which both have the metric.
    pub difference: Option<Difference>,
}

pub fn add_to(results: &mut Results) {
    for metric in 0..results.metrics.len() {
        let mut summaries = Vec::new();
        // Holm's family: each distinct comparison of this metric, at all points.
        let mut family = BTreeMap::new();
        for cells in &results.cells {
            let baseline = results.baseline_in(cells);
            for cell in cells {
                let summary = summarise(results, metric, cell, baseline);
                let pair = (&cell.member.series, &baseline.member.series);
                let difference = summary.as_ref().and_then(|summary| summary.difference);
                family.extend(difference.and_then(|d| Some((pair, d.p?))));
                summaries.push((pair, summary));
            }
        }
        let corrected = holm(&family.values().copied().collect::<Vec<_>>());
        let corrected: BTreeMap<_, _> = family.into_keys().zip(corrected).collect();
        for (cell, (pair, mut summary)) in results.cells.iter_mut().flatten().zip(summaries) {
            if let Some(difference) = summary.as_mut().and_then(|s| s.difference.as_mut()) {
                difference.p_holm = corrected.get(&pair).copied();
            }
            cell.summaries.push(summary);
        }
    }
}

fn summarise(results: &Results, metric: usize, cell: &Cell, baseline: &Cell) -> Option<Summary> {
    let values: Vec<_> = cell.rows.iter().filter_map(|row| row.get(metric)).collect();
    if values.is_empty() {
        return None;
    }
    // A shared delay has the baseline's side beside it, in the same row.
    let (other, theirs) = match results.metrics[metric].strip_prefix(SHARED) {
        Some(name) => (cell, results.index(&format!("{SHARED_BASELINE}{name}"))),
        None => (baseline, Some(metric)),
    };
    let pairs = cell.rows.iter().zip(&other.rows);
    let differences: Vec<_> = pairs
        .filter_map(|(own, other)| Some(own.get(metric)? - other.get(theirs?)?))
        .collect();
    let compared = !differences.is_empty() && results.is_compared(cell);
    Some(Summary {
        estimate: Estimate::of(&values),
        difference: compared.then(|| Difference::of(&differences)),
    })
}
