//! Nodes that fail or misbehave, under every protocol.

use serde_json::{Value, json};

use crate::lab::{Lab, assert_has, column};
use crate::ledger::{MS, counts, flow, line, simulate};
use crate::{count, sum};

/// Those that find routes by requests.
fn reactive() -> impl Iterator<Item = &'static str> {
    let ours = mpaodv::registry::protocols().iter();
    ours.map(|protocol| protocol.info.name).chain(["ns3-aodv"])
}

/// 200 packets from 2 s to 22 s, from the first of some nodes on a line to the second.
fn run(protocol: &str, places: &[f64], faults: Value) -> Value {
    let mut network = line(protocol, places, &[flow(1, 200, 100 * MS, 64)], 25_000);
    network["faults"] = faults;
    // Without batteries, a protocol that routes by them gives a warning.
    network["batteries_j"] = vec![1000; places.len()].into();
    simulate(&network)
}

#[test]
fn a_selfish_relay_routes_as_usual_and_drops_its_share() {
    for protocol in reactive().chain(["oracle"]) {
        let with = |share| {
            run(
                protocol,
                &[0.0, 400.0, 200.0],
                json!({ "selfish": [0, 1, 2], "selfish_share": share }),
            )
        };
        let (all, some) = (with(1.0), with(0.25));
        assert_eq!(all["dropped"], json!({ "selfish_node": 200 }), "{protocol}");
        assert!(all["discoveries"].as_u64() <= Some(1), "{all}");
        // Three standard deviations are 18 packets.
        let dropped = count(&some["dropped"], "selfish_node");
        assert!((32..=68).contains(&dropped), "{some}");
        assert_eq!(count(&some, "delivered"), 200 - dropped, "{some}");
    }
}

#[test]
fn a_black_hole_draws_data_away_from_a_route_that_works() {
    // Node 4 hears the source alone, so a node that only drops would get no data there.
    let places = [0.0, 600.0, 200.0, 400.0, -200.0];
    for protocol in reactive() {
        let honest = run(
            protocol,
            &places,
            json!({ "selfish": [4], "selfish_share": 1 }),
        );
        assert_eq!(count(&honest, "delivered"), 200, "{honest}");
        assert_eq!(honest["measures"]["dropped_selfish_node"], 0.0);
        let attacked = run(protocol, &places, json!({ "black_holes": [4] }));
        assert_eq!(
            attacked["dropped"],
            json!({ "black_hole": 200 }),
            "{protocol}"
        );
    }
    let limit = run("oracle", &places, json!({ "black_holes": [4] }));
    assert_eq!(count(&limit, "delivered"), 200);
}

#[test]
fn a_black_hole_still_sends_and_receives_its_own_data() {
    for protocol in reactive() {
        let ends = run(
            protocol,
            &[0.0, 400.0, 200.0],
            json!({ "black_holes": [0, 1] }),
        );
        assert_eq!(count(&ends, "delivered"), 200, "{ends}");
    }
}

#[test]
fn the_oracle_goes_round_a_node_that_drops_or_is_off() {
    let places = [0.0, 400.0, 200.0, 140.0, 280.0];
    for faults in [
        json!({ "black_holes": [2] }),
        json!({ "selfish": [2], "selfish_share": 0.1 }),
        json!({ "switched_off": [2], "outage_ns": [5050 * MS, 9050 * MS] }),
    ] {
        assert_eq!(count(&run("oracle", &places, faults), "delivered"), 200);
    }
}

#[test]
fn a_node_that_is_off_is_silent_and_then_takes_part_again() {
    let outage = |node| json!({ "switched_off": [node], "outage_ns": [5050 * MS, 9050 * MS] });
    for protocol in reactive().chain(["oracle"]) {
        for node in [0, 2] {
            let run = run(protocol, &[0.0, 400.0, 200.0], outage(node));
            assert_eq!(
                counts(&run, ["sent", "reachable", "unaccounted"]),
                [200, 160, 0],
                "{run}"
            );
            // A search that began in the outage may not be repeated until some seconds after it.
            assert!(count(&run, "delivered_reachable") >= 100, "{run}");
            assert_eq!(
                count(&run, "delivered") + sum(&run["dropped"]),
                200,
                "{run}"
            );
            let lost_off = run["measures"]["dropped_node_off"].as_f64().unwrap();
            assert_eq!(lost_off > 0.0, node == 0, "{run}");
        }
    }
}

#[test]
fn radios_of_every_kind_go_off_and_on_in_the_midst_of_traffic() {
    let lab = Lab::new(
        "protocols = ['aodv', 'ns3-aodv']\nruns = 1\n[scenario]\nnodes = 8\narea_m = '500x100'\n\
         time_s = 16\nflows = 3\npackets_per_s = 100\nstart_s = 1\noutage_count = 5\n\
         battery_j = '5-20'\n[sweep]\nstandard = ['b', 'p', 'n']\nrts_cts = [false, true]\n",
    );
    lab.run("study study.toml --out out");
    let rows = lab.csv("out/runs.csv");
    let ours: Vec<_> = rows
        .into_iter()
        .filter(|row| row["protocol"] == "aodv")
        .collect();
    assert_eq!(column(&ours, "unaccounted_packets"), ["0"; 6]);
}

#[test]
fn a_proactive_protocol_loses_what_it_sends_through_a_black_hole() {
    let flags = "--mobility line --nodes 3 --pairs 0-2 --black-hole-nodes 1 --start 20 --time 30";
    let table = Lab::new("")
        .run(&format!(
            "compare --protocols ns3-olsr,ns3-dsdv --runs 1 {flags}"
        ))
        .0;
    let words = Vec::from_iter(table.split_whitespace()).join(" ");
    assert_has(
        &words,
        &["black_hole_nodes 1", "sent 20 20", "black_hole 20 20"],
    );
}
