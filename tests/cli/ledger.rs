//! The ledger and the radio, on networks whose right answer is known.

use std::io::Seek;

use serde_json::{Value, json};

use crate::{count, mpaodv, sum};

pub const MS: u64 = 1_000_000;
const BOTH: [&str; 2] = ["aodv", "ns3-aodv"];

/// Packets from node 0, the first at 2 s.
pub fn flow(destination: u32, packets: u64, interval_ns: u64, payload_bytes: u32) -> Value {
    json!({
        "source": 0, "destination": destination, "payload_bytes": payload_bytes,
        "start_ns": 2000 * MS, "stop_ns": 2000 * MS + packets * interval_ns,
        "interval_ns": interval_ns,
    })
}

/// Still nodes on a line.
pub fn line(protocol: &str, places: &[f64], flows: &[Value], end_ms: u64) -> Value {
    let track = |x| json!({ "waypoints": [{ "time_ns": 0, "x": x, "y": 0 }] });
    json!({
        "routing": { "protocol": protocol, "attributes": [] },
        "tracks": places.iter().map(track).collect::<Value>(), "flows": flows,
        "run": 1, "end_ns": end_ms * MS, "range_m": 250, "pcap_prefix": "",
    })
}

fn simulate_with(ns3_defaults: &str, simulation: &Value) -> Value {
    let mut input = tempfile::tempfile().unwrap();
    serde_json::to_writer(&input, simulation).unwrap();
    input.rewind().unwrap();
    crate::json(
        mpaodv("simulate")
            .env("NS_ATTRIBUTE_DEFAULT", ns3_defaults)
            .stdin(input),
    )
}

pub fn simulate(simulation: &Value) -> Value {
    simulate_with("", simulation)
}

pub fn counts<const N: usize>(run: &Value, keys: [&str; N]) -> [u64; N] {
    keys.map(|key| count(run, key))
}

#[test]
fn a_packet_discarded_in_silence_is_unaccounted() {
    // The ledger does not watch the receiving socket, which here is too small for one packet.
    let flows = [flow(2, 10, 250 * MS, 512), flow(2, 1, MS, 1000)];
    for protocol in BOTH {
        let chain = line(protocol, &[0.0, 200.0, 400.0], &flows, 10_000);
        let keys = ["sent", "delivered", "unaccounted"];
        assert_eq!(counts(&simulate(&chain), keys), [11, 11, 0]);
        let run = simulate_with("ns3::UdpSocket::RcvBufSize=600", &chain);
        assert_eq!(counts(&run, keys), [11, 10, 1]);
    }
}

#[test]
fn the_radio_reaches_exactly_as_far_as_reachability_assumes() {
    for range in [10.0, 250.0, 1000.0] {
        for (share, expected) in [(0.999, 4), (1.001, 0)] {
            let mut pair = line(
                "ns3-aodv",
                &[0.0, share * range],
                &[flow(1, 4, 250 * MS, 512)],
                5000,
            );
            pair["range_m"] = range.into();
            let run = simulate(&pair);
            assert_eq!(
                counts(&run, ["reachable", "delivered"]),
                [expected; 2],
                "{share} of {range}"
            );
        }
    }
}

#[test]
fn one_search_is_one_discovery_however_many_rings_it_takes() {
    let chain = [0.0, 200.0, 400.0, 600.0, 800.0, 1000.0, 9000.0];
    for protocol in BOTH {
        let found = simulate(&line(
            protocol,
            &chain,
            &[flow(5, 8, 500 * MS, 512)],
            10_000,
        ));
        assert_eq!(
            counts(&found, ["discoveries", "delivered", "data_transmissions"]),
            [1, 8, 40]
        );
        assert!(count(&found["control"], "RREQ") > 5);

        // The second packet comes after the first search has failed.
        let failed = simulate(&line(
            protocol,
            &chain,
            &[flow(6, 2, 60_000 * MS, 512)],
            120_000,
        ));
        assert_eq!(
            (count(&failed, "discoveries"), sum(&failed["dropped"])),
            (2, 2)
        );
    }
}

#[test]
fn packets_are_found_in_our_routing_buffer_but_not_in_ns3s() {
    for (protocol, expected) in [("aodv", [4, 0]), ("ns3-aodv", [0, 4])] {
        let run = simulate(&line(
            protocol,
            &[0.0, 900.0],
            &[flow(1, 4, 250 * MS, 512)],
            3000,
        ));
        assert_eq!(counts(&run, ["in_flight", "unaccounted"]), expected);
    }
}

#[test]
fn packets_are_found_waiting_for_arp() {
    let pair = line("ns3-aodv", &[0.0, 200.0], &[flow(1, 5, MS, 512)], 2500);
    let slow_arp = "ns3::ArpL3Protocol::RequestJitter=ns3::ConstantRandomVariable[Constant=900]";
    let run = simulate_with(slow_arp, &pair);
    assert_eq!(counts(&run, ["in_flight", "unaccounted"]), [3, 0]);
    assert_eq!(run["dropped"], json!({ "arp_refused": 2 }));
}

#[test]
fn packets_are_found_in_the_queues_of_an_overloaded_link() {
    for protocol in BOTH {
        let run = simulate(&line(
            protocol,
            &[0.0, 200.0],
            &[flow(1, 2000, MS / 5, 1000)],
            2450,
        ));
        // The MAC's queue holds 500, so the rest were in the queue disc.
        assert!(count(&run, "in_flight") > 600, "{run}");
        assert_eq!(run["unaccounted"], 0, "{run}");
    }
    let run = simulate(&line(
        "aodv",
        &[0.0, 200.0],
        &[flow(1, 3000, MS, 1000)],
        5000,
    ));
    assert!(
        count(&run["dropped"], "mac_expired") > 0 && run["unaccounted"] == 0,
        "{run}"
    );
}
