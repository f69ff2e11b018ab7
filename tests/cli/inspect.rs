//! `mpaodv inspect`.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::json;

use super::{json, mpaodv, stdout};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

fn inspect(arguments: &str) -> Command {
    let mut command = mpaodv(&format!("inspect {arguments}"));
    command.current_dir(FIXTURES);
    command
}

#[test]
fn each_kind_of_file_is_summed_up() {
    let both = "sumo-mobility.tcl --activity sumo-activity.tcl";
    let cases = [
        ("setdest.tcl", json!(["movement", "setdest", 3, 26.1, 0])),
        (
            "bonnmotion.movements",
            json!(["movement", "bonnmotion", 3, 30.0, 0]),
        ),
        (both, json!(["movement", "sumo", 2, 4.0, 0])),
        ("sumo-activity.tcl", json!(["activity", "sumo", 2, 4.0, 0])),
        ("traffic.tcl", json!(["traffic", "ns-2", 3, 7.75, 2])),
    ];
    for (arguments, due) in cases {
        let report = json(inspect(arguments).arg("--json"));
        let keys = ["kind", "format", "nodes", "duration_s", "flows"];
        assert_eq!(json!(keys.map(|key| &report[key])), due);
        // The traffic has a TCP flow.
        let warnings = usize::from(report["kind"] == "traffic");
        assert_eq!(report["warnings"].as_array().unwrap().len(), warnings);
    }
}

#[test]
fn json_gives_the_details() {
    assert_eq!(
        json(&mut inspect("setdest.tcl --json"))["movement"],
        json!({"first_id": 0, "x_m": [10.0, 400.0], "y_m": [20.0, 270.0],
            "first_move_s": 2.0, "distance_m": 300.0})
    );
    assert_eq!(
        json(&mut inspect("traffic.tcl --json"))["traffic"],
        json!([
            {"source": 0, "destination": 2, "start_s": 2.5, "stop_s": null, "type": "cbr",
                "bytes": 512, "interval_s": 0.25, "jitter": true, "max_packets": 10000},
            {"source": 2, "destination": 1, "start_s": 7.75, "stop_s": null, "type": "tcp",
                "bytes": 512, "window": 32},
        ])
    );
}

#[test]
fn text_gives_the_details_and_the_warnings() {
    let text = stdout(&mut inspect("sumo-mobility.tcl")) + &stdout(&mut inspect("traffic.tcl"));
    insta::assert_snapshot!(text, @r"
    kind      movement (sumo)
    nodes     2
    duration  3.000 s
    flows     0
    area      x -1.6 to 100.0 m, y 1.6 to 12.6 m
    moves     from 1.000 s, 17.5 m in all
    warning   this looks like SUMO's output; without its activity file, vehicles that have not entered or have left stand parked and relay packets
    kind      traffic (ns-2)
    nodes     3
    duration  7.750 s
    flows     2
    flow      0 to 2 from 2.500 s: CBR, 512 bytes every 0.25 s on average, at most 10000 packets
    flow      2 to 1 from 7.750 s: TCP, segments of 512 bytes, window 32
    warning   line 15: the kind of TCP is ignored (a plain Agent/TCP is Tahoe): every TCP flow uses ns-3's, with SACK, delayed ACKs and an initial window of 10 segments
    ");
}

#[test]
fn how_and_where_a_file_was_saved_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mes scénarios.txt");
    for name in ["setdest.tcl", "bonnmotion.movements", "traffic.tcl"] {
        let original = Path::new(FIXTURES).join(name);
        let text = fs::read_to_string(&original).unwrap();
        let text = format!("\u{feff}{}", text.trim_end().replace('\n', "\t\r\n"));
        let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        fs::write(&path, bytes).unwrap();
        let report = |path| json(inspect("--json").arg(path));
        assert_eq!(report(&path), report(&original));
    }
}

#[test]
fn a_bad_file_gets_one_line_and_status_2() {
    let cases = [
        ("absent.tcl", "error: absent.tcl: cannot be read: "),
        (".", "error: .: cannot be read: "),
        (
            "traffic.tcl --activity sumo-activity.tcl",
            "error: traffic.tcl:2: this file holds traffic, not movement",
        ),
    ];
    for (arguments, due) in cases {
        let output = inspect(arguments).output().unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(error.starts_with(due), "{error}");
        assert_eq!((error.lines().count(), output.status.code()), (1, Some(2)));
        assert!(output.stdout.is_empty());
    }
}
