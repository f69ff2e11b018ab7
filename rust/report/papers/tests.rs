//! Verdicts on made-up runs.

use std::path::Path;

use mpaodv_protocols::BUILT_IN;
use mpaodv_study::design::{self, Plan};
use mpaodv_study::store::{Build, Manifest, Member, Outcome, Point};
use serde_json::{Value, json};

use super::verdict::Expected::{Amount, Higher, Lower, Rate, Within};
use super::verdict::Verdict::{self, Contradicted, NoResult, Reproduced, SameDirection, TooClose};
use super::*;

fn manifest(name: &str, size: Size) -> Manifest {
    let design = design::parse(Path::new(name), &find(name).unwrap().study(size), &[name]);
    let build = json!({ "version": "", "ns3_version": "", "digest": "" });
    let build: Build = serde_json::from_value(build).unwrap();
    Plan::new(&design.unwrap(), BUILT_IN, build)
        .unwrap()
        .manifest
}

/// `metrics` gives a run's, or null for a run that is missing.
fn judged(
    manifest: &Manifest,
    metrics: impl Fn(&Point, &Member, u32) -> Value + Sync,
) -> Vec<Finding> {
    let results = Results::new(manifest, |series, run| {
        let mut points = manifest.points.iter();
        let member = |point| Some((point, member_of(point, series)?));
        let (point, member) = points.find_map(member).unwrap();
        let record = json!({
            "series": "", "run": 0, "metrics": metrics(point, member, run), "details": {},
            "delays_us": "",
        });
        Ok(serde_json::from_str(&record.to_string()).map_or(Outcome::Missing, Outcome::Done))
    });
    let paper = find(manifest.paper.as_ref().unwrap()).unwrap();
    paper.findings(&results.unwrap())
}

fn member_of<'a>(point: &'a Point, series: &str) -> Option<&'a Member> {
    point.protocols.iter().find(|m| m.series == series)
}

fn pick<'a>(findings: &'a [Finding], subject: &str, baseline: &str) -> &'a Finding {
    let wanted = |f: &&Finding| f.subject == subject && f.baseline == baseline;
    findings.iter().find(wanted).unwrap()
}

#[test]
fn each_kind_of_claim_can_get_each_of_its_verdicts() {
    let cases: [(_, [f64; 2], Verdict); 19] = [
        (Higher, [0.1, 9.0], Reproduced),
        (Higher, [0.0, 0.0], TooClose),
        (Higher, [-2.0, -0.1], Contradicted),
        (Lower, [-2.0, -0.1], Reproduced),
        (Lower, [0.1, 9.0], Contradicted),
        (Amount(2.0, 3.0), [0.5, 2.1], Reproduced),
        (Amount(2.0, 3.0), [0.5, 1.9], SameDirection),
        (Amount(2.0, 3.0), [3.5, 9.0], SameDirection),
        (Amount(2.0, 3.0), [-1.0, 2.1], TooClose),
        (Amount(2.0, 3.0), [-1.0, 1.0], Contradicted),
        (Amount(-12.0, -8.0), [-9.0, -1.0], Reproduced),
        (Amount(-12.0, -8.0), [-7.0, -1.0], SameDirection),
        (Amount(-12.0, -8.0), [1.0, 9.0], Contradicted),
        (Rate(60.0), [50.0, 70.0], Reproduced),
        (Rate(60.0), [70.0, 90.0], SameDirection),
        (Rate(60.0), [1.0, 50.0], Contradicted),
        (Within(-1.0, 1.0), [0.2, 0.9], Reproduced),
        (Within(-1.0, 1.0), [-0.2, 1.1], TooClose),
        (Within(-1.0, 1.0), [1.1, 2.0], Contradicted),
    ];
    for (case, (expected, interval, verdict)) in cases.into_iter().enumerate() {
        assert_eq!(expected.judge(interval), verdict, "case {case}");
    }
}

#[test]
fn every_size_of_every_study_has_the_points_and_labels_of_all_its_claims() {
    for paper in &PAPERS {
        let all = paper.claims.iter().map(|claim| (claim.metric, json!(1)));
        let all: Value = all.collect();
        let sizes = Size::ALL.map(|size| {
            assert!(!paper.study(size).contains("quick:"));
            let manifest = manifest(paper.name, size);
            for finding in judged(&manifest, |_, _, _| all.clone()) {
                assert_eq!(finding.runs, manifest.runs as usize, "{}", finding.subject);
            }
            manifest.runs
        });
        assert!(sizes.is_sorted_by(|a, b| a < b), "{}", paper.name);
    }
}

#[test]
fn a_run_number_is_one_sample_and_counts_only_when_whole() {
    let findings = judged(&manifest("mp-aodv", Size::Default), |point, member, run| {
        let pause: f64 = point.text("pause_s").parse().unwrap();
        match (&*member.label, run) {
            ("aodv-lr", _) | ("mp-aodv", 5..) => Value::Null,
            ("aodv", 4) if pause == 100.0 => Value::Null,
            ("mp-aodv", _) => json!({
                "delivered_percent": f64::from(run) + pause / 100.0,
                "delay_mean_ms": 2 * run,
            }),
            _ => json!({ "delivered_percent": 3, "delay_mean_ms": 8 }),
        }
    });
    // The samples are 1, 2 and 3, and Student's t for them is 4.303.
    let delivery = pick(&findings, "Delivery", "aodv");
    assert_eq!(delivery.texts()[3], "+2.00 points (-0.48 to +4.48)");
    assert_eq!((delivery.runs, delivery.verdict), (3, TooClose));
    // 2, 4 and 6 have half the baseline's mean, and exp(4.303 x 0.5 / sqrt 3) = 3.463 either way.
    let delay = pick(&findings, "Delay", "aodv");
    assert_eq!(delay.texts()[3], "-50.0 % (-85.6 to +73.1)");
    assert_eq!(pick(&findings, "Delivery", "ns3-aodv").runs, 4);
    assert_eq!(pick(&findings, "Delivery", "aodv-lr").verdict, NoResult);
}

#[test]
fn only_a_baseline_without_routes_is_judged_by_its_first_break() {
    let findings = judged(&manifest("mraodv", Size::Quick), |point, member, _| match (
        &*point.text("mobility"),
        &*member.label,
    ) {
        ("static", _) => json!({ "time_to_cut_s": 9 }),
        (_, "mraodv") => json!({ "time_to_cut_s": 150, "time_to_first_break_s": 1 }),
        (_, "ns3-aodv") => json!({ "time_to_first_break_s": 20 }),
        _ => json!({ "time_to_cut_s": 30, "time_to_first_break_s": 2 }),
    });
    let longer = |baseline| pick(&findings, "Time connected", baseline).effect;
    assert_eq!(["aodv", "ns3-aodv"].map(longer), [Some(120.0), Some(130.0)]);
}

#[test]
fn one_huge_count_of_routes_does_not_drown_the_rest() {
    let findings = judged(&manifest("mraodv", Size::Quick), |_, member, run| {
        let power = if run == 1 { 11 } else { 1 };
        let ours = member.label == "mraodv";
        json!({ "routes_before_cut": if ours { 10_u64.pow(power) } else { 1 } })
    });
    // The powers of ten have a mean of 2 and a standard error of 1, and Student's t is 2.262.
    let routes = pick(&findings, "Routes", "mnh");
    assert_eq!(routes.texts()[3], "100.0 times (0.5 to 1.8e4)");
    assert_eq!(routes.verdict, TooClose);
}
