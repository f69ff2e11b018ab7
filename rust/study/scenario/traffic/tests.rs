use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::super::tests::{assert_refused, drawn, scenario, written};
use crate::departures::Departures;
use crate::simulation::FlowSpec;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures");

fn ends(settings: Value, run: u32) -> Vec<(u32, u32)> {
    let flows = drawn(settings, run).flows.into_iter();
    flows.map(|flow| (flow.source, flow.destination)).collect()
}

fn with(mut settings: Value, more: Value) -> Value {
    for (key, value) in more.as_object().unwrap() {
        settings[key] = value.clone();
    }
    settings
}

/// Vehicle 0 is there until 3 s, and vehicle 1 from 2 to 4 s.
fn road(more: Value) -> Value {
    let road = json!({
        "movement_file": format!("{FIXTURES}/sumo-mobility.tcl"),
        "activity_file": format!("{FIXTURES}/sumo-activity.tcl"),
        "fixed_nodes_m": "50x5", "start_s": 1, "drain_s": 0, "time_s": 9,
    });
    with(road, more)
}

#[test]
fn every_source_reports_to_its_nearest_sink() {
    let line = |more| with(json!({ "nodes": 5, "mobility": "line" }), more);
    assert_eq!(
        ends(line(json!({ "sinks": 2 })), 1),
        [(0, 2), (1, 2), (3, 2), (4, 2)]
    );
    let both = json!({ "fixed_nodes_m": "900x0, 0x0x50", "sinks": "fixed" });
    let all = [(0, 6), (1, 6), (2, 6), (3, 5), (4, 5)];
    assert_eq!(ends(line(both.clone()), 1), all);
    assert_eq!(
        ends(line(with(both.clone(), json!({ "sources": "2-3, 5" }))), 1),
        all[2..4]
    );

    let some = |flows, run| ends(line(with(both.clone(), json!({ "flows": flows }))), run);
    assert!(some(2, 1).iter().all(|pair| some(3, 1).contains(pair)));
    let seen: BTreeSet<_> = (1..20).flat_map(|run| some(2, run)).collect();
    assert_eq!(seen, all.into());
}

#[test]
fn a_vehicle_reports_to_the_roadside_while_it_is_present() {
    let flows = drawn(road(json!({ "sinks": "fixed" })), 1).flows;
    let seconds = |f: &FlowSpec| [f.start_ns, f.stop_ns].map(|ns| ns / 1_000_000_000);
    let found: Vec<_> = flows.iter().map(|f| (f.destination, seconds(f))).collect();
    assert_eq!(found, [(2, [1, 3]), (2, [3, 4])]);
    let late = scenario(road(json!({ "sinks": "fixed", "start_s": 2.5 }))).unwrap();
    assert!(
        late.warnings()
            .concat()
            .contains("there are 1 flows, not 2")
    );
}

#[test]
fn sources_alone_send_to_any_other_node() {
    let pairs = ends(json!({ "nodes": 4, "sources": [1, 3] }), 1);
    let due = [(1, 0), (1, 2), (1, 3), (3, 0), (3, 1), (3, 2)];
    assert_eq!(BTreeSet::from_iter(pairs), due.into());
}

#[test]
fn listed_pairs_are_the_flows_in_their_order() {
    for pairs in [
        json!("7-3,0 to 5"),
        json!("7->3; 0>5"),
        json!([[7, 3], "0-5"]),
    ] {
        let settings = json!({ "pairs": pairs });
        assert_eq!(ends(settings.clone(), 1), [(7, 3), (0, 5)]);
        let scenario = scenario(settings).unwrap();
        assert_eq!(written(&scenario)["pairs"], "7 to 3, 0 to 5");
        assert!(scenario.warnings().is_empty());
    }
    let script = json!({ "movement_file": format!("{FIXTURES}/script.tcl"), "start_s": 1 });
    assert_eq!(ends(with(script, json!({ "pairs": [1, 0] })), 1), [(1, 0)]);
}

#[test]
fn ends_that_cannot_be_are_refused_by_name() {
    let file = format!("{FIXTURES}/traffic.tcl");
    assert_refused([
        (
            json!({ "pairs": "0-30" }),
            ["pairs names node 30", "0 to 29"],
        ),
        (json!({ "pairs": "3-3" }), ["pairs has 3 to 3", "itself"]),
        (json!({ "pairs": "0,5" }), ["pairs", "0-5, 3-7"]),
        (json!({ "pairs": [0, 5, 3, 7] }), ["pairs", "0-5, 3-7"]),
        (json!({ "pairs": [] }), ["pairs", "0-5, 3-7"]),
        (json!({ "pairs": "0-1", "flows": 2 }), ["flows", "pairs"]),
        (json!({ "pairs": "0-1", "sinks": 2 }), ["pairs", "sinks"]),
        (
            road(json!({ "pairs": "0-1" })),
            ["0 to 1", "not present together"],
        ),
        (json!({ "sinks": "all" }), ["sinks", "source"]),
        (json!({ "sinks": "fixed" }), ["sinks", "fixed_nodes_m"]),
        (
            json!({ "sinks": 0, "flows": 30 }),
            ["flows is 30", "1 to 29"],
        ),
        (
            json!({ "sources": 99 }),
            ["sources names node 99", "0 to 29"],
        ),
        (
            json!({ "sinks": 0, "traffic_file": file }),
            ["sinks", "traffic_file"],
        ),
        (
            json!({ "flow_type": "poisson", "traffic_file": file }),
            ["flow_type", "traffic_file"],
        ),
        (
            json!({ "flow_type": "on-off", "on_s": 0 }),
            ["on is 0", "0.01"],
        ),
    ]);
}

#[test]
fn the_type_of_flow_changes_only_when_packets_leave() {
    let flows = |kind, run| drawn(json!({ "flow_type": kind, "pairs": "0-1, 0-1" }), run).flows;
    let gaps = |flow: &FlowSpec| Vec::from_iter(Departures::of(flow).map(|t| t - flow.start_ns));
    for kind in ["poisson", "on-off"] {
        let [plain, other] = ["cbr", kind].map(|kind| drawn(json!({ "flow_type": kind }), 1));
        let span = |flow: &FlowSpec| (flow.source, flow.destination, flow.start_ns, flow.stop_ns);
        assert!(
            plain
                .flows
                .iter()
                .map(span)
                .eq(other.flows.iter().map(span))
        );
        assert_eq!(plain.tracks, other.tracks);
        let [first, second] = [1, 2].map(|run| flows(kind, run));
        let all = [&first[0], &first[1], &second[0]].map(|flow| gaps(flow)[..50].to_vec());
        assert_eq!(BTreeSet::from(all).len(), 3);
    }
}

#[test]
fn the_heading_tells_of_the_ends_and_the_type() {
    let all = [
        json!({ "flow_type": "poisson", "sinks": 0, "sources": "1-9" }),
        json!({ "flow_type": "on-off", "off_s": 3, "pairs": "0-1, 2-3" }),
    ];
    let told = all.map(|settings| scenario(settings).unwrap().to_string());
    insta::assert_snapshot!(told.join("\n"), @r"
    quick: 30 nodes in 900 x 300 m at 1-20 m/s, range 250 m, 9 Poisson flows of 4 packets/s from sources (1 to 9) to sinks (0), 60 s
    quick: 30 nodes in 900 x 300 m at 1-20 m/s, range 250 m, 2 on-off flows of 4 packets/s while on between pairs (0 to 1, 2 to 3), 60 s, off_s 3
    ");
}

#[test]
fn a_run_of_too_many_packets_is_refused_wherever_its_flows_come_from() {
    let long = |more| {
        with(
            json!({ "nodes": 2, "flows": 2, "packets_per_s": 1000, "time_s": 1e5 }),
            more,
        )
    };
    let tcp = json!({
        "flow_type": "tcp", "payload_bytes": 10, "data_rate_mb_s": 11, "time_s": 1e5,
        "nodes": 100, "flows": 50,
    });
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, more: &str| {
        let path = folder.path().join(name);
        let text = format!(
            "set u [new Agent/UDP]\n$ns_ attach-agent $node_(0) $u\n\
             set n [new Agent/Null]\n$ns_ attach-agent $node_(1) $n\n\
             set c [new Application/Traffic/CBR]\n$c set interval_ 0.001\n{more}\n\
             $c attach-agent $u\n$ns_ connect $u $n\n$ns_ at 0 \"$c start\"\n"
        );
        std::fs::write(&path, text).unwrap();
        json!({ "traffic_file": path, "time_s": 1005, "packet_limit": 999_999 })
    };
    assert_refused([
        (long(json!({})), ["199975000 packets", "78.0 GB"]),
        (
            long(json!({ "flow_type": "poisson" })),
            ["packet_limit", "150000000"],
        ),
        (
            with(tcp.clone(), json!({ "area_m": 3000 })),
            ["packets", "packet_limit"],
        ),
        (file("endless", ""), ["1000000 packets", "999999"]),
        (
            road(json!({ "sinks": "fixed", "packet_limit": 11 })),
            ["12 packets", "11"],
        ),
    ]);
    for fits in [
        long(json!({ "time_s": 75_000 })),
        long(json!({ "packet_limit": 2e8 })),
        long(json!({ "flow_type": "on-off" })),
        with(tcp, json!({ "area_m": 500 })),
        file("bounded", "$c set maxpkts_ 10000"),
        road(json!({ "sinks": "fixed", "packet_limit": 12 })),
    ] {
        scenario(fits).unwrap();
    }
}
