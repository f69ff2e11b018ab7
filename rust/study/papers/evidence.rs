//! A claim's effect, as measured. The points of one run number share their seeds, so they are
//! averaged first, and each run number counts as one sample.

use std::collections::BTreeSet;

use super::claims::{Claim, Effect};
use super::verdict::Verdict;
use crate::study::results::{Cell, Estimate, Results};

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
        let estimate = Estimate::of(&self.samples(results, baseline));
        let shown = |value: f64| match self.effect {
            Effect::Change => 100.0 * value.exp_m1(),
            _ => value,
        };
        let interval = estimate.interval().map(|bounds| bounds.map(shown));
        let verdict = match (estimate.n, interval) {
            (0, _) => Verdict::NoResult,
            (_, None) => Verdict::TooClose,
            (_, Some(interval)) => self.expected.judge(interval),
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

    fn samples(&self, results: &Results, baseline: &str) -> Vec<f64> {
        let pairs = self.pairs(results, baseline);
        let of_run = |run: usize| {
            // A run number with only some of its points would stand for another study.
            let done = |cell: &&Cell| cell.rows[run].is_done();
            if !pairs.iter().flatten().all(done) {
                return None;
            }
            let effects = pairs
                .iter()
                .filter_map(|pair| self.effect(results, pair, run));
            Estimate::of(&effects.collect::<Vec<_>>()).mean
        };
        (0..results.manifest.run_numbers().len())
            .filter_map(of_run)
            .collect()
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

    /// A change is the logarithm of a ratio here.
    fn effect(&self, results: &Results, [own, other]: &[&Cell; 2], run: usize) -> Option<f64> {
        let value = |cell: &Cell, metric| cell.rows[run].get(results.index(metric)?);
        let stand_in = self
            .stand_in
            .filter(|_| results.summary(other, self.metric).is_none());
        let other = value(other, stand_in.unwrap_or(self.metric))?;
        let own = value(own, self.metric)?;
        match self.effect {
            Effect::Difference(_) => Some(own - other),
            Effect::Change => Some((own / other).ln()).filter(|ratio| ratio.is_finite()),
            Effect::Level(factor, _) => Some(factor * own),
        }
    }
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
            Effect::Difference(unit) | Effect::Level(_, unit) => unit,
            Effect::Change => "%",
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
        let is_factor = matches!(self.kind, Effect::Change) && effect >= 200.0;
        let number = |value: f64| match (self.kind, 1.0 + value / 100.0) {
            (_, factor @ 1e4..) if is_factor => format!("{factor:.1e}"),
            (_, factor) if is_factor => format!("{factor:.1}"),
            (Effect::Level(..), _) => format!("{value:.1}"),
            (Effect::Difference("points"), _) => format!("{value:+.2}"),
            _ => format!("{value:+.1}"),
        };
        let unit = if is_factor { "times" } else { self.unit() };
        let interval = |[low, high]: [f64; 2]| format!(" ({} to {})", number(low), number(high));
        let interval = self.interval.map(interval).unwrap_or_default();
        format!("{} {unit}{interval}", number(effect))
    }
}
