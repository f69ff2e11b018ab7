//! Results of made-up runs, whose right summary is known.

use serde_json::json;

use super::made_up::{done, manifest};
use super::*;

fn summary<'a>(results: &'a Results, point: usize, metric: &str) -> &'a Summary {
    results.summary(&results.cells[point][0], metric).unwrap()
}

#[test]
fn differences_pair_equal_run_numbers_and_skip_the_unpaired() {
    let manifest = manifest(4, &[["a", "base"]]);
    let results = Results::new(&manifest, |series, run| match (series, run) {
        ("a", 1) => done(json!({ "x": 900 }), ""),
        ("a", 4) => Ok(Outcome::Missing),
        ("a", _) => done(json!({ "x": 10 * run + 1 }), ""),
        (_, 1) => Ok(Outcome::Failed("crash".into())),
        _ => done(json!({ "x": 10 * run }), ""),
    });
    let results = results.unwrap();
    let own = summary(&results, 0, "x");
    let paired = own.difference.unwrap().estimate;
    assert_eq!(
        (paired.mean, paired.ci95, paired.n),
        (Some(1.0), Some(0.0), 2)
    );
    assert_eq!(own.estimate.n, 3);
    for (warning, start) in results.warnings.iter().zip([
        "1 of 8 simulations failed",
        "1 of 8 simulations have no result",
        "too few runs",
    ]) {
        assert!(warning.starts_with(start), "{warning}");
    }
    assert_eq!(results.warnings.len(), 3);
}

#[test]
fn a_missing_count_is_zero_but_a_share_of_nothing_is_left_out() {
    let manifest = manifest(2, &[["a", "base"]]);
    let results = Results::new(&manifest, |_, run| match run {
        1 => done(
            json!({ "own_main_route_breaks": 4, "own_backup_ready_share": 0.75 }),
            "",
        ),
        _ => done(json!({}), ""),
    });
    let results = results.unwrap();
    let mean = |metric| summary(&results, 0, metric).estimate.mean;
    assert_eq!(mean("own_main_route_breaks"), Some(2.0));
    assert_eq!(mean("own_backup_ready_share"), Some(0.75));
}

#[test]
fn saving_a_late_packet_does_not_count_against_the_shared_delay() {
    let manifest = manifest(1, &[["a", "base"]]);
    let results = Results::new(&manifest, |series, _| match series {
        "a" => done(json!({}), "900000,2000,,4000"),
        _ => done(json!({}), ",10000,700000,30000"),
    });
    let results = results.unwrap();
    let mean = |metric| summary(&results, 0, metric).estimate.mean;
    assert_eq!(mean("shared_packets"), Some(2.0));
    assert_eq!(mean("shared_delay_mean_ms"), Some(3.0));
    assert_eq!(mean("shared_baseline_delay_mean_ms"), Some(20.0));
    let difference = summary(&results, 0, "shared_delay_mean_ms").difference;
    assert_eq!(difference.unwrap().estimate.mean, Some(-17.0));
}

#[test]
fn the_correction_spans_all_points_and_counts_a_repeated_comparison_once() {
    let manifest = manifest(5, &[["far", "base"], ["near", "base"], ["far", "base"]]);
    let results = Results::new(&manifest, |series, run| match series {
        "far" => done(json!({ "x": 10 + run }), ""),
        "near" => done(json!({ "x": run }), ""),
        _ => done(json!({ "x": 0 }), ""),
    });
    let results = results.unwrap();
    let factors = [0, 1, 2].map(|point| {
        let difference = summary(&results, point, "x").difference.unwrap();
        difference.p_holm.unwrap() / difference.p.unwrap()
    });
    assert_eq!(factors, [2.0, 1.0, 2.0]);
}

#[test]
fn a_warning_names_the_points_that_earn_it() {
    let manifest = manifest(5, &[["sparse"; 2], ["fair", "dense"], ["dense"; 2]]);
    let results = Results::new(&manifest, |series, _| {
        let percent = |high: bool| if high { 60 } else { 40 };
        let (reachable, one_hop) = (percent(series != "sparse"), percent(series == "dense"));
        done(
            json!({ "reachable_percent": reachable, "one_hop_percent": one_hop }),
            "",
        )
    });
    let [one_hop, partitioned] = &results.unwrap().warnings[..] else {
        panic!("not two warnings");
    };
    assert!(one_hop.contains("one hop") && one_hop.ends_with("(at nodes = 3)"));
    assert!(partitioned.contains("partitioned") && partitioned.ends_with("(at nodes = 1)"));
}

#[test]
fn a_sweep_whose_settings_were_all_fixed_is_named_by_its_number() {
    let mut manifest = manifest(1, &[["a", "base"]]);
    manifest.sweeps = vec![vec![]];
    assert_eq!(manifest.name(&manifest.points[0]), "");
    manifest.sweeps.push(vec![]);
    assert_eq!(manifest.name(&manifest.points[0]), "sweep 1");
}
