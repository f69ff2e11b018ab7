//! The protocols in order of merit, with ties where the runs cannot tell them apart.

use mpaodv_study::results::{Cell, Difference, Estimate, Results, holm};

use super::answer::{self, Topic};
use super::tables::Table;

pub struct Ranking {
    /// Who is first, and how far that is from the limit.
    pub verdict: String,
    pub table: Table,
}

/// One label by one metric.
#[derive(Clone, Copy)]
struct Standing {
    mean: f64,
    /// From 1. It is below every label that is surely better, and above none with a better mean.
    rank: usize,
    is_shared: bool,
}

/// By one metric.
struct Standings {
    /// For each label. The limit has none, nor has a label that lacks the metric.
    of: Vec<Option<Standing>>,
    runs: usize,
    points: usize,
}

/// The first topic gives the order, and the later ones break its ties. `None` unless two labels
/// have that topic in some run.
pub fn of(results: &Results) -> Option<Ranking> {
    let (cells, topics) = (&results.cells[0], answer::usual_topics(results));
    let columns = Vec::from_iter(topics.iter().map(|topic| standings(results, topic)));
    let ranks = |at: usize| {
        let rank = |column: &Standings| column.of[at].map_or(usize::MAX, |own| own.rank);
        Vec::from_iter(columns.iter().map(rank))
    };
    let mut order = by_merit(&topics[0], |at| Some(columns[0].of[at]?.mean), cells.len());
    order.sort_by_key(|&at| ranks(at));
    let &[best, _, ..] = &order[..] else {
        return None;
    };

    let leaders = order.iter().filter(|&&at| ranks(at)[0] == 1);
    let leaders = Vec::from_iter(leaders.map(|&at| &*cells[at].member.label));
    let mut topic = topics[0].name.to_lowercase();
    match (columns[0].points, results.cells.len()) {
        (_, 1) => {}
        (some, all) if some < all => topic += &format!(", at {some} of the {all} points"),
        _ => topic += ", averaged over the points",
    }
    let (runs, planned) = (columns[0].runs, results.manifest.runs as usize);
    let mut verdict = first_place(&leaders, &topic, runs);
    if runs < planned {
        verdict += &format!(" This counts the {runs} of {planned} runs that all protocols have.");
    }
    if let Some(distance) = answer::distance(results, best) {
        let label = &cells[best].member.label;
        verdict += &format!(" The oracle is the limit, and {label} {distance}");
    }

    let row = |&at: &usize| {
        let texts = topics.iter().zip(&columns).map(|(topic, column)| {
            column.of[at].map_or("-".to_owned(), |own| {
                let tie = if own.is_shared { "=" } else { "" };
                format!("{tie}{}. {}", own.rank, topic.amount(own.mean))
            })
        });
        Vec::from_iter([cells[at].member.label.clone()].into_iter().chain(texts))
    };
    let headings = ["Protocol"]
        .into_iter()
        .chain(topics.iter().map(|t| t.name));
    let table = Table {
        headings: headings.map(Into::into).collect(),
        words: 1 + topics.len(),
        named: false,
        groups: vec![order.iter().map(row).collect()],
    };
    Some(Ranking { verdict, table })
}

fn first_place(leaders: &[&str], topic: &str, runs: usize) -> String {
    let (last, others) = leaders.split_last().expect("someone is first");
    let doubt = match runs {
        1 => "one run".to_owned(),
        _ => format!("the {runs} runs"),
    };
    match others.join(", ") {
        _ if others.is_empty() => format!("{last} is first in {topic}."),
        others => format!(
            "{others} and {last} share first place in {topic}: {doubt} cannot tell them apart."
        ),
    }
}

/// The labels that have a mean, the best first.
fn by_merit(topic: &Topic, mean: impl Fn(usize) -> Option<f64>, labels: usize) -> Vec<usize> {
    let mut order = Vec::from_iter((0..labels).filter_map(|at| Some((at, mean(at)?))));
    let sign = if topic.more_is_better { -1.0 } else { 1.0 };
    order.sort_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)));
    order.into_iter().map(|(at, _)| at).collect()
}

/// Tests every pair of labels, run by run, with Holm's correction over all the pairs.
fn standings(results: &Results, topic: &Topic) -> Standings {
    let (samples, points) = samples(results, topic.metric);
    let means = Vec::from_iter(samples.iter().map(|own| Estimate::of(own).mean));
    let order = by_merit(topic, |at| means[at], means.len());
    let pairs = (0..order.len()).flat_map(|worse| (0..worse).map(move |better| [better, worse]));
    let pairs = Vec::from_iter(pairs.map(|places| places.map(|place| order[place])));
    let p = |&[better, worse]: &[usize; 2]| {
        let gaps = samples[better].iter().zip(&samples[worse]);
        let difference = Difference::of(&Vec::from_iter(gaps.map(|(a, b)| a - b)));
        difference.p.unwrap_or(1.0)
    };
    let mut ranks = vec![1; means.len()];
    let corrected = holm(&Vec::from_iter(pairs.iter().map(p)));
    for (&[better, worse], p) in pairs.iter().zip(corrected) {
        ranks[worse] = ranks[worse].max(ranks[better] + usize::from(p < 0.05));
    }
    let standing = |(mean, &rank): (&Option<f64>, &usize)| {
        Some(Standing {
            mean: (*mean)?,
            rank,
            is_shared: order.iter().filter(|&&at| ranks[at] == rank).count() > 1,
        })
    };
    Standings {
        of: means.iter().zip(&ranks).map(standing).collect(),
        runs: samples.iter().map(Vec::len).max().unwrap_or(0),
        points,
    }
}

/// For each label, a mean over the points for each run number. All are judged on the same
/// networks: a run of a point counts only if every label that has the metric has it there. A run
/// number that is missing at some of the points would stand for another study, and is left out.
/// Also gives the number of points at which all those labels have a run.
fn samples(results: &Results, metric: &str) -> (Vec<Vec<f64>>, usize) {
    let (first, index) = (&results.cells[0], results.index(metric));
    let has = |at: &usize| {
        let mut cells = results.cells.iter().filter_map(|cells| cells.get(*at));
        !first[*at].is_limit() && cells.any(|cell| results.summary(cell, metric).is_some())
    };
    let rivals = Vec::from_iter((0..first.len()).filter(has));
    let mut samples = vec![Vec::new(); first.len()];
    let is_done = |cells: &[Cell], run: usize| {
        let is_done = |&at: &usize| cells.get(at).is_some_and(|cell| cell.rows[run].is_done());
        rivals.iter().all(is_done)
    };
    let runs = 0..results.manifest.run_numbers().len();
    let is_begun = |cells: &&Vec<Cell>| runs.clone().any(|run| is_done(cells, run));
    let begun = Vec::from_iter(results.cells.iter().filter(is_begun));
    for run in runs.filter(|&run| begun.iter().all(|cells| is_done(cells, run))) {
        let whole = results.cells.iter().filter_map(|cells| {
            let values = rivals
                .iter()
                .map(|&at| cells.get(at)?.rows[run].get(index?));
            values.collect::<Option<Vec<f64>>>()
        });
        let whole = Vec::from_iter(whole);
        for (column, &at) in rivals.iter().enumerate().filter(|_| !whole.is_empty()) {
            let sum: f64 = whole.iter().map(|values| values[column]).sum();
            samples[at].push(sum / whole.len() as f64);
        }
    }
    (samples, begun.len())
}
