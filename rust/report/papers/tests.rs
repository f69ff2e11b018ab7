//! Verdicts on made-up runs.

use std::path::Path;

use mpaodv_protocols::BUILT_IN;
use mpaodv_study::design::{self, Plan};
use mpaodv_study::store::{Build, Manifest, Member, Outcome, Point};
use serde_json::{Value, json};

use super::verdict::Expected::{Amount, Higher, Lower, Rate, Within};
use super::verdict::Verdict::{
    self, Contradicted, NoResult, NoRoom, OfTheBase, Reproduced, SameDirection, TooClose,
};
use super::*;

fn manifest(name: &str, size: Size) -> Manifest {
    planned(name, &find(name).unwrap().study(size))
}

/// The full study with ns-3's AODV added, and without the ideal links on which that cannot run.
fn with_ns3_aodv(name: &str) -> Manifest {
    let study = find(name).unwrap().study(Size::Full);
    let on_radios = study
        .split("[[sweep]]")
        .filter(|s| !s.contains("\"ideal\""));
    let study = Vec::from_iter(on_radios).join("[[sweep]]");
    planned(
        name,
        &study.replace("protocols = [", "protocols = ['ns3-aodv', "),
    )
}

fn planned(name: &str, study: &str) -> Manifest {
    let design = design::parse(Path::new(name), study, &[name]);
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
    let wanted = |f: &&Finding| (f.subject, f.base, f.baseline) == (subject, "modern", baseline);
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
fn every_size_of_every_study_judges_all_its_claims_on_both_bases() {
    for paper in &PAPERS {
        let sizes = Size::ALL.map(|size| {
            assert!(!paper.study(size).contains("quick:"));
            let manifest = manifest(paper.name, size);
            for claim in paper.claims {
                let mut metrics = json!({ claim.metric: 1 });
                if let Some((metric, [least, _])) = claim.only_if {
                    metrics[metric] = least.into();
                }
                let findings = judged(&manifest, |_, _, _| metrics.clone());
                let own = findings
                    .iter()
                    .filter(|f| (f.subject, f.paper) == (claim.subject, claim.paper));
                let mut bases = Vec::from_iter(own.map(|f| (f.base, f.runs as u32)));
                bases.dedup();
                let runs = manifest.runs;
                assert_eq!(
                    bases,
                    [("classic", runs), ("modern", runs)],
                    "{}",
                    claim.subject
                );
            }
            manifest.runs
        });
        assert!(sizes.is_sorted_by(|a, b| a < b), "{}", paper.name);
    }
}

#[test]
fn a_run_number_is_one_sample_and_counts_only_when_whole() {
    let findings = judged(&with_ns3_aodv("mp-aodv"), |point, member, run| {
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
    assert_eq!(delivery.texts()[4], "+2.00 points (-0.48 to +4.48)");
    assert_eq!((delivery.runs, delivery.verdict), (3, TooClose));
    // 2, 4 and 6 have half the baseline's mean, and exp(4.303 x 0.5 / sqrt 3) = 3.463 either way.
    let delay = pick(&findings, "Delay", "aodv");
    assert_eq!(delay.texts()[4], "-50.0 % (-85.6 to +73.1)");
    assert_eq!(pick(&findings, "Delivery", "ns3-aodv").runs, 4);
    assert_eq!(pick(&findings, "Delivery", "aodv-lr").verdict, NoResult);
}

#[test]
fn only_a_baseline_without_routes_is_judged_by_its_first_break() {
    let findings = judged(&with_ns3_aodv("mraodv"), |point, member, _| {
        match (&*point.text("mobility"), &*member.label) {
            ("static", _) => json!({ "time_to_cut_s": 9 }),
            (_, "mraodv") => json!({ "time_to_cut_s": 150, "time_to_first_break_s": 1 }),
            (_, "ns3-aodv") => json!({ "time_to_first_break_s": 20 }),
            _ => json!({ "time_to_cut_s": 30, "time_to_first_break_s": 2 }),
        }
    });
    let longer = |baseline| pick(&findings, "Time connected", baseline).effect;
    assert_eq!(["aodv", "ns3-aodv"].map(longer), [Some(120.0), Some(130.0)]);
    let verdict = |baseline| pick(&findings, "Time connected", baseline).verdict;
    assert_eq!(["aodv", "ns3-aodv"].map(verdict), [Reproduced, OfTheBase]);
}

#[test]
fn the_first_packet_is_also_judged_without_the_waits_that_the_paper_lacks() {
    let findings = judged(&manifest("mraodv", Size::Quick), |_, member, _| {
        let delay = if member.label == "no waits" { 200 } else { 100 };
        json!({ "first_packet_delay_ms": delay })
    });
    let subjects = [
        "Time to the first packet",
        "First packet, without our waits",
    ];
    let verdicts = subjects.map(|subject| pick(&findings, subject, "mnh").verdict);
    assert_eq!(verdicts, [Reproduced, Contradicted]);
}

#[test]
fn a_gain_that_the_baseline_leaves_no_room_for_is_not_contradicted() {
    // Half of the packets are reachable, and the paper claims 2 to 3 points.
    for (of_reachable, gain, verdicts) in [
        (97.0, 0.0, [NoRoom, Contradicted]),
        (95.0, 0.0, [Contradicted, Contradicted]),
        (97.0, -1.5, [Contradicted, Contradicted]),
        (97.0, 2.5, [Reproduced, Reproduced]),
    ] {
        let findings = judged(&manifest("mp-aodv", Size::Quick), |point, member, _| {
            let is_classic = point.text("base") == "classic";
            json!({
                "delivered_percent": if member.label == "mp-aodv" { 45.0 + gain } else { 45.0 },
                "reachable_percent": 50,
                "delivered_reachable_percent": if is_classic { 90.0 } else { of_reachable },
            })
        });
        assert_eq!(
            (findings[0].base, findings[0].baseline),
            ("classic", "aodv")
        );
        let modern = pick(&findings, "Delivery", "aodv");
        assert_eq!([modern.verdict, findings[0].verdict], verdicts);
    }
}

#[test]
fn the_claim_about_key_nodes_is_judged_on_the_runs_that_found_some() {
    let findings = judged(&manifest("snndmr", Size::Quick), |point, member, _| {
        let is_dense = point.text("area_m") == "1000x1000";
        let gain = if is_dense { 4.0 } else { 0.5 };
        json!({
            "delivered_percent": if member.label == "snndmr" { 50.0 + gain } else { 50.0 },
            "own_key_nodes_per_discovery": if is_dense { 5.0 } else { 0.1 },
        })
    });
    let subjects = [
        "Delivery with key nodes, 2 flows",
        "Delivery without key nodes",
    ];
    let effects = subjects.map(|subject| pick(&findings, subject, "ndmr").effect);
    assert_eq!(effects, [Some(4.0), Some(0.5)]);
}

#[test]
fn one_huge_count_of_routes_does_not_drown_the_rest() {
    let mut manifest = manifest("mraodv", Size::Quick);
    manifest.runs = 10;
    let findings = judged(&manifest, |_, member, run| {
        let power = if run == 1 { 11 } else { 1 };
        let ours = member.label == "mraodv";
        json!({ "routes_before_cut": if ours { 10_u64.pow(power) } else { 1 } })
    });
    // The powers of ten have a mean of 2 and a standard error of 1, and Student's t is 2.262.
    let routes = pick(&findings, "Routes", "mnh");
    assert_eq!(routes.texts()[4], "100.0 times (0.5 to 1.8e4)");
    assert_eq!(routes.verdict, TooClose);
}
