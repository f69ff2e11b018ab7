use serde_json::json;

use super::*;
use crate::simulation::{Routing, Simulation};

pub(super) fn scenario(settings: Value) -> Result<Scenario, String> {
    let mut scenario: Scenario = serde_json::from_value(settings).map_err(|e| e.to_string())?;
    scenario.check().map_err(|error| error.to_string())?;
    Ok(scenario)
}

/// A run, which must be the same when the scenario has been stored and read back.
pub(super) fn drawn(settings: Value, run: u32) -> Simulation {
    let first = scenario(settings).unwrap();
    let [simulation, again] = [&first, &scenario(written(&first)).unwrap()].map(|scenario| {
        let routing = Routing {
            protocol: String::new(),
            attributes: Vec::new(),
        };
        scenario.draw(run, routing, String::new()).unwrap()
    });
    assert_eq!(json!(simulation), json!(again));
    simulation
}

/// Each case is some settings, and two parts of the error that they get.
#[track_caller]
pub(super) fn assert_refused<const N: usize>(cases: [(Value, [&str; 2]); N]) {
    for (settings, parts) in cases {
        let error = scenario(settings).map(|_| ()).expect_err(parts[0]);
        assert!(parts.iter().all(|part| error.contains(part)), "{error}");
    }
}

pub(super) fn written(scenario: &Scenario) -> Value {
    serde_json::to_value(scenario).unwrap()
}

#[test]
fn text_numbers_and_lists_mean_the_same() {
    for (key, forms, expected) in [
        (
            "area_m",
            json!(["1500x300", "1500 x 300 m", [1500, 300.0], ["1500m", "300"]]),
            json!([1500.0, 300.0]),
        ),
        (
            "speed_m_s",
            json!([5, "5", "5-5 m/s", [5, 5], "50e-1"]),
            json!([5.0, 5.0]),
        ),
        ("time_s", json!([90, "90", " 90 s", 9e1]), json!(90.0)),
        ("nodes", json!([40, "40", 40.0]), json!(40)),
        ("rts_cts", json!([true, "true"]), json!(true)),
        ("battery_j", json!(["none"]), Value::Null),
    ] {
        for form in forms.as_array().unwrap() {
            assert_eq!(
                written(&scenario(json!({ key: form })).unwrap())[key],
                expected,
                "{form}"
            );
        }
    }
}

#[test]
fn a_refusal_names_the_setting_and_the_cause() {
    for (settings, parts) in [
        (json!({ "pause": 3 }), ["\"pause\"", "pause_s"]),
        (
            json!({ "time_s": "2 min" }),
            ["time_s", "must be s, not min"],
        ),
        (
            json!({ "time_s": "200ms" }),
            ["time_s", "must be s, not ms"],
        ),
        (
            json!({ "range_m": "1 km" }),
            ["range_m", "must be m, not km"],
        ),
        (
            json!({ "speed_m_s": "0-5 km/h" }),
            ["speed_m_s", "must be m/s, not km/h"],
        ),
        (
            json!({ "speed_m_s": "0,5-2" }),
            ["speed_m_s", "decimal point"],
        ),
        (
            json!({ "packets_per_s": "2,5" }),
            ["packets_per_s", "decimal point"],
        ),
        (json!({ "speed_m_s": [0, 5, 2] }), ["speed_m_s", "or two"]),
        (json!({ "nodes": 2.5 }), ["nodes", "whole"]),
        (json!({ "nodes": -2 }), ["nodes", "whole"]),
        (json!({ "rts_cts": "on" }), ["rts_cts", "true, false"]),
        (
            json!({ "mobility": "rwp" }),
            ["mobility", "steady-waypoint"],
        ),
        (
            json!({ "mobility": "steady-waypoint", "speed_m_s": "0-5" }),
            ["least speed is 0", "0.01"],
        ),
        (json!({ "data_rate_mb_s": 54 }), ["data_rate_mb_s", "5.5"]),
        (
            json!({ "data_rate_mb_s": 11, "range_m": 700 }),
            ["range is 700", "600"],
        ),
        (
            json!({ "battery_j": "9-5" }),
            ["greatest battery is 5", "9 to"],
        ),
        (
            json!({ "mac_queue_packets": 0 }),
            ["MAC queue is 0", "1 to"],
        ),
        (json!({ "warmup_s": 60 }), ["warm-up is 60", "to 54"]),
        (
            json!({ "mobility": "walk", "turn_interval_s": 0.01, "time_s": 1e5 }),
            ["turns", "20000000"],
        ),
        (
            json!({ "activity_file": "a.tcl" }),
            ["activity_file", "movement_file"],
        ),
        (
            json!({ "links": "ideal", "flow_type": "tcp" }),
            ["TCP", "ideal"],
        ),
        (
            json!({ "links": "ideal", "battery_j": 9 }),
            ["battery_j", "ideal"],
        ),
        (
            json!({ "links": "ideal", "mac_queue_packets": 9 }),
            ["mac_queue_packets", "ideal"],
        ),
    ] {
        let error = scenario(settings).unwrap_err();
        assert!(parts.iter().all(|part| error.contains(part)), "{error}");
    }
}

#[test]
fn a_name_gives_only_what_is_not_set_whichever_comes_first() {
    for settings in [
        [("name", "busy"), ("nodes", "30")],
        [("nodes", "30"), ("name", "busy")],
    ] {
        let mut scenario = Scenario::default();
        for (key, value) in settings {
            scenario.set(key, value).unwrap();
        }
        assert_eq!((scenario.nodes, scenario.flows), (30, 20));
    }
}

#[test]
fn a_scenario_reads_back_from_what_it_writes() {
    let first =
        scenario(json!({ "name": "fast", "battery_j": "0.1-3", "mobility": "walk" })).unwrap();
    assert_eq!(
        written(&scenario(written(&first)).unwrap()),
        written(&first)
    );
}

#[test]
fn the_heading_and_the_warnings_tell_what_was_changed() {
    assert!(scenario(json!({})).unwrap().warnings().is_empty());
    let settings =
        json!({ "speed_m_s": "0-5", "pause_s": 100, "turn_interval_s": 3, "links": "ideal" });
    let scenario = scenario(settings).unwrap();
    insta::assert_snapshot!(format!("{scenario}\n{}", scenario.warnings().join("\n")), @r"
    quick: 30 nodes in 900 x 300 m at 0-5 m/s, range 250 m, 6 flows of 4 packets/s, 60 s, pause_s 100, on ideal links in place of ns-3
    the least speed is 0, so random waypoint slows down for as long as it runs and results depend on time_s
    turn_interval_s has no effect in this scenario
    ");
}

#[test]
fn the_manual_lists_every_key_with_its_flag() {
    let manual = include_str!("../../../docs/scenarios.md");
    for Key { name, flag, .. } in KEYS {
        assert!(
            manual.contains(&format!("| `{name}` | `--{flag}` |")),
            "{name}"
        );
    }
}
