//! Reasons to doubt a study's results.

use std::collections::{BTreeMap, BTreeSet};

use mpaodv_measure::monitor::study::POSITION_SUM;

use super::{Cell, Results, Row, State};
use crate::store::Point;

/// With fewer, Student's interval is very wide, and rests on a normality that nothing shows.
const ENOUGH_RUNS: usize = 5;
/// How many points a warning names.
const NAMED_POINTS: usize = 3;

pub fn of(results: &Results) -> Vec<String> {
    let mut warnings = unfinished(results);
    let length = |point: &Point| point.scenario.get("time_s").cloned();
    let uneven = results.manifest.points.windows(2).any(|pair| {
        pair[0].sweep == pair[1].sweep
            && !pair[0].values.contains_key("time_s")
            && length(&pair[0]) != length(&pair[1])
    });
    if uneven {
        warnings.push("the movement files differ in length, and so do the runs: set time_s".into());
    }
    // Each text once, with the points that earn it.
    let mut points = BTreeMap::<String, Vec<_>>::new();
    for cells in &results.cells {
        let point = cells[0].point;
        let measured = at_point(results, cells).into_iter().map(str::to_owned);
        let rows = cells.iter().flat_map(|cell| &cell.rows);
        let given: BTreeSet<_> = rows.flat_map(|row| &row.warnings).collect();
        for text in point.warnings.iter().chain(given).cloned().chain(measured) {
            points.entry(text).or_default().push(point);
        }
    }
    for (text, points) in points {
        if points.len() == results.cells.len() {
            warnings.push(text);
            continue;
        }
        let named = points.iter().take(NAMED_POINTS);
        let mut names: Vec<_> = named.map(|point| results.manifest.name(point)).collect();
        if points.len() > NAMED_POINTS {
            names.push(format!("and {} more points", points.len() - NAMED_POINTS));
        }
        warnings.push(format!("{text} (at {})", names.join("; ")));
    }
    warnings
}

fn unfinished(results: &Results) -> Vec<String> {
    let (mut all, mut failed, mut missing) = (0, 0, 0);
    for (_, row) in results.simulations() {
        all += 1;
        match row.state {
            State::Done => {}
            State::Failed(_) => failed += 1,
            State::Missing => missing += 1,
        }
    }
    let kinds = [
        (
            failed,
            "failed; the means leave them out, and may be biased",
        ),
        (missing, "have no result yet"),
    ];
    let present = kinds.into_iter().filter(|(count, _)| *count > 0);
    let text = |(count, what)| format!("{count} of {all} simulations {what}");
    present.map(text).collect()
}

fn at_point(results: &Results, cells: &[Cell]) -> Vec<&'static str> {
    let means = |metric| {
        let summaries = cells.iter().filter_map(move |c| results.summary(c, metric));
        summaries.filter_map(|summary| summary.estimate.mean)
    };
    let checks = [
        (
            cells.iter().any(|cell| cell.completed() < ENOUGH_RUNS),
            "too few runs: with fewer than 5, the intervals say little",
        ),
        (
            means("reachable_percent").any(|mean| mean < 50.0),
            "the network is mostly partitioned: most packets were sent while no path existed",
        ),
        (
            // A protocol that loses its long routes' packets does not make the network small.
            means("one_hop_percent").reduce(f64::min) > Some(50.0),
            "routes are mostly of one hop, which hardly tests routing",
        ),
        (
            means("any_death_percent").any(|mean| mean < 100.0),
            "in some runs no battery ran out: they count as the whole run in first_death_s, \
             which is then a lower bound",
        ),
        (
            moves_differently(results, cells),
            "the program moved its nodes differently under different protocols, so the runs are \
             not paired: give its mobility fixed streams with AssignStreams",
        ),
    ];
    let found = checks.into_iter().filter(|(applies, _)| *applies);
    found.map(|(_, text)| text).collect()
}

fn moves_differently(results: &Results, cells: &[Cell]) -> bool {
    let metric = results.index(POSITION_SUM);
    let gap_m = |(a, b): (&Row, &Row)| Some((a.get(metric?)? - b.get(metric?)?).abs());
    let pairs = cells
        .iter()
        .flat_map(|cell| cell.rows.iter().zip(&cells[0].rows));
    pairs.filter_map(gap_m).any(|gap_m| gap_m > 0.01)
}
