use serde_json::{Value, json};

use super::super::tests::{assert_refused, drawn, scenario, written};
use crate::movement::{Reach, position};
use crate::simulation::{Place, Simulation};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures");

fn places(simulation: &Simulation, time_ns: i64) -> Vec<Place> {
    let tracks = simulation.tracks.iter();
    tracks.map(|track| position(track, time_ns)).collect()
}

#[test]
fn areas_and_places_are_text_or_lists() {
    for (key, forms, due) in [
        (
            "area_m",
            json!(["90x80x30", "90 x 80 x 30 m", [90, 80, 30]]),
            json!([90.0, 80.0, 30.0]),
        ),
        (
            "area_m",
            json!(["90x90x0", 90, "90 m"]),
            json!([90.0, 90.0]),
        ),
        (
            "fixed_nodes_m",
            json!(["5x-6.5", [5, -6.5], [[5, -6.5, 0]]]),
            json!("5x-6.5"),
        ),
        (
            "fixed_nodes_m",
            json!([
                "0x1,2x3x4",
                "0 x 1 m; 2x3x4",
                [[0, 1], [2, 3, 4]],
                ["0x1", "2x3x4"]
            ]),
            json!("0x1, 2x3x4"),
        ),
    ] {
        for form in forms.as_array().unwrap().iter().chain([&due]) {
            let found = written(&scenario(json!({ key: form })).unwrap());
            assert_eq!(found[key], due, "{form}");
        }
    }
}

#[test]
fn bad_areas_and_places_are_refused_by_name() {
    let file = format!("{FIXTURES}/setdest.tcl");
    assert_refused([
        (json!({ "area_m": "1x2x3x4" }), ["area_m", "three"]),
        (json!({ "area_m": "100,200" }), ["area_m", "'x'"]),
        (
            json!({ "area_m": "90x90x1,5" }),
            ["area_m", "decimal point"],
        ),
        (
            json!({ "area_m": "90x90x-5" }),
            ["third side is -5", "1 to"],
        ),
        (
            json!({ "fixed_nodes_m": "500,500" }),
            ["fixed_nodes_m", "0x0, "],
        ),
        (
            json!({ "fixed_nodes_m": "1,5x2" }),
            ["fixed_nodes_m", "decimal point"],
        ),
        (json!({ "fixed_nodes_m": [] }), ["fixed_nodes_m", "0x0, "]),
        (
            json!({ "fixed_nodes_m": "1x2 km" }),
            ["fixed_nodes_m", "not km"],
        ),
        (
            json!({ "fixed_nodes_m": "1xNaN" }),
            ["coordinate is NaN", "must be"],
        ),
        (
            json!({ "fixed_nodes_m": "1x2", "nodes": 0 }),
            ["nodes is 0", "1 to 4999"],
        ),
        (
            json!({ "mobility": "grid", "grid_columns": 0 }),
            ["columns is 0", "1 to"],
        ),
        (
            json!({ "mobility": "line", "area_m": "90x90x90" }),
            ["area_m", "a line"],
        ),
        (
            json!({ "movement_file": file, "area_m": "90x90x90" }),
            ["area_m", "movement_file"],
        ),
        (
            json!({ "movement_file": file, "mobility": "grid" }),
            ["mobility", "movement_file"],
        ),
    ]);
}

#[test]
fn fixed_nodes_come_last_and_leave_the_others_as_they_were() {
    let plain = drawn(json!({ "battery_j": "5-9" }), 1);
    let more = drawn(
        json!({ "battery_j": "5-9", "fixed_nodes_m": "1x2, 3x4x5" }),
        1,
    );
    assert_eq!(more.tracks[..30], plain.tracks);
    assert_eq!(more.batteries_j[..30], plain.batteries_j);
    assert_eq!((more.presence.len(), more.batteries_j.len()), (32, 32));
    for time_ns in [0, more.end_ns] {
        assert_eq!(
            places(&more, time_ns)[30..],
            [[1.0, 2.0, 0.0], [3.0, 4.0, 5.0]]
        );
    }
    let alone = drawn(json!({ "nodes": 0, "fixed_nodes_m": "1x2, 3x4" }), 1);
    assert_eq!((alone.tracks.len(), alone.flows.len()), (2, 2));
}

#[test]
fn a_fixed_node_beside_a_trace_is_always_there_and_far_from_absent_vehicles() {
    // The second place is where an absent vehicle would otherwise wait.
    let settings = json!({
        "movement_file": format!("{FIXTURES}/sumo-mobility.tcl"),
        "activity_file": format!("{FIXTURES}/sumo-activity.tcl"),
        "fixed_nodes_m": "50x5, 2600x0", "start_s": 0, "drain_s": 0, "time_s": 9,
    });
    let simulation = drawn(settings, 1);
    assert_eq!(simulation.presence[3].until_ns, i64::MAX);
    let reach = Reach::new(&simulation.tracks, 550.0);
    let joined = |time_ns, a, b| reach.path_exists(time_ns, a, b, |_| true);
    assert!(joined(0, 0, 2));
    for [a, b] in [[0, 2], [0, 3], [1, 2], [1, 3]] {
        assert!(!joined(simulation.end_ns, a, b));
    }
}

#[test]
fn grids_and_lines_fill_row_by_row() {
    let at = |mobility, columns: Value| {
        let settings =
            json!({ "nodes": 5, "mobility": mobility, "spacing_m": 10, "grid_columns": columns });
        let places = places(&drawn(settings, 1), 1 << 35).into_iter();
        places
            .map(|[x, y, _]| (x as u32, y as u32))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        at("grid", Value::Null),
        [(0, 0), (10, 0), (20, 0), (0, 10), (10, 10)]
    );
    assert_eq!(
        at("grid", json!(2)),
        [(0, 0), (10, 0), (0, 10), (10, 10), (0, 20)]
    );
    assert_eq!(
        at("line", Value::Null),
        [(0, 0), (10, 0), (20, 0), (30, 0), (40, 0)]
    );
}

#[test]
fn the_heading_tells_of_heights_grids_and_fixed_nodes() {
    let told = |settings| {
        let scenario = scenario(settings).unwrap();
        [vec![scenario.to_string()], scenario.warnings()]
            .concat()
            .join("\n")
    };
    let many: Vec<_> = (0..20).map(|i| [100 * i, 5]).collect();
    let all = [
        json!({ "area_m": "900x900x300", "mobility": "gauss-markov", "pitch_deviation_deg": 5 }),
        json!({ "mobility": "grid", "fixed_nodes_m": "1x2", "area_m": 500 }),
        json!({ "mobility": "line", "spacing_m": 300, "fixed_nodes_m": many }),
        json!({ "nodes": 0, "fixed_nodes_m": "0x0, 1x1, 2x2" }),
    ];
    insta::assert_snapshot!(all.map(told).join("\n"), @r"
    quick: 30 nodes in 900 x 900 x 300 m at 1-20 m/s (gauss-markov), range 250 m, 6 flows of 4 packets/s, 60 s, pitch_deviation_deg 5
    quick: 30 nodes in a grid of 6 columns, 200 m apart, and 1 fixed at 1x2, range 250 m, 6 flows of 4 packets/s, 60 s
    area_m has no effect in this scenario
    quick: 30 nodes in a line, 300 m apart, and 20 fixed at 0x5, 100x5, 200x5, 300x5 and 16 more, range 250 m, 6 flows of 4 packets/s, 60 s
    spacing_m is no less than range_m, so neighbours cannot rely on hearing each other
    quick: 3 nodes fixed at 0x0, 1x1, 2x2, range 250 m, 6 flows of 4 packets/s, 60 s
    ");
}
