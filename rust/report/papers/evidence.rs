//! A claim's effect, as measured. The points of one run number share their seeds, so they are
//! averaged first, and each run number counts as one sample.

use std::collections::BTreeSet;

use mpaodv_measure::ns3_protocols::NS3_AODV;
use mpaodv_study::results::{Cell, Estimate, Results};
use mpaodv_study::store::Point;

use super::claims::{Claim, DELIVERED, Effect};
use super::verdict::Verdict;

/// The classic base asks the paper's question, and the modern one whether the idea still pays.
const BASES: [&str; 2] = ["classic", "modern"];

/// The protocol and the baseline at one point.
type Pair<'r, 'a> = [&'r Cell<'a>; 2];

/// One claim against one baseline, on one base.
pub struct Finding {
    pub subject: &'static str,
    pub base: &'static str,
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
    /// One for each base and baseline that the study has.
    pub(super) fn findings(&self, results: &Results) -> Vec<Finding> {
        let baselines = match self.baselines {
            [] => &[""],
            baselines => baselines,
        };
        let on = |base| {
            baselines
                .iter()
                .filter_map(move |&b| self.finding(results, base, b))
        };
        BASES.into_iter().flat_map(on).collect()
    }

    fn finding(
        &self,
        results: &Results,
        base: &'static str,
        baseline: &'static str,
    ) -> Option<Finding> {
        let pairs = Some(self.pairs(results, base, baseline)).filter(|pairs| !pairs.is_empty())?;
        let runs = self.runs(results, &pairs, |pair, run| self.values(results, pair, run));
        let estimate = Estimate::of(&self.samples(&runs));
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
            _ if baseline == NS3_AODV => Verdict::OfTheBase,
            (_, None) => Verdict::TooClose,
            (_, Some(bounds)) if matches!(self.effect, Effect::Factor) => {
                self.expected.judge(bounds.map(f64::ln))
            }
            (_, Some(bounds)) if self.metric == DELIVERED => {
                let lost = |pair: &Pair, run| Some([0.0, reachable_lost(results, pair[1], run)?]);
                let [_, room] = means(&self.runs(results, &pairs, lost));
                self.expected.judge_delivery(bounds, room)
            }
            (_, Some(bounds)) => self.expected.judge(bounds),
        };
        Some(Finding {
            subject: self.subject,
            base,
            baseline,
            paper: self.paper,
            effect: estimate.mean.map(shown),
            interval,
            runs: estimate.n,
            verdict,
            kind: self.effect,
        })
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

    /// For each run number, the means of `values` over the points that have them.
    fn runs(
        &self,
        results: &Results,
        pairs: &[Pair],
        values: impl Fn(&Pair, usize) -> Option<[f64; 2]>,
    ) -> Vec<[f64; 2]> {
        // A run number with only some of its points done would stand for another study.
        let is_whole = |run: &usize| pairs.iter().flatten().all(|cell| cell.rows[*run].is_done());
        let of_run = |run: usize| {
            let meant = pairs
                .iter()
                .filter(|[own, _]| self.is_about(results, own, run));
            let values = Vec::from_iter(meant.filter_map(|pair| values(pair, run)));
            (!values.is_empty()).then(|| means(&values))
        };
        let runs = 0..results.manifest.run_numbers().len();
        runs.filter(is_whole).filter_map(of_run).collect()
    }

    fn is_about(&self, results: &Results, own: &Cell, run: usize) -> bool {
        self.only_if.is_none_or(|(metric, [least, most])| {
            value(results, own, run, metric).is_some_and(|value| (least..=most).contains(&value))
        })
    }

    /// One for each distinct point. Without a baseline, each has the protocol twice.
    fn pairs<'r, 'a>(
        &self,
        results: &'r Results<'a>,
        base: &str,
        baseline: &str,
    ) -> Vec<Pair<'r, 'a>> {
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
            .filter(|cells| base_of(cells[0].point) == base && (self.at)(cells[0].point));
        let pairs = points.filter_map(pair);
        pairs
            .filter(|pair| seen.insert(pair.map(|cell| &cell.member.series)))
            .collect()
    }

    fn values(&self, results: &Results, [own, other]: &Pair, run: usize) -> Option<[f64; 2]> {
        let value = |cell: &Cell, metric| value(results, cell, run, metric);
        let never_has = results.summary(other, self.metric).is_none();
        let theirs = self.stand_in.filter(|_| never_has).unwrap_or(self.metric);
        let values = [value(own, self.metric)?, value(other, theirs)?];
        Some(match self.effect {
            Effect::Factor => values.map(f64::ln),
            _ => values,
        })
    }
}

/// A study that names no base has the modern one.
fn base_of(point: &Point) -> &'static str {
    BASES[usize::from(point.text("base") != BASES[0])]
}

fn value(results: &Results, cell: &Cell, run: usize, metric: &str) -> Option<f64> {
    cell.rows[run].get(results.index(metric)?)
}

/// The packets that were reachable and did not arrive, in per cent of all that were sent.
fn reachable_lost(results: &Results, cell: &Cell, run: usize) -> Option<f64> {
    let reachable = value(results, cell, run, "reachable_percent")?;
    let delivered = value(results, cell, run, "delivered_reachable_percent").unwrap_or(100.0);
    Some(reachable * (1.0 - delivered / 100.0))
}

fn means(pairs: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>() / pairs.len() as f64)
}

impl Finding {
    pub const HEADINGS: [&str; 7] = [
        "claim",
        "base",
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
    pub fn texts(&self) -> [String; 7] {
        let words = [self.subject, self.base, self.baseline, self.paper];
        let [subject, base, baseline, paper] = words.map(Into::into);
        let (runs, verdict) = (self.runs.to_string(), self.verdict.to_string());
        [subject, base, baseline, paper, self.ours(), runs, verdict]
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
