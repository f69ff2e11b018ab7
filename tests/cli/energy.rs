//! What radios draw, and runs in which nobody dies.

use serde_json::json;

use crate::lab::{Lab, assert_has, column};
use crate::ledger::{MS, flow, line, simulate};

#[test]
fn a_radio_draws_what_is_set_for_each_state() {
    let joules = |powered: usize, [sending, receiving, idle]: [f64; 3]| {
        let mut pair = line(
            "oracle",
            &[0.0, 100.0],
            &[flow(1, 100, 50 * MS, 512)],
            10_000,
        );
        pair["batteries_j"] = json!([null, null]);
        pair["batteries_j"][powered] = 100.into();
        pair["power_draw"] =
            json!({ "sending_w": sending, "receiving_w": receiving, "idle_w": idle });
        simulate(&pair)["measures"]["energy_used_j"]
            .as_f64()
            .unwrap()
    };
    // A frame has a preamble of 192 us, and 576 bytes at 2 Mb/s. ns-3 is receiving only after the preamble.
    for (used, due) in [
        (joules(0, [2.0, 2.0, 2.0]), 20.0),
        (joules(0, [1.0, 0.0, 0.0]), 100.0 * 2496e-6),
        (joules(1, [0.0, 1.0, 0.0]), 100.0 * 2304e-6),
    ] {
        assert!((used - due).abs() < 0.01 * due, "{used} J, not {due}");
    }
}

#[test]
fn a_run_without_a_death_counts_whole_and_the_report_shows_the_living() {
    let lab = Lab::new(
        "protocols = ['aodv']\nruns = 1\n[scenario]\nnodes = 3\nmobility = 'line'\ntime_s = 20\n\
         sinks = 0\nmains_nodes = 0\ndraw_sending_w = 1\ndraw_receiving_w = 1\ndraw_idle_w = 1\n\
         [sweep]\nbattery_j = [12, 99]\n",
    );
    let table = lab.run("study study.toml --out out").0;
    assert_has(&table, &["is then a lower bound (at battery_j = 99)"]);
    let rows = lab.csv("out/runs.csv");
    let seconds = column(&rows, "first_death_s").into_iter();
    let seconds: Vec<_> = seconds
        .map(|text| text.parse::<f64>().unwrap().round())
        .collect();
    assert_eq!(seconds, [12.0, 20.0]);
    assert_eq!(column(&rows, "any_death_percent"), ["100", "0"]);
    assert_eq!(column(&rows, "nodes_alive_at_end"), ["0", "2"]);
    assert_has(
        &lab.read("out/report-files/point-1-alive.svg"),
        &["Nodes alive"],
    );
}
