//! Sentences and figures from made-up runs, whose right answer is known.

use mpaodv_core::router::DropReason;
use mpaodv_study::results::Results;
use mpaodv_study::results::made_up::{done, manifest, with_limit};
use mpaodv_study::store::Outcome;
use serde_json::json;

use super::figures::Figures;
use super::panels;
use super::pooled::Pooled;
use super::{answer, fates, ranking};
use crate::plot::Scale;

/// The sentence on delivery, where `a` delivers 50 % plus `gap` of its series and run.
fn delivery(runs: u32, points: &[[&str; 2]], gap: fn(&str, u32) -> f64) -> String {
    let manifest = manifest(runs, points);
    let results = Results::new(&manifest, |series, run| {
        let gap = if series == "base" {
            0.0
        } else {
            gap(series, run)
        };
        done(json!({ "delivered_percent": 50.0 + gap }), "")
    });
    let sentences = answer::of(&results.unwrap()).remove(0).sentences;
    let mut sentences = sentences.into_iter();
    sentences.find(|s| s.topic == "Delivery").unwrap().text
}

#[test]
fn one_point_is_told_with_its_size_and_its_certainty() {
    let one = [["a", "base"]];
    assert_eq!(
        delivery(3, &one, |_, run| -8.0 - f64::from(run)),
        "is 10.0 percentage points lower: 40.0 against 50.0 %. The 3 runs are enough to tell, \
         and put the difference between −12.5 and −7.5."
    );
    assert_eq!(
        delivery(3, &one, |_, run| f64::from(run)),
        "is 52.0 against 50.0 %. The 3 runs are not enough to tell them apart: \
         they put the difference between −0.5 and +4.5 percentage points."
    );
    assert_eq!(delivery(3, &one, |_, _| 0.0), "is the same in all 3 runs.");
    assert!(delivery(1, &one, |_, _| 30.0).contains("one run cannot tell"));
    let tiny = delivery(3, &one, |_, run| 0.008 + f64::from(run) / 1000.0);
    assert!(
        tiny.starts_with("is 0.01 percentage points higher"),
        "{tiny}"
    );
}

#[test]
fn the_means_in_a_sentence_are_of_the_paired_runs() {
    let manifest = manifest(4, &[["a", "base"]]);
    let results = Results::new(&manifest, |series, run| match (series, run) {
        ("a", 3..) => done(json!({}), ""),
        ("a", _) => done(json!({ "delivered_percent": 11 * run }), ""),
        _ => done(json!({ "delivered_percent": 10 * run }), ""),
    });
    let answers = answer::of(&results.unwrap());
    let mut sentences = answers[0].sentences.iter();
    assert!(sentences.any(|s| s.text.starts_with("is 16.5 against 15.0 %. The 2 runs")));
}

#[test]
fn a_range_without_0_that_is_still_unsure_says_why() {
    let points = ["a", "b", "c"].map(|series| [series, "base"]);
    let text = delivery(3, &points, |_, run| f64::from(run) + 1.0);
    assert!(
        text.contains("between +0.5 and +5.5 percentage points, which chance"),
        "{text}"
    );
}

#[test]
fn a_sweep_is_told_by_where_it_rises_falls_and_is_unsure() {
    let points = ["20", "40", "-30", "0"].map(|gap| [gap, "base"]);
    assert_eq!(
        delivery(3, &points, |gap, run| gap.parse::<f64>().unwrap()
            + f64::from(run)
            - 2.0),
        "is higher at 2 of 4 points, by 20.0 to 40.0 percentage points (most at nodes = 2), and lower by \
         30.0 percentage points at nodes = 3. The runs are not enough to tell at 1 of 4 points, \
         and put the difference there between −2.5 and +2.5 percentage points."
    );
}

#[test]
fn the_limit_is_in_no_answer_and_the_others_are_measured_against_it() {
    let outcome = |series: &str, _: u32| {
        let percent = series.parse().unwrap_or(100_i32);
        done(
            json!({ "delivered_percent": percent, "delay_mean_ms": 110 - percent }),
            "",
        )
    };
    let mut manifest = with_limit(manifest(2, &[["90", "50"], ["70", "50"]]));
    for (baseline, answered) in [("base", &["a"][..]), ("oracle", &[][..])] {
        manifest.baseline = baseline.to_owned();
        let results = Results::new(&manifest, outcome).unwrap();
        let answers = answer::of(&results);
        assert_eq!(Vec::from_iter(answers.iter().map(|a| &a.label)), answered);
        let distances = answer::distances(&results).into_iter();
        assert_eq!(
            Vec::from_iter(distances.map(|(label, text)| format!("{label} {text}"))),
            [
                "a differs from it by −30.0 to −10.0 percentage points in delivery, \
                 and by +10.0 to +30.0 ms in mean delay.",
                "base differs from it by −50.0 percentage points in delivery, \
                 and by +50.0 ms in mean delay."
            ]
        );
    }
}

#[test]
fn figures_hold_the_means_the_differences_and_the_share_of_all_packets_sent() {
    let manifest = manifest(2, &[["10", "base"], ["30", "base"]]);
    let results = Results::new(&manifest, |series, run| {
        let value = series.parse().unwrap_or(1) * run;
        done(
            json!({ "x": value, "dropped_here": 1, "dropped_there": 5, "dropped_never": 0 }),
            "",
        )
    });
    let results = results.unwrap();
    let (figures, panel) = (Figures::new(&results), panels::of(&results).next().unwrap());
    let [means, gaps] = [Figures::means, Figures::differences].map(|figure| {
        let curves = figure(&figures, &panel, "x", "").curves;
        let marks = curves.iter().flat_map(|curve| &curve.marks);
        marks.map(|m| (m.place, m.value)).collect::<Vec<_>>()
    });
    assert_eq!(means, [(1.0, 15.0), (2.0, 45.0), (1.0, 1.5), (2.0, 1.5)]);
    assert_eq!(gaps, [(1.0, 13.5), (2.0, 43.5)]);

    let losses = figures.losses(&results.cells[0]).place.1;
    assert!(matches!(losses, Scale::Names(rows) if rows == ["there", "here"]));

    let stored = |_: &str, run: u32| {
        let record = json!({
            "series": "", "run": 0, "metrics": {}, "delays_us": "2000,,3000,90000",
            "details": { "series": { "routes_until_cut": [0, 8 * run, run - 1, 0] } },
        });
        Ok(Outcome::Done(
            serde_json::from_str(&record.to_string()).unwrap(),
        ))
    };
    let cells = &results.cells[0][..1];
    let pooled = [Pooled::of(&cells[0], &stored).unwrap()];
    let marks = figures.delays(cells, &pooled).curves.remove(0).marks;
    let by = |ms| marks.iter().rfind(|mark| mark.place <= ms).unwrap().value;
    assert_eq!([2.0, 2.5, 10.0, 1e9].map(by), [0.0, 25.0, 50.0, 75.0]);
    let marks = figures.routes(cells, &pooled).curves.remove(0).marks;
    let routes: Vec<_> = marks.iter().map(|m| (m.place, m.value)).collect();
    assert_eq!(routes, [(1.0, 12.0), (2.0, 0.5)]);
}

/// The verdict, and each row's label and first cell. `a` and `base` deliver `percent` of their run.
fn ranked(runs: u32, percent: fn(&str, u32) -> Option<f64>) -> Option<(String, Vec<String>)> {
    let manifest = with_limit(manifest(runs, &[["a", "base"]]));
    let results = Results::new(&manifest, |series, run| {
        let percent = match series {
            "a" | "base" => percent(series, run),
            _ => Some(100.0),
        };
        done(
            percent.map_or(json!({}), |p| json!({ "delivered_percent": p })),
            "",
        )
    });
    let ranking = ranking::of(&results.unwrap())?;
    let rows = ranking.table.groups[0].iter().map(|row| row[..2].join(" "));
    Some((ranking.verdict, rows.collect()))
}

#[test]
fn the_ranking_parts_only_those_that_the_runs_tell_apart() {
    let clear = ranked(3, |series, run| match series {
        "a" => Some(50.0),
        _ => Some(88.0 + f64::from(run)),
    });
    let (verdict, rows) = clear.unwrap();
    assert_eq!(rows, ["base 1. 90.0 %", "a 2. 50.0 %"]);
    assert_eq!(
        verdict,
        "base is first in delivery. The oracle is the limit, and base differs from it by −10.0 \
         percentage points in delivery."
    );

    let close = ranked(3, |series, run| match series {
        "a" => Some(50.0),
        _ => Some(50.0 + f64::from(run)),
    });
    let (verdict, rows) = close.unwrap();
    assert_eq!(rows, ["base =1. 52.0 %", "a =1. 50.0 %"]);
    assert!(verdict.starts_with("base and a share first place in delivery: the 3 runs cannot"));
}

#[test]
fn the_ranking_is_of_the_runs_that_all_have() {
    let partly = ranked(4, |series, run| match (series, run) {
        ("a", 3..) => None,
        _ => Some(f64::from(10 * run)),
    });
    let (verdict, rows) = partly.unwrap();
    assert_eq!(rows, ["a =1. 15.0 %", "base =1. 15.0 %"]);
    assert!(verdict.contains("the 2 of 4 runs"), "{verdict}");
    assert_eq!(ranked(4, |series, _| (series == "a").then_some(1.0)), None);
}

#[test]
fn a_run_that_is_missing_at_one_point_does_not_tilt_the_mean_to_the_other() {
    let manifest = manifest(3, &[["100", "90"], ["50", "40"]]);
    let results = Results::new(&manifest, |series, run| match (series, run) {
        ("50", 2..) => Ok(Outcome::Missing),
        _ => done(
            json!({ "delivered_percent": series.parse::<u32>().unwrap() }),
            "",
        ),
    });
    let ranking = ranking::of(&results.unwrap()).unwrap();
    assert_eq!(ranking.table.groups[0][0][1], "=1. 75.0 %");
}

#[test]
fn a_point_at_which_one_protocol_has_no_run_is_not_dropped_in_silence() {
    let manifest = manifest(2, &[["a", "base"], ["crashes", "base"]]);
    let results = Results::new(&manifest, |series, _| match series {
        "crashes" => Ok(Outcome::Missing),
        _ => done(json!({ "delivered_percent": 50 }), ""),
    });
    let verdict = ranking::of(&results.unwrap()).unwrap().verdict;
    assert!(verdict.contains("at 1 of the 2 points"), "{verdict}");
}

#[test]
fn scatter_lifts_no_protocol_above_one_with_a_better_mean() {
    let mut manifest = with_limit(manifest(3, &[["a", "base"]]));
    let third = &mut manifest.points[0].protocols[2];
    (third.protocol, third.label, third.series) = ("aodv".into(), "c".into(), "c".into());
    let results = Results::new(&manifest, |series, run| {
        let percents = match series {
            "a" => [90, 91, 92],
            "base" => [80, 82, 81],
            _ => [10, 95, 75],
        };
        done(
            json!({ "delivered_percent": percents[run as usize - 1] }),
            "",
        )
    });
    let rows = ranking::of(&results.unwrap())
        .unwrap()
        .table
        .groups
        .remove(0);
    let rows = Vec::from_iter(rows.iter().map(|row| row[..2].join(" ")));
    assert_eq!(rows, ["a 1. 91.0 %", "base =2. 81.0 %", "c =2. 60.0 %"]);
}

#[test]
fn every_reason_of_the_router_is_explained() {
    for reason in DropReason::ALL {
        let reason = format!("routing_{}", reason.name().replace('-', "_"));
        assert_ne!(fates::meaning(&reason), "", "{reason}");
    }
}
