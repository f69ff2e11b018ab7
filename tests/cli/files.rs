//! Whole ns-2 scripts, nodes that are switched on and off, and defaults that do not fit a file.

use serde_json::{Value, json};

use crate::lab::{Lab, assert_has, ends_with};

fn lab() -> Lab {
    let lab = Lab::new("");
    lab.write("script.tcl", include_str!("../fixtures/script.tcl"));
    lab.write("switched.tcl", include_str!("../fixtures/switched.tcl"));
    lab.write("traffic.tcl", include_str!("../fixtures/traffic.tcl"));
    lab.write("pair", "0 0 0 20 1 0\n0 100 0\n");
    lab.write("brief", "0 0 0 12 1 0\n0 100 0\n");
    lab
}

fn compare(lab: &Lab, flags: &str) -> Value {
    let command = format!("compare --protocols aodv --runs 1 --json {flags}");
    serde_json::from_str(&lab.run(&command).0).unwrap()
}

fn counts(report: &Value) -> Value {
    json!(["sent", "reachable", "delivered"].map(|key| &report["runs"][0][key]))
}

#[test]
fn a_whole_script_gives_movement_flows_and_time() {
    let lab = lab();
    let report = compare(&lab, "--movement script.tcl --out out");
    let scenario = ["nodes", "flows", "time_s"].map(|key| &report["scenario"][key]);
    assert_eq!(json!(scenario), json!([3, 1, 20.0]));
    assert_eq!(counts(&report), json!([20, 20, 20]));
    let warnings = lab.read("out/warnings.txt");
    assert_has(&warnings, &["$n3 is node 2"]);
    assert_eq!(warnings.matches("passed over").count(), 1, "{warnings}");
    lab.run("replay out");
    let summary = lab.run("inspect script.tcl").0;
    assert_has(
        &summary,
        &["script (ns-2)", "0 to 2 from 1.000 s", "40.0 m"],
    );

    let drawn = compare(&lab, "--movement script.tcl --flows 2");
    assert_has(&drawn["warnings"].to_string(), &["flows are not used"]);
    let cut = compare(&lab, "--movement script.tcl --time 12");
    assert_has(&cut["warnings"].to_string(), &["1 of 1 flows stop at 7 s"]);
}

#[test]
fn a_vehicle_relays_only_while_it_is_switched_on() {
    let lab = lab();
    let flow = lab.read("traffic.tcl").replace("random_ 1", "random_ 0");
    lab.write("flow.tcl", flow.split("\n\n").next().unwrap());
    let report = compare(&lab, "--movement switched.tcl --traffic flow.tcl");
    assert_eq!(report["scenario"]["time_s"], 30.0);
    assert_eq!(counts(&report)[1], 40);
    let drawn = compare(&lab, "--movement switched.tcl");
    assert_eq!(drawn["scenario"]["flows"], 2);
    let summary = lab.run("inspect switched.tcl").0;
    assert_has(&summary, &["x 100.0 to 500.0 m", "10.0 m in all"]);
}

#[test]
fn a_file_that_asks_for_ns2s_tcp_is_told_which_it_gets() {
    assert_has(&lab().run("inspect traffic.tcl").0, &["Tahoe", "SACK"]);
}

#[test]
fn the_default_number_of_flows_shrinks_to_what_fits() {
    for flags in ["--movement pair", "--nodes 2 --time 16"] {
        let report = compare(&lab(), flags);
        assert_eq!(report["scenario"]["flows"], 2);
        assert_has(&report["warnings"].to_string(), &["2 flows, not 6"]);
    }
}

#[test]
fn an_error_names_the_flag_to_change() {
    let lab = lab();
    for (flags, start, part) in [
        ("--movement brief", "time is 12", "set time_s (--time)"),
        ("--start 70", "time is 60", "start_s"),
        ("--time 16 --drain 10", "--time: ", "drain_s"),
        ("--movement pair --nodes 9", "--nodes: ", "pair has 2"),
        ("--movement pair --flows 3", "--flows: ", "1 to 2"),
        ("--nodes 2 --traffic traffic.tcl", "--nodes: ", "node 2"),
        ("--range 700 --data-rate 11", "--range: ", "600"),
        ("--data-rate 54 --time 9 --start 1", "--data-rate: ", "5.5"),
        ("--movement switched.tcl --start 25", "time is 30", "31"),
        (
            "--movement switched.tcl --battery 9",
            "--battery: ",
            "absent",
        ),
        (
            "--movement switched.tcl --start 40 --time 50",
            "--start: ",
            "no two nodes",
        ),
        (
            "--movement script.tcl --traffic traffic.tcl",
            "--traffic: ",
            "numbered",
        ),
    ] {
        let error = ends_with(2, &mut lab.mpaodv(&format!("compare {flags}"))).1;
        assert!(error.starts_with(&format!("error: {start}")), "{error}");
        assert_has(&error, &[part]);
    }
    lab.write("far.tcl", lab.read("traffic.tcl").replace("(2)", "(40)"));
    let error = ends_with(2, &mut lab.mpaodv("compare --traffic far.tcl")).1;
    assert_has(&error, &["node 40", "set nodes (--nodes)"]);
}
