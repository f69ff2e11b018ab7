//! Each metric, on networks whose right answer is known.

use serde_json::{Value, json};

use crate::ledger::{MS, counts, flow, line, simulate};
use crate::{count, sum};

/// A protocol of ours on each engine, and ns-3's three.
const ALL: [&str; 5] = ["aodv", "ideal aodv", "ns3-aodv", "ns3-olsr", "ns3-dsdv"];
/// By then the proactive protocols have settled.
const SETTLED_MS: u64 = 50_000;

/// Still nodes on a line, with a sample each second. The flows begin 2 s after `warmup_ms`.
fn network(
    protocol: &str,
    places: &[f64],
    flows: &[Value],
    [warmup_ms, more_ms]: [u64; 2],
) -> Value {
    let name = protocol.trim_start_matches("ideal ");
    let mut network = line(name, places, flows, warmup_ms + more_ms);
    network["ideal_links"] = (name != protocol).into();
    network["sample_interval_ns"] = (1000 * MS).into();
    network["warmup_ns"] = (warmup_ms * MS).into();
    for flow in network["flows"].as_array_mut().unwrap() {
        for key in ["start_ns", "stop_ns"] {
            flow[key] = (count(flow, key) + warmup_ms * MS).into();
        }
    }
    network
}

/// A node that is at 200 m for a time, and else far away.
fn relay(y: f64, from_ms: u64, until_ms: u64) -> Value {
    let (from, until) = (from_ms * MS + 2, until_ms * MS);
    let points = [
        (0, 9e3),
        (from - 1, 9e3),
        (from, 200.0),
        (until - 1, 200.0),
        (until, 9e3),
    ];
    json!({ "waypoints": points.map(|(time_ns, x)| json!({ "time_ns": time_ns, "x": x, "y": y })) })
}

fn radio(data_rate_mb_s: f64, rts_cts: bool, queue_packets: u32, wait_ms: u64) -> Value {
    json!({
        "data_rate_mb_s": data_rate_mb_s, "rts_cts": rts_cts,
        "queue_packets": queue_packets, "queue_wait_ns": wait_ms * MS,
    })
}

fn measure(run: &Value, name: &str) -> f64 {
    let found = run["measures"][name].as_f64();
    found.unwrap_or_else(|| panic!("no {name} in {run}"))
}

#[track_caller]
fn assert_near(run: &Value, name: &str, expected: f64, tolerance: f64) {
    let found = measure(run, name);
    assert!(
        (found - expected).abs() <= tolerance,
        "{name} is {found}, not {expected}, in {run}"
    );
}

fn delays_ms(run: &Value) -> Vec<Option<f64>> {
    let delays = run["delays"].as_str().unwrap().split(',');
    delays
        .map(|us| Some(us.parse::<f64>().ok()? / 1e3))
        .collect()
}

#[test]
fn a_chain_gives_its_hops_and_its_offered_load_under_every_protocol() {
    let flows = [flow(3, 40, 250 * MS, 512), flow(1, 10, 700 * MS, 100)];
    for protocol in ALL {
        let run = simulate(&network(
            protocol,
            &[0.0, 200.0, 400.0, 600.0],
            &flows,
            [SETTLED_MS, 15_000],
        ));
        assert_eq!(
            counts(&run, ["sent", "delivered", "data_transmissions"]),
            [50, 50, 130],
            "{run}"
        );
        assert_near(&run, "hops_mean", 2.6, 1e-9);
        assert_near(&run, "one_hop_percent", 20.0, 0.0);
        assert_near(
            &run,
            "throughput_kb_s",
            (40.0 * 512.0 + 1000.0) * 8.0 / 1e4,
            1e-9,
        );
        assert_near(&run, "link_breaks", 0.0, 0.0);
        assert_eq!(
            count(&run, "control_bytes"),
            sum(&run["control_bytes_by_kind"])
        );
        for absent in [
            "recovery_mean_ms",
            "recovered_percent",
            "energy_used_j",
            "first_death_s",
        ] {
            assert!(run["measures"].get(absent).is_none(), "{absent}");
        }
        let ours = !protocol.starts_with("ns3");
        assert_eq!(run["measures"].get("routes_mean").is_some(), ours);
        assert_eq!(run["discoveries"].is_null(), !protocol.ends_with("aodv"));
    }
}

#[test]
fn on_ideal_links_a_hop_takes_a_millisecond_and_a_request_52_bytes() {
    let mut chain = network(
        "ideal aodv",
        &[0.0, 200.0, 400.0, 600.0],
        &[flow(3, 40, 1000 * MS, 512)],
        [0, 50_000],
    );
    chain["routing"]["attributes"] = json!([{ "name": "TtlStart", "value": "5" }]);
    let run = simulate(&chain);
    assert_near(&run, "delay_median_ms", 3.0, 0.0);
    assert_near(&run, "delay_p95_ms", 3.0, 0.0);
    // Request, reply and packet each cross three links, and each broadcast waits up to 10 ms.
    assert_near(&run, "first_packet_delay_ms", 24.0, 15.0);
    assert_near(
        &run,
        "first_packet_delay_ms",
        delays_ms(&run)[0].unwrap(),
        1e-3,
    );
    assert_eq!(counts(&run["control"], ["RREQ", "RREP"]), [3, 3]);
    assert_eq!(
        counts(&run["control_bytes_by_kind"], ["RREQ", "RREP"]),
        [3 * 52, 3 * 48]
    );
    assert_eq!(run["ideal_links"], true);
}

#[test]
fn proactive_protocols_control_packets_and_drops_are_counted() {
    let lone = |protocol| {
        simulate(&network(
            protocol,
            &[0.0, 900.0],
            &[flow(1, 20, 250 * MS, 512)],
            [0, 29_000],
        ))
    };
    // Each node sends a hello every 2 s, and an update every 15 s, from 0 on.
    let (olsr, dsdv) = (lone("ns3-olsr"), lone("ns3-dsdv"));
    assert_eq!(
        (&olsr["control"], &olsr["dropped"]),
        (&json!({ "HELLO": 30 }), &json!({ "ip_no_route": 20 }))
    );
    assert_eq!(
        (&dsdv["control"], &dsdv["dropped"]),
        (&json!({ "UPDATE": 4 }), &json!({ "dsdv_buffer": 20 }))
    );
    let chain = simulate(&network("ns3-olsr", &[0.0, 200.0, 400.0], &[], [0, 29_000]));
    assert!(count(&chain["control"], "TC") > 0);
}

#[test]
fn recovery_runs_from_the_first_packet_that_meets_a_break_to_the_next_arrival() {
    for protocol in ALL {
        let mut diamond = network(
            protocol,
            &[0.0, 0.0, 0.0, 400.0],
            &[flow(3, 400, 250 * MS, 512)],
            [SETTLED_MS, 110_000],
        );
        diamond["tracks"][1] = relay(0.0, 0, SETTLED_MS + 5100);
        diamond["tracks"][2] = relay(50.0, SETTLED_MS + 5000, 900_000);
        let run = simulate(&diamond);
        // Packet 13 leaves at 5.25 s.
        let since = (0..)
            .zip(&delays_ms(&run)[13..])
            .filter_map(|(i, ms)| Some(250.0 * f64::from(i) + (*ms)?))
            .reduce(f64::min);
        assert_near(&run, "link_breaks", 1.0, 0.0);
        assert_near(&run, "recovered_percent", 100.0, 0.0);
        assert_near(&run, "recovery_mean_ms", since.unwrap(), 1e-3);
        assert!(measure(&run, "recovery_median_ms") > measure(&run, "delay_median_ms"));
        assert_eq!(run["unaccounted"], 0, "{run}");
    }
}

#[test]
fn a_second_route_is_counted_and_postpones_the_cut() {
    for (protocol, routes) in [("mp-aodv", 2.0), ("ideal mp-aodv", 2.0), ("aodv", 1.0)] {
        let mut times_s = Vec::new();
        for [first, second] in [[1, 2], [2, 1]] {
            let mut diamond = network(
                protocol,
                &[0.0, 0.0, 0.0, 400.0],
                &[flow(3, 60, 250 * MS, 512)],
                [0, 20_000],
            );
            diamond["tracks"][first] = relay(-50.0, 0, 8100);
            diamond["tracks"][second] = relay(50.0, 0, 12_100);
            let run = simulate(&diamond);
            assert_near(&run, "routes_before_cut", routes, 0.0);
            assert_near(&run, "flows_cut_percent", 100.0, 0.0);
            let series =
                [1, 7, 11, 13].map(|second| run["series"]["routes"][second].as_f64().unwrap());
            assert_eq!(series, [0.0, routes, 1.0, 0.0], "{run}");
            let time_s = measure(&run, "time_to_cut_s");
            assert_eq!(
                run["series"]["routes_until_cut"][11],
                f64::from(time_s > 9.0)
            );
            // The last break leaves no path, and so nothing to recover.
            assert!(
                run["measures"]
                    .get("recovered_percent")
                    .is_none_or(|share| share == 100.0)
            );
            assert!(measure(&run, "links_declared_lost") > 0.0);
            times_s.push(time_s.round());
        }
        times_s.sort_by(f64::total_cmp);
        assert_eq!(
            times_s,
            [if routes > 1.0 { 10.0 } else { 6.0 }, 10.0],
            "{protocol}"
        );
    }
}

#[test]
fn a_flat_relay_carries_nothing_under_any_protocol() {
    // An idle radio draws 0.273 A at 3 V, and a busy one little more.
    const WATTS: f64 = 0.819;
    for protocol in ALL.into_iter().filter(|name| !name.starts_with("ideal")) {
        let mut chain = network(
            protocol,
            &[0.0, 200.0, 400.0],
            &[flow(2, 16, 1000 * MS, 512)],
            [SETTLED_MS, 20_000],
        );
        chain["batteries_j"] = json!([1000.0, 60.6 * WATTS, 1000.0]);
        let run = simulate(&chain);
        assert_eq!(
            counts(&run, ["sent", "reachable", "delivered"]),
            [16, 16, 9],
            "{run}"
        );
        assert_near(&run, "first_death_s", 60.55, 0.05);
        assert_near(&run, "energy_used_j", 50.6 * WATTS, 0.3);
        assert_near(
            &run,
            "energy_per_delivered_packet_j",
            50.6 * WATTS / 9.0,
            0.04,
        );
        assert_near(&run, "nodes_alive_at_end", 2.0, 0.0);
        assert_near(&run, "nodes_alive_mean", 50.55 / 20.0, 0.003);
        assert_near(&run, "link_breaks", 1.0, 0.0);
        let alive = run["series"]["nodes_alive"].as_array().unwrap();
        assert_eq!(
            (alive.len(), &alive[60], &alive[61]),
            (71, &json!(3.0), &json!(2.0))
        );
    }
}

#[test]
fn a_flat_node_sends_no_control_packets_and_its_data_is_lost_to_the_battery() {
    for protocol in ["aodv", "ns3-aodv", "ns3-olsr", "ns3-dsdv"] {
        let mut pair = network(
            protocol,
            &[0.0, 200.0],
            &[flow(1, 8, 250 * MS, 512)],
            [5000, 60_000],
        );
        pair["batteries_j"] = json!([1.0, 1.0]);
        let run = simulate(&pair);
        assert_eq!(
            counts(&run, ["control_packets", "data_transmissions"]),
            [0, 0]
        );
        assert_eq!(run["dropped"], json!({ "battery_empty": 8 }), "{run}");
    }
}

#[test]
fn a_queue_of_50_holds_50_and_nothing_waits_above_it() {
    let mut burst = flow(1, 200, 1, 512);
    (burst["start_ns"], burst["stop_ns"]) = ((3300 * MS).into(), (3300 * MS + 200).into());
    for protocol in ["aodv", "ns3-aodv"] {
        let mut pair = network(
            protocol,
            &[0.0, 200.0],
            &[flow(1, 2, 1000 * MS, 512), burst.clone()],
            [0, 6000],
        );
        assert_eq!(simulate(&pair)["dropped"].get("mac_queue_full"), None);
        pair["radio"] = radio(2.0, false, 50, 500);
        let run = simulate(&pair);
        assert_eq!(
            (count(&run, "delivered"), &run["dropped"]),
            (52, &json!({ "mac_queue_full": 150 }))
        );
        // A frame and its acknowledgement take about 3.1 ms.
        pair["radio"] = radio(2.0, false, 50, 31);
        let run = simulate(&pair);
        assert!(
            (39..=41).contains(&count(&run["dropped"], "mac_expired")),
            "{run}"
        );
    }
}

#[test]
fn a_frame_takes_the_time_that_its_rate_and_rts_cts_give_up_to_the_greatest_range() {
    for (rate, rts_cts, range_m) in [
        (1.0, false, 1000.0),
        (2.0, false, 1000.0),
        (2.0, true, 1000.0),
        (5.5, false, 600.0),
        (11.0, false, 600.0),
    ] {
        let mut pair = network(
            "aodv",
            &[0.0, 0.999 * range_m],
            &[flow(1, 21, 250 * MS, 512)],
            [0, 9000],
        );
        (pair["radio"], pair["range_m"]) = (radio(rate, rts_cts, 0, 500), range_m.into());
        let run = simulate(&pair);
        // DIFS, the preamble and 576 bytes; RTS, CTS and a SIFS after each.
        let microseconds = 50.0 + 192.0 + 576.0 * 8.0 / rate + f64::from(rts_cts) * 676.0;
        assert_near(&run, "delay_median_ms", microseconds / 1e3, 0.02);
        assert_eq!(run["delivered"], 21);
    }
}

#[test]
fn the_warm_up_is_simulated_but_not_counted() {
    for protocol in ["aodv", "ideal aodv", "ns3-aodv"] {
        let mut chain = network(
            protocol,
            &[0.0, 200.0, 400.0],
            &[flow(2, 32, 250 * MS, 512)],
            [0, 11_000],
        );
        chain["warmup_ns"] = (6000 * MS).into();
        let run = simulate(&chain);
        assert_eq!(
            counts(
                &run,
                ["sent", "delivered", "data_transmissions", "discoveries"]
            ),
            [16, 16, 32, 0]
        );
        assert_eq!(
            (
                run["control"].get("RREQ"),
                run["measures"].get("first_packet_delay_ms")
            ),
            (None, None)
        );
        assert_near(&run, "throughput_kb_s", 16.384, 1e-9);
    }
}

#[test]
fn tcp_fills_a_path_under_every_protocol_and_outlasts_a_partition() {
    let mut transfer = flow(2, 1, 3000 * MS, 1000);
    transfer["tcp_window"] = 8.into();
    for protocol in ALL.into_iter().filter(|name| !name.starts_with("ideal")) {
        let run = simulate(&network(
            protocol,
            &[0.0, 200.0, 400.0],
            &[transfer.clone()],
            [SETTLED_MS, 9000],
        ));
        // Two hops share 2 Mb/s, and headers and acknowledgements take about a third.
        assert_near(&run, "throughput_kb_s", 650.0, 100.0);
        assert_near(&run, "hops_mean", 2.0, 0.0);
        let segments = measure(&run, "throughput_kb_s") * 3000.0 / 8000.0;
        let [delivered, unaccounted] = counts(&run, ["delivered", "unaccounted"]);
        assert!(
            (delivered as f64 - segments).abs() < 3.0 && unaccounted == 0,
            "{run}"
        );
        assert_eq!(run.get("delays"), None);
    }
    transfer["stop_ns"] = (40_000 * MS).into();
    for protocol in ["aodv", "ns3-olsr"] {
        let mut late = network(
            protocol,
            &[0.0, 0.0, 400.0],
            &[transfer.clone()],
            [0, 45_000],
        );
        late["tracks"][1] = relay(0.0, 20_000, 32_000);
        let run = simulate(&late);
        assert!(
            count(&run, "delivered") > 100 && sum(&run["dropped"]) > 0 && run["unaccounted"] == 0,
            "{run}"
        );
    }
}
