//! The radio in ns-3 against its formulas, as the nodes' captures show it.

use std::fs;
use std::io::Seek;

use mpaodv_study::radio::{Channel, Loss, LossModel, Standard};
use mpaodv_study::simulation::{Radio, Simulation};
use serde_json::{Value, json};

use crate::ledger::{MS, counts, flow, line};
use crate::{count, mpaodv, stdout, sum};

/// The link type of a capture with radiotap headers.
const RADIOTAP: u32 = 127;

/// A frame in a capture.
struct Frame {
    time_ns: i64,
    /// `None` for one that the node sent itself.
    signal_dbm: Option<i8>,
    /// From the MAC header on.
    bytes: Vec<u8>,
}

/// The run, which may warn of ns-3's Block Ack and of nothing else.
fn simulate(simulation: &Value) -> Value {
    let mut input = tempfile::tempfile().unwrap();
    serde_json::to_writer(&input, simulation).unwrap();
    input.rewind().unwrap();
    let output = mpaodv("simulate").stdin(input).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    let is_expected = |line: &str| line.contains("warning: ns-3's Block Ack");
    assert!(
        output.status.success() && log.lines().all(is_expected),
        "{log}"
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The run, and each node's frames.
fn capture(mut simulation: Value) -> (Value, Vec<Vec<Frame>>) {
    let folder = tempfile::tempdir().unwrap();
    simulation["pcap_prefix"] = json!(folder.path().join("n"));
    let run = simulate(&simulation);
    let files = fs::read_dir(&folder).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.sort();
    let nodes = (0..)
        .zip(paths)
        .map(|(node, path)| frames(node, &fs::read(path).unwrap()));
    (run, nodes.collect())
}

fn frames(node: u8, pcap: &[u8]) -> Vec<Frame> {
    let word = |bytes: &[u8], at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
    let (mut rest, mut frames) = (&pcap[24..], Vec::new());
    while !rest.is_empty() {
        let (record, next) = rest.split_at(16 + word(rest, 8) as usize);
        let body = &record[16..];
        let (signal_dbm, bytes) = if word(pcap, 20) == RADIOTAP {
            // The signal follows the time, the flags, the rate and the channel.
            let has_signal = word(body, 4) & 1 << 5 != 0;
            let length = usize::from(body[2]);
            (has_signal.then(|| body[22] as i8), &body[length..])
        } else {
            // Only the sender's address tells whose frame it is.
            let is_own = body.get(15) == Some(&(node + 1));
            ((!is_own).then_some(0), body)
        };
        frames.push(Frame {
            time_ns: 1000 * (1_000_000 * i64::from(word(record, 0)) + i64::from(word(record, 4))),
            signal_dbm,
            bytes: bytes.to_vec(),
        });
        rest = next;
    }
    frames
}

fn sent(frames: &[Frame]) -> impl Iterator<Item = &Frame> {
    frames.iter().filter(|frame| frame.signal_dbm.is_none())
}

fn heard(frames: &[Frame]) -> impl Iterator<Item = &Frame> {
    frames.iter().filter(|frame| frame.signal_dbm.is_some())
}

/// Each hello that had the air to itself, and the copy that the other node got.
fn hellos<'a>(own: &'a [Frame], other: &'a [Frame]) -> Vec<(&'a Frame, Option<&'a Frame>)> {
    // A hello takes less than a millisecond.
    let near = |hello: &Frame| {
        let at = |ns: i64| other.partition_point(|frame| frame.time_ns < hello.time_ns + ns);
        &other[at(-990_000)..at(990_000)]
    };
    let alone = sent(own).filter(|hello| sent(near(hello)).count() == 0);
    let copy = |hello: &Frame| heard(near(hello)).find(|copy| copy.bytes == hello.bytes);
    alone.map(|hello| (hello, copy(hello))).collect()
}

/// Two nodes that do nothing but send each other 50 hellos a second.
fn greeting(distance_m: f64, radio: Value, seconds: u64) -> Value {
    let mut pair = line("ns3-aodv", &[0.0, distance_m], &[], 1000 * seconds);
    pair["routing"]["attributes"] = json!([{ "name": "HelloInterval", "value": "20ms" }]);
    pair["radio"] = radio;
    pair
}

fn plain(simulation: &Value) -> Simulation {
    serde_json::from_value(simulation.clone()).unwrap()
}

/// A radio in free space whose frames are as strong as `sensitivity_dbm` at the range.
fn reaching(range_m: f64, standard: Standard, mb_s: f64, sensitivity_dbm: f64) -> Radio {
    let loss = Loss {
        model: LossModel::Friis,
        frequency_mhz: standard.usual_frequency_mhz(),
        ..Loss::NS2
    };
    Radio {
        standard,
        data_rate_mb_s: mb_s,
        tx_power_dbm: sensitivity_dbm + loss.db(range_m),
        loss,
        ..Radio::default()
    }
}

#[test]
fn the_loss_at_a_distance_is_that_of_its_formula() {
    for (model, frequency_mhz, distance_m, loss_db) in [
        ("two-ray", 914, 50.0, 65.646),
        ("two-ray", 914, 200.0, 84.998),
        ("friis", 2400, 100.0, 80.052),
        ("log-distance", 5180, 100.0, 100.734),
    ] {
        let loss = json!({ "model": model, "frequency_mhz": frequency_mhz, "exponent": 2.7 });
        // A capture rounds to whole decibels.
        for (power_dbm, rounded) in [(-60.49, -60), (-60.51, -61)] {
            let radio = json!({ "loss": loss, "tx_power_dbm": power_dbm + loss_db });
            let (_, nodes) = capture(greeting(distance_m, radio, 1));
            let first = heard(&nodes[1]).next().unwrap();
            assert_eq!(first.signal_dbm, Some(rounded), "{model} at {distance_m}");
        }
    }
}

#[test]
fn every_rate_has_its_speed_and_reaches_exactly_the_longest_range() {
    for standard in Standard::ALL {
        for rate in standard.rates() {
            let range_m = reaching(1.0, standard, rate.mb_s, 0.0).longest_link_m();
            let radio = reaching(range_m, standard, rate.mb_s, rate.least_sensitivity_dbm());
            let places = [0.0, 0.999 * range_m, -1.001 * range_m];
            let flows = [
                flow(1, 10, 70 * MS, 2200),
                flow(2, 1, MS, 100),
                flow(1, 10, 97 * MS, 200),
            ];
            let mut network = line("aodv", &places, &flows, 3200);
            (network["range_m"], network["radio"]) = (range_m.into(), json!(radio));
            let (run, nodes) = capture(network);
            let mode = &rate.mode;
            assert_eq!(counts(&run, ["reachable", "delivered"]), [20; 2], "{mode}");
            // Later versions of ns-3 write no capture for a node without frames.
            let outside = nodes.get(2).map_or(0, |frames| heard(frames).count());
            assert_eq!(outside, 0, "{mode}");

            // A sender stamps a frame's start, and a receiver its end.
            let airtime_us = |bytes: usize| {
                let fits = |frame: &&Frame| (bytes..bytes + 99).contains(&frame.bytes.len());
                let tries: Vec<_> = sent(&nodes[0]).filter(fits).collect();
                assert!(tries.len() <= 12, "{mode} needed {} tries", tries.len());
                let end = heard(&nodes[1]).filter(fits).last().unwrap();
                let start = tries.iter().rfind(|start| start.time_ns < end.time_ns);
                (end.time_ns - start.unwrap().time_ns) as f64 / 1e3
            };
            let further_us = airtime_us(2200) - airtime_us(200);
            // To within one symbol.
            assert!(
                (further_us - 16_000.0 / rate.mb_s).abs() < 15.0,
                "{mode}: {further_us}"
            );
        }
    }
}

#[test]
fn frames_that_fade_one_by_one_arrive_with_the_chance_of_the_formula() {
    for (m, distance_m) in [(1.0, 200.0), (1.0, 290.0), (0.5, 150.0), (3.0, 230.0)] {
        let pair = greeting(distance_m, json!({ "fading_m": m }), 40);
        let expected = plain(&pair).frame_chance(distance_m);
        let (_, nodes) = capture(pair);
        let all = [hellos(&nodes[0], &nodes[1]), hellos(&nodes[1], &nodes[0])].concat();
        let arrived = all.iter().filter(|(_, copy)| copy.is_some()).count();
        let found = arrived as f64 / all.len() as f64;
        assert!((found - expected).abs() < 0.03, "{found}, not {expected}");
    }
}

#[test]
fn coherent_fading_and_shadowing_decide_each_frame_alike_in_both_directions() {
    let radio = json!({ "fading_m": 2, "fading_coherence_s": 0.3, "shadowing_db": 4 });
    let mut pair = greeting(180.0, radio, 10);
    // Node 1 moves away at 10 m/s.
    let last = json!({ "time_ns": 10_000 * MS, "x": 280, "y": 0 });
    (pair["tracks"][1]["waypoints"].as_array_mut().unwrap()).push(last);
    let simulation = plain(&pair);
    let channel = Channel::new(&simulation);
    let (_, nodes) = capture(pair);
    for (sender, receiver) in [(0, 1), (1, 0)] {
        let (mut arrived, mut faded) = (0, 0);
        for (frame, copy) in hellos(&nodes[sender], &nodes[receiver]) {
            let x = 180.0 + 1e-8 * frame.time_ns as f64;
            let gain_db = channel.gain_db([0, 1], [[0.0; 3], [x, 0.0, 0.0]], frame.time_ns);
            let power_dbm = simulation.radio.power_dbm(x) + gain_db;
            let margin_db = power_dbm - simulation.radio.power_dbm(250.0);
            if let Some(copy) = copy {
                let error_db = f64::from(copy.signal_dbm.unwrap()) - power_dbm;
                assert!(margin_db > -0.01 && error_db.abs() < 0.51, "{error_db}");
                arrived += 1;
            } else {
                assert!(margin_db < 0.01, "lost at {}", frame.time_ns);
                faded += 1;
            }
        }
        assert!(arrived > 50 && faded > 50, "{arrived} and {faded}");
    }
}

#[test]
fn under_shadowing_just_the_reachable_packets_arrive() {
    let mut outcomes = Vec::new();
    for run in 1..=6 {
        for distance_m in [220.0, 280.0] {
            let places = [0.0, distance_m, 2.0 * distance_m];
            let mut chain = line("aodv", &places, &[flow(2, 4, 250 * MS, 512)], 5000);
            (chain["run"], chain["radio"]) = (run.into(), json!({ "shadowing_db": 8 }));
            let [reachable, delivered] = counts(&simulate(&chain), ["reachable", "delivered"]);
            assert_eq!(reachable, delivered, "run {run} at {distance_m} m");
            outcomes.push((distance_m < 250.0, delivered));
        }
    }
    assert!(
        outcomes.contains(&(true, 0)) && outcomes.contains(&(false, 4)),
        "{outcomes:?}"
    );
}

#[test]
fn air_frames_has_retries_but_no_acknowledgements_rts_or_cts() {
    for standard in [Standard::B, Standard::Ac] {
        let flows = [flow(2, 40, 50 * MS, 512)];
        let mut chain = line("aodv", &[0.0, 200.0, 400.0], &flows, 5000);
        chain["warmup_ns"] = (2500 * MS).into();
        chain["radio"] = json!(Radio {
            fading_m: Some(1.0),
            rts_cts: true,
            ..reaching(250.0, standard, standard.usual_mb_s(), -80.0)
        });
        let (run, nodes) = capture(chain);
        let all: Vec<_> = nodes.into_iter().flatten().collect();
        let late: Vec<_> = sent(&all).filter(|f| f.time_ns >= 2_500_000_000).collect();
        // Block Ack, RTS, CTS and Ack.
        let is_left_out = |frame: &Frame| [0x94, 0xb4, 0xc4, 0xd4].contains(&frame.bytes[0]);
        let counted: Vec<_> = late.iter().filter(|frame| !is_left_out(frame)).collect();
        assert_eq!(run["measures"]["air_frames"], counted.len() as f64);
        let has_retries = counted.iter().any(|frame| frame.bytes[1] & 8 != 0);
        assert!(has_retries && counted.len() < late.len());
    }
    let mut ideal = line("aodv", &[0.0, 200.0], &[flow(1, 1, MS, 512)], 3000);
    ideal["ideal_links"] = true.into();
    assert!(simulate(&ideal)["measures"].get("air_frames").is_none());
}

#[test]
fn the_ledger_accounts_for_every_packet_on_each_standard() {
    let small = "compare --nodes 8 --area 600x200 --speed 20-40 --flows 3 --packet-rate 10 \
                 --start 1-2 --time 8 --drain 0 --runs 1 --protocols aodv,aodv-br --json";
    for standard in Standard::ALL {
        for more in [
            "--fading rayleigh --rate-control minstrel",
            "--shadowing 4 --rts-cts true --mac-queue 5",
        ] {
            let flags = format!("--standard {} {more}", standard.name());
            let report = crate::json(&mut mpaodv(&format!("{small} {flags}")));
            for run in report["runs"].as_array().unwrap() {
                let [sent, delivered, in_flight] = counts(run, ["sent", "delivered", "in_flight"]);
                assert_eq!(
                    sent,
                    delivered + in_flight + sum(&run["dropped"]),
                    "{flags}"
                );
                assert!(
                    delivered > sent / 4 && count(run, "duplicates") == 0,
                    "{flags}: {run}"
                );
                let has_zeros = run["measures"].get("dropped_mac_reorder_buffer").is_some();
                assert_eq!(has_zeros, standard.is_high_throughput());
            }
        }
    }
}

/// Node 0 has far more for node 1 than it can send, when that searches for the two nodes behind 0.
fn swamped(protocol: &str, radio: &Radio) -> Value {
    let search = |source: u32, destination, start_ms: u64| {
        let mut flow = flow(destination, 1, MS, 100);
        (flow["start_ns"], flow["stop_ns"]) = ((start_ms * MS).into(), (start_ms * MS + 1).into());
        flow["source"] = source.into();
        flow
    };
    let flows = [
        flow(1, 3000, MS, 2000),
        search(1, 2, 3000),
        search(1, 3, 4000),
    ];
    let mut network = line(protocol, &[0.0, 200.0, -200.0, -190.0], &flows, 5000);
    network["radio"] = json!(radio);
    network["routing"]["attributes"] = json!([{ "name": "EnableHello", "value": "false" }, { "name": "DestinationOnly", "value": "true" }]);
    network
}

/// For each request or reply that a node relayed after 3 s, the time since it had heard it.
fn relay_waits_ms(frames: &[Frame]) -> Vec<i64> {
    // The message's type, its first two addresses or numbers, and its hop count.
    let message = |frame: &Frame| {
        let ports = frame.bytes.windows(4).position(|w| w == [2, 142, 2, 142])?;
        let message = &frame.bytes[ports + 8..];
        Some((message[0], message.get(4..12)?.to_vec(), message[3]))
    };
    let wait_ms = |relayed: &Frame| {
        let (kind, fields, hops) = message(relayed)?;
        let original = Some((kind, fields, hops.checked_sub(1)?));
        let before = heard(frames).filter(|frame| frame.time_ns < relayed.time_ns);
        let cause = before.filter(|frame| message(frame) == original).last()?;
        Some((relayed.time_ns - cause.time_ns) / 1_000_000)
    };
    let first_tries = sent(frames).filter(|frame| frame.bytes[1] & 8 == 0);
    let late = first_tries.filter(|frame| frame.time_ns > 3_000_000_000);
    late.filter_map(wait_ms).collect()
}

#[test]
fn routing_packets_pass_the_data_in_a_full_queue_under_any_protocol() {
    for protocol in ["aodv", "ns3-aodv"] {
        for standard in [Standard::B, Standard::N, Standard::Ac] {
            let radio = Radio {
                queue_packets: 50,
                routing_first: true,
                ..reaching(250.0, standard, standard.usual_mb_s(), -80.0)
            };
            let (run, nodes) = capture(swamped(protocol, &radio));
            let waits_ms = relay_waits_ms(&nodes[0]);
            let case = format!(
                "{protocol} on {standard:?}: {waits_ms:?}, {}",
                run["dropped"]
            );
            // The queue holds 135 ms of data or more.
            assert!(
                waits_ms.len() >= 4 && waits_ms.iter().all(|&ms| ms < 60),
                "{case}"
            );
            assert!(count(&run["dropped"], "mac_queue_full") > 1000, "{case}");
            assert!(run["dropped"].get("queue_disc").is_none(), "{case}");
            assert_eq!(
                counts(&run, ["unaccounted", "duplicates"]),
                [0; 2],
                "{case}"
            );
            assert_eq!(run["measures"]["reordered_percent"], 0.0, "{case}");
        }
    }
}

#[test]
fn data_that_routing_packets_pass_waits_no_longer_than_the_limit() {
    let outcome = |routing_first| {
        let radio = Radio {
            queue_packets: 1000,
            queue_wait_ns: 200_000_000,
            routing_first,
            ..Radio::default()
        };
        let (run, nodes) = capture(swamped("aodv", &radio));
        assert_eq!(count(&run, "unaccounted"), 0);
        let delays_us = run["delays"].as_str().unwrap().split(',');
        let mut delays_us: Vec<u64> =
            (delays_us.skip(500).filter_map(|us| us.parse().ok())).collect();
        delays_us.sort_unstable();
        // Two packets have waited for their routes.
        let longest_us = delays_us[delays_us.len() - 3];
        (relay_waits_ms(&nodes[0]), longest_us / 1000)
    };
    let (waits_ms, longest_ms) = outcome(true);
    assert!(
        waits_ms.len() >= 4 && waits_ms.iter().all(|&ms| ms < 60),
        "{waits_ms:?}"
    );
    assert!((190..220).contains(&longest_ms), "{longest_ms}");
    let (waits_ms, _) = outcome(false);
    assert!(waits_ms.iter().all(|&ms| ms > 150), "{waits_ms:?}");
}

#[test]
fn data_that_the_mac_drops_for_a_frame_of_its_own_is_accounted_for() {
    for routing_first in [false, true] {
        let radio = Radio {
            queue_packets: 5,
            routing_first,
            ..reaching(250.0, Standard::Ac, 6.5, -80.0)
        };
        // Node 0 must answer node 1's request for Block Ack while its queue is full.
        let mut network = swamped("aodv", &radio);
        network["flows"][1]["destination"] = 0.into();
        assert_eq!(count(&simulate(&network), "unaccounted"), 0);
    }
}

#[test]
fn a_table_says_what_reachable_means_where_the_range_is_not_sharp() {
    let tiny = "compare --nodes 2 --area 100 --start 1 --time 8 --runs 1 --protocols aodv";
    let table = |flags| stdout(&mut mpaodv(&format!("{tiny} {flags}")));
    assert!(!table("").contains("mean power"));
    assert!(table("--scenario fading").contains("Under fading, \"reachable\" and \"break\""));
    assert!(table("--shadowing 3").contains("Under shadowing, \"reachable\" and \"break\""));
}
