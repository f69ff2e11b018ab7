//! `mpaodv reproduce`, on networks far smaller than the papers'.

use super::lab::{Lab, assert_has, column, ends_with};

const SMALLER: &str = "--nodes 8 --area 700x700 --time 20";

#[test]
fn the_printed_file_is_the_study_that_is_run() {
    let lab = Lab::new("");
    lab.write("copy.toml", lab.run("reproduce mp-aodv --quick --print").0);
    let (first, _) = lab.run(&format!("reproduce mp-aodv --quick --out out {SMALLER}"));
    let (again, notes) = lab.run(&format!("study copy.toml --out out {SMALLER}"));
    assert_has(&notes, &["12 of 12 simulations are already done"]);
    assert_has(&first, &["+2 to +3 points", "62.48 %", "were changed"]);
    assert_eq!([&again, &lab.run("report out").0], [&first; 2]);

    // Against the study's baseline, an effect is the mean of the points' paired differences.
    let summary = lab.csv("out/summary.csv");
    let own = summary.iter().filter(|row| row["label"] == "mp-aodv");
    let gaps = own.filter(|row| row["metric"] == "control_overhead_percent");
    let sum: f64 = gaps
        .map(|row| row["difference"].parse::<f64>().unwrap())
        .sum();
    let verdicts = lab.csv("out/report-files/verdicts.csv");
    let overhead = &verdicts[verdicts.len() - 4..];
    assert_eq!(column(overhead, "baseline"), ["aodv", "aodv-lr"].repeat(2));
    assert_eq!(
        column(overhead, "base"),
        ["classic", "classic", "modern", "modern"]
    );
    let [classic, modern] = [0, 2].map(|row| overhead[row]["effect"].parse::<f64>().unwrap());
    assert!(sum > 0.0 && (classic + modern - sum).abs() < 1e-9);
}

#[test]
fn every_claim_is_about_a_metric_that_runs_have() {
    for (paper, smaller) in [
        (
            "mp-aodv",
            "--nodes 15 --area 900x900 --speed 20-30 --time 40",
        ),
        ("mraodv", "--nodes 12 --area 200x200 --time 12"),
        ("snndmr", "--nodes 12 --range 600 --time 16"),
        ("ea-aodv", "--nodes 8 --area 500x500 --flows 2 --time 72"),
        ("aodv-ls", "--nodes 8 --flows 3 --area 500x500 --time 16"),
    ] {
        let lab = Lab::new("");
        let (text, _) = lab.run(&format!(
            "reproduce {paper} --quick --runs 2 {smaller} --out out"
        ));
        let verdicts = lab.csv("out/report-files/verdicts.csv");
        assert!(verdicts.len() >= 6, "{text}");
        assert!(!column(&verdicts, "runs").contains(&"0"), "{text}");
    }
}

#[test]
fn verdicts_say_which_size_they_are_of() {
    for (flag, size) in [("--quick", "quick"), ("", "default"), ("--full", "full")] {
        let lab = Lab::new("");
        lab.write(
            "copy.toml",
            lab.run(&format!("reproduce mraodv {flag} --print")).0,
        );
        for (change, size) in [
            ("", size),
            ("--set FloodTtl=9", "changed"),
            ("--runs 7", "changed"),
        ] {
            lab.run(&format!("jobs copy.toml --out out {change}"));
            lab.run("report out");
            let first = &lab.csv("out/report-files/verdicts.csv")[0];
            assert_eq!([&first["size"], &first["verdict"]], [size, "no result"]);
        }
    }
}

#[test]
fn bad_input_is_named() {
    let lab = Lab::new("protocols = ['aodv']\npaper = 'aodv'");
    for (arguments, cause) in [
        ("reproduce aodv --out out", "mp-aodv, mraodv, snndmr"),
        ("reproduce mraodv", "--out"),
        ("reproduce mraodv --quick --full --out out", "--full"),
        ("reproduce mraodv --print --runs 3", "in your copy"),
        ("study study.toml --dry-run", "study.toml:2: unknown paper"),
    ] {
        assert_has(&ends_with(2, &mut lab.mpaodv(arguments)).1, &[cause]);
    }
    assert_has(
        &lab.run("reproduce snndmr --full --dry-run").0,
        &["runs: 1 to 30"],
    );
}
