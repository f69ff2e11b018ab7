//! A claim's effect, as measured. The points of one run number share their seeds, so they are
//! averaged first, and each run number counts as one sample.

use std::collections::BTreeSet;

use mpaodv_study::results::{Cell, Estimate, Results};

use super::claims::{Claim, Effect};
use super::verdict::Verdict;

/// One claim against one baseline.
pub struct Finding {
    pub subject: &'static str,
    /// Empty for a claim about the protocol alone.
    pub baseline: &'static str,
    pub paper: &'static str,
    pub effect: Option<f64>,
    pub interval: Option<[f64; 2]>,
    pub runs: usize,
    pub verdict: Verdict,
    kind: Effect,
}

impl Claim {
    pub(super) fn findings(&self, results: &Results) -> Vec<Finding> {
        match self.baselines {
            [] => vec![self.finding(results, "")],
            baselines => baselines.iter().map(|b| self.finding(results, b)).collect(),
        }
    }

    fn finding(&self, results: &Results, baseline: &'static str) -> Finding {
        let estimate = Estimate::of(&self.samples(&self.runs(results, baseline)));
        let shown = |value: f64| match self.effect {
            Effect::Difference(_) => value,
            Effect::Change => 100.0 * value.exp_m1(),
            Effect::Factor => value.exp(),
            Effect::Level(_) => value.max(0.0),
            Effect::Share => 100.0 * value.clamp(0.0, 1.0),
        };
        let interval = estimate.interval().map(|bounds| bounds.map(shown));
        let verdict = match (estimate.n, interval) {
            (0, _) => Verdict::NoResult,
            (_, None) => Verdict::TooClose,
            (_, Some(bounds)) if matches!(self.effect, Effect::Factor) => {
                self.expected.judge(bounds.map(f64::ln))
            }
            (_, Some(bounds)) => self.expected.judge(bounds),
        };
        Finding {
            subject: self.subject,
            baseline,
            paper: self.paper,
            effect: estimate.mean.map(shown),
            interval,
            runs: estimate.n,
            verdict,
            kind: self.effect,
        }
    }

    /// One for each run number. Their mean is the effect, or the logarithm of a ratio.
    fn samples(&self, runs: &[[f64; 2]]) -> Vec<f64> {
        let [own_mean, other_mean] = means(runs);
        let sample = |&[own, other]: &[f64; 2]| match self.effect {
            Effect::Difference(_) | Effect::Factor => own - other,
            // The delta method: a run's pull on the logarithm of the ratio of the means.
            Effect::Change => (own_mean / other_mean).ln() + own / own_mean - other / other_mean,
            Effect::Level(_) | Effect::Share => own,
        };
        runs.iter().map(sample).filter(|s| s.is_finite()).collect()
    }

    /// For each run number, the protocol's and the baseline's mean over the points where both have
    /// the metric.
    fn runs(&self, results: &Results, baseline: &str) -> Vec<[f64; 2]> {
        let pairs = self.pairs(results, baseline);
        // A run number with only some of its points done would stand for another study.
        let is_whole = |run: &usize| pairs.iter().flatten().all(|cell| cell.rows[*run].is_done());
        let of_run = |run: usize| {
            let values = pairs.iter().filter_map(|p| self.values(results, p, run));
            let values: Vec<_> = values.collect();
            (!values.is_empty()).then(|| means(&values))
        };
        let runs = 0..results.manifest.run_numbers().len();
        runs.filter(is_whole).filter_map(of_run).collect()
    }

    /// The protocol and the baseline at each distinct point. Without a baseline, the protocol twice.
    fn pairs<'r, 'a>(&self, results: &'r Results<'a>, baseline: &str) -> Vec<[&'r Cell<'a>; 2]> {
        let own = self.label.or(results.manifest.paper.as_deref());
        let labels = [own, Some(baseline).filter(|b| !b.is_empty()).or(own)];
        let pair = |cells: &'r Vec<Cell<'a>>| {
            let find = |label| cells.iter().find(|cell| Some(&*cell.member.label) == label);
            Some([find(labels[0])?, find(labels[1])?])
        };
        let mut seen = BTreeSet::new();
        let points = results
            .cells
            .iter()
            .filter(|cells| (self.at)(cells[0].point));
        let pairs = points.filter_map(pair);
        pairs
            .filter(|pair| seen.insert(pair.map(|cell| &cell.member.series)))
            .collect()
    }

    fn values(&self, results: &Results, [own, other]: &[&Cell; 2], run: usize) -> Option<[f64; 2]> {
        let value = |cell: &Cell, metric| cell.rows[run].get(results.index(metric)?);
        let never_has = results.summary(other, self.metric).is_none();
        let theirs = self.stand_in.filter(|_| never_has).unwrap_or(self.metric);
        let values = [value(own, self.metric)?, value(other, theirs)?];
        Some(match self.effect {
            Effect::Factor => values.map(f64::ln),
            _ => values,
        })
    }
}

fn means(pairs: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>() / pairs.len() as f64)
}

impl Finding {
    pub const HEADINGS: [&str; 6] = [
        "claim",
        "against",
        "paper",
        "ours (95 % interval)",
        "runs",
        "verdict",
    ];

    pub const fn unit(&self) -> &'static str {
        match self.kind {
            Effect::Difference(unit) | Effect::Level(unit) => unit,
            Effect::Change | Effect::Share => "%",
            Effect::Factor => "times",
        }
    }

    /// Under [`Self::HEADINGS`].
    pub fn texts(&self) -> [String; 6] {
        let [subject, baseline, paper] = [self.subject, self.baseline, self.paper].map(Into::into);
        let (runs, verdict) = (self.runs.to_string(), self.verdict.to_string());
        [subject, baseline, paper, self.ours(), runs, verdict]
    }

    fn ours(&self) -> String {
        let Some(effect) = self.effect else {
            return "-".to_owned();
        };
        let number = |value: f64| match self.kind {
            Effect::Factor if value >= 1e4 => format!("{value:.1e}"),
            Effect::Factor | Effect::Level(_) | Effect::Share => format!("{value:.1}"),
            Effect::Difference("points") => format!("{value:+.2}"),
            Effect::Difference(_) | Effect::Change => format!("{value:+.1}"),
        };
        let unit = self.unit();
        let interval = |[low, high]: [f64; 2]| format!(" ({} to {})", number(low), number(high));
        let interval = self.interval.map(interval).unwrap_or_default();
        format!("{} {unit}{interval}", number(effect))
    }
}
