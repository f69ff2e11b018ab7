//! The oracle, in ns-3.

use serde_json::json;

use crate::lab::{Lab, TINY, assert_has, ends_with};
use crate::ledger::{MS, counts, flow, line, simulate};
use crate::{count, sum};

#[test]
fn it_sends_nothing_but_data_and_names_the_packets_that_have_no_path() {
    let flows = [flow(3, 10, 250 * MS, 512), flow(4, 5, 250 * MS, 512)];
    let places = [0.0, 100.0, 200.0, 400.0, 900.0];
    let run = simulate(&line("oracle", &places, &flows, 6000));
    let keys = ["sent", "delivered", "data_transmissions", "control_packets"];
    assert_eq!(counts(&run, keys), [15, 10, 20, 0]);
    assert_eq!(run["dropped"], json!({ "routing_no_path": 5 }));
    // Not even ARP has sent a frame.
    assert_eq!(run["measures"]["air_frames"], 20.0);
}

#[test]
fn it_turns_from_a_relay_whose_battery_is_empty() {
    let flows = [flow(3, 400, 20 * MS, 512)];
    let mut network = line("oracle", &[0.0, 200.0, 210.0, 400.0], &flows, 11_000);
    network["batteries_j"] = json!([1000, 4, 1000, 1000]);
    let run = simulate(&network);
    let death_s = run["measures"]["first_death_s"].as_f64().unwrap();
    assert!((3.0..9.0).contains(&death_s), "{run}");
    // Only a packet that was on its way to the relay can be lost.
    assert!(count(&run, "delivered") >= 399, "{run}");
    assert_eq!(count(&run, "delivered") + sum(&run["dropped"]), 400);
}

#[test]
fn tcp_waits_for_a_path_and_outlasts_its_loss() {
    let mut tcp = flow(2, 1, 12_000 * MS, 512);
    tcp["tcp_window"] = 4.into();
    let mut network = line("oracle", &[0.0, 0.0, 400.0], &[tcp], 15_000);
    // The relay is there from 3 to 5 s, and again from 7 s.
    let ways = [
        (0, 9e3),
        (2900, 9e3),
        (3000, 200.0),
        (5000, 200.0),
        (5100, 9e3),
        (6900, 9e3),
        (7000, 200.0),
    ];
    let waypoints = ways.map(|(ms, x)| json!({ "time_ns": ms * MS, "x": x, "y": 0 }));
    network["tracks"][1] = json!({ "waypoints": waypoints });
    let run = simulate(&network);
    assert!(count(&run["dropped"], "routing_no_path") > 0, "{run}");
    // Two seconds hold under 500 segments of two hops.
    assert!(count(&run, "delivered") > 500, "{run}");
    assert_eq!(count(&run, "unaccounted"), 0);
}

#[test]
fn a_study_shows_it_as_the_limit_and_never_takes_it_for_the_baseline() {
    let lab = Lab::new(&TINY.replace("\"aodv\"", "\"aodv\", \"oracle\""));
    let table = lab.run("study study.toml --out out").0;
    assert_has(&table, &["\nminus aodv\n", "\nminus oracle (limit)\n"]);
    let page = lab.read("out/report.html");
    assert_has(&page, &["mp-aodv against aodv", "How far from the limit"]);
    assert!(!page.contains("oracle against"));
    let notes = lab.run("replay out --protocols oracle,aodv").1;
    assert!(!notes.contains("differently"), "{notes}");
    assert_has(&lab.read("replay.html"), &["oracle"]);

    let alone = lab
        .run("compare --protocols oracle --nodes 3 --time 16 --runs 1")
        .0;
    assert!(
        alone.contains("oracle (limit)") && !alone.contains("minus"),
        "{alone}"
    );
    let ideal = ends_with(
        2,
        &mut lab.mpaodv("study study.toml --links ideal --dry-run"),
    )
    .1;
    assert_has(&ideal, &["oracle needs ns-3"]);
}
