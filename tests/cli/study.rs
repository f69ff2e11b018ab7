//! Whole studies: what is planned, and what the tables say.

use serde_json::Value;

use crate::lab::{Lab, Row, TINY, assert_has, column};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

#[test]
fn labels_attributes_and_sweeps_reach_the_simulations() {
    let protocols = r#"["aodv", "ns3-aodv",
        { name = "aodv", label = "=2+2, \"é\"", attributes = { EnableHello = false } }]"#;
    let sweeps =
        "[[sweep]]\nEnableHello = [true, false]\n[[sweep]]\nflows = [1]\nspeed_m_s = [[1, 9]]";
    let lab = Lab::new(&(TINY.replace(r#"["mp-aodv", "aodv"]"#, protocols) + sweeps));
    let (table, _) = lab.run("study study.toml --out out --runs 1");
    assert_has(
        &table,
        &[
            "EnableHello = false",
            "minus ns3-aodv",
            "warning: too few runs",
        ],
    );
    assert_has(&lab.read("out/warnings.txt"), &["too few runs"]);

    let runs = lab.csv("out/runs.csv");
    assert_eq!(
        column(&runs[..3], "label"),
        ["aodv", "ns3-aodv", "'=2+2, \"é\""]
    );
    let points: Vec<_> = runs.iter().step_by(3).cloned().collect();
    assert_eq!(column(&points, "sweep"), ["1", "1", "2"]);
    assert_eq!(column(&points, "EnableHello"), ["true", "false", ""]);
    assert_eq!(column(&points, "flows"), ["2", "2", "1"]);
    assert_eq!(
        column(&points, "speed_m_s"),
        ["1 to 20", "1 to 20", "1 to 9"]
    );
    assert!(number(&points[2], "sent_packets") < number(&points[0], "sent_packets"));
    let control = |row: usize| number(&runs[row], "control_packets");
    assert!(control(0) > control(2));
    assert_eq!([control(3), control(5)], [control(2); 2]);
    // The first sweep's six rows are three different simulations.
    assert_eq!(lab.results("out").len(), 3 + 3);
}

#[test]
fn the_summary_is_that_of_the_runs_and_compare_agrees() {
    let lab = Lab::new(TINY);
    lab.run("study study.toml --out out");
    let runs = lab.csv("out/runs.csv");
    let summary = lab.csv("out/summary.csv");
    for (metric, baseline_rows, baseline_metric) in [
        ("control_bytes", 2, "control_bytes"),
        ("shared_delay_mean_ms", 0, "shared_baseline_delay_mean_ms"),
    ] {
        let own = [0, 1].map(|run| number(&runs[run], metric));
        let [a, b] =
            [0, 1].map(|run| own[run] - number(&runs[baseline_rows + run], baseline_metric));
        let row = summary.iter().find(|row| row["metric"] == metric).unwrap();
        assert_eq!(number(row, "mean"), (own[0] + own[1]) / 2.0);
        assert_eq!(number(row, "difference"), (a + b) / 2.0);
        let t = number(row, "difference_ci95") / ((a - b).abs() / 2.0);
        assert!((t - 12.7062).abs() < 1e-4, "{row:?}");
    }

    let flags =
        "--protocols mp-aodv,aodv --runs 2 --nodes 6 --area 600x200 --set flows=2 --time 20";
    let before = lab.results("out");
    let (stored, _) = lab.run(&format!("compare {flags} --out out"));
    assert_eq!(lab.results("out"), before);
    assert_eq!(lab.csv("out/summary.csv"), summary);
    assert_eq!(lab.run(&format!("compare {flags}")).0, stored);
}

#[test]
fn the_manifest_has_every_setting_and_flags_outrank_the_file() {
    let lab = Lab::new(&format!("{TINY}[sweep]\ntime_s = [30, 40]"));
    let (jobs, _) = lab.run("jobs study.toml --out out --time 17 --runs 3 --first-run 7");
    assert_eq!(jobs.lines().count(), 2 * 3);
    let manifest: Value = serde_json::from_str(&lab.read("out/manifest.json")).unwrap();
    for (pointer, expected) in [
        ("/first_run", "7"),
        ("/baseline", "\"aodv\""),
        ("/points/0/scenario/time_s", "17.0"),
        ("/points/0/scenario/range_m", "250.0"),
        ("/points/0/protocols/1/attributes/HelloInterval", "\"1s\""),
        (
            "/build/version",
            concat!('"', env!("CARGO_PKG_VERSION"), '"'),
        ),
    ] {
        assert_eq!(manifest.pointer(pointer).unwrap().to_string(), expected);
    }
}

#[test]
fn the_starting_file_and_the_examples_are_planned_without_a_trace() {
    let lab = Lab::new("");
    lab.run("init new.toml");
    let (plan, _) = lab.run("study new.toml --dry-run --out out");
    assert_has(
        &plan,
        &[
            "point 3: speed_m_s = 1 to 20",
            "90 simulations to run",
            "CPU",
        ],
    );
    assert!(!lab.path("out").exists());

    // What the comments offer is valid too.
    let text = lab.read("new.toml");
    let offered = [
        "# { name",
        "# time_limit_s",
        "# HelloInterval",
        "# nodes",
        "# area_m",
    ];
    lab.write(
        "new.toml",
        offered
            .iter()
            .fold(text, |text, start| text.replace(start, &start[2..])),
    );
    assert_has(&lab.run("study new.toml --dry-run").0, &["120 simulations"]);

    let examples = std::fs::read_dir(format!("{ROOT}/examples/studies")).unwrap();
    // That one needs its program to be built, as tests/script does.
    let files = examples.map(|file| file.unwrap().path());
    let files = files.filter(|file| {
        file.extension() == Some("toml".as_ref()) && !file.ends_with("program.toml")
    });
    let planned = files.map(|file| crate::stdout(crate::mpaodv("study --dry-run").arg(file)));
    assert!(planned.count() >= 2);
}

#[test]
fn a_study_file_means_the_same_however_it_was_saved() {
    let lab = Lab::new(TINY);
    let plan = lab.run("study study.toml --dry-run");
    let windows = format!("\u{feff}# étude\n\n{}", TINY.trim_end());
    let windows = windows.replace('\n', "\r\n").replace(" = ", "\t=\t");
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &wide] {
        lab.write("mon étude.toml", bytes);
        assert_eq!(lab.run("study 'mon étude.toml' --dry-run"), plan);
    }
}

/// The folder was written by the first release, and must never be written again.
#[test]
fn results_in_format_1_still_open() {
    let lab = Lab::new("");
    let mut copy = lab.shell("cp -R \"$0\" old");
    crate::stdout(copy.arg(format!("{ROOT}/tests/fixtures/results-format-1")));
    let tables = ["old/runs.csv", "old/summary.csv"];
    let then = tables.map(|table| lab.csv(table));
    crate::stdout(&mut lab.shell("rm old/*.csv"));
    let (_, errors) = lab.run("report old");
    assert_has(&errors, &["failed in run 3", "time limit"]);
    for (then, now) in then.iter().zip(tables.map(|table| lab.csv(table))) {
        assert_eq!(then.len(), now.len());
        for (then, now) in then.iter().zip(&now) {
            for (name, text) in then {
                let close = |old: f64| (number(now, name) - old).abs() <= 1e-9 * old.abs();
                assert!(
                    now[name] == *text || text.parse().is_ok_and(close),
                    "{name} of {now:?}"
                );
            }
        }
    }
}

#[test]
fn results_of_ideal_links_and_of_doubtful_settings_say_so() {
    let lab = Lab::new(&format!(
        "{TINY}links = 'ideal'\n[sweep]\nspeed_m_s = ['0-5', '1-5']"
    ));
    let (table, _) = lab.run("study study.toml --out out");
    assert!(table.starts_with("ideal links, not ns-3"), "{table}");
    for text in [table, lab.read("out/warnings.txt")] {
        assert_has(&text, &["(at speed_m_s = 0 to 5)"]);
    }
    for name in ["out/runs.csv", "out/summary.csv"] {
        assert!(lab.csv(name).iter().all(|row| row["links"] == "ideal"));
    }
}
