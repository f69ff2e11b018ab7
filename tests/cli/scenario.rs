//! Settings and users' files, from the command line to the result.

use serde_json::{Value, json};

use crate::count;
use crate::lab::{Lab, assert_has, ends_with};

const TINY: &str = "--nodes 8 --area 700x300 --flows 3 --time 25 --protocols aodv";

fn compare(lab: &Lab, flags: &str) -> Value {
    serde_json::from_str(&lab.run(&format!("compare --runs 1 --json {flags}")).0).unwrap()
}

/// Vehicles 200 m apart for 30 s, of which the middle one is there from 10 to 20 s.
fn road() -> Lab {
    let lab = Lab::new("");
    let vehicle = |i| {
        let x = 200 * i;
        format!(
            "$node_({i}) set X_ {x}\n$node_({i}) set Y_ 5\n$ns_ at 30.0 \"$node_({i}) setdest {x} 5 0\"\n"
        )
    };
    lab.write("road.tcl", [0, 1, 2].map(vehicle).concat());
    let stay = |(i, from, until)| {
        format!("$ns_ at {from} \"$g({i}) start\"\n$ns_ at {until} \"$g({i}) stop\"\n")
    };
    lab.write(
        "activity.tcl",
        [(0, 0, 30), (1, 10, 20), (2, 0, 30)].map(stay).concat(),
    );
    lab
}

/// One flow as cbrgen writes it, at 2 packets a second.
fn cbr(source: u32, destination: u32, start_s: f64, more: &str) -> String {
    format!(
        "set u [new Agent/UDP]\n$ns_ attach-agent $node_({source}) $u\n\
         set n [new Agent/Null]\n$ns_ attach-agent $node_({destination}) $n\n\
         set c [new Application/Traffic/CBR]\n$c set packetSize_ 512\n$c set interval_ 0.5\n{more}\n\
         $c attach-agent $u\n$ns_ connect $u $n\n$ns_ at {start_s} \"$c start\"\n"
    )
}

/// ns-3's two-ray model would let nodes this high hear each other for kilometres.
#[test]
fn the_range_is_the_same_at_any_height_and_in_any_direction() {
    let lab = Lab::new("");
    for links in ["wifi", "ideal"] {
        for (places, linked) in [
            ("0x0x300,249x0x300", true),
            ("0x0x300,251x0x300", false),
            ("0x0,150x0x199", true),
            ("0x0,150x0x201", false),
        ] {
            let flags = format!("--nodes 0 --fixed-nodes {places} --time 17 --links {links}");
            let run = &compare(&lab, &format!("--protocols aodv {flags}"))["runs"][0];
            let due = if linked {
                run["sent"].clone()
            } else {
                json!(0)
            };
            assert_ne!(run["sent"], 0);
            assert_eq!([&run["reachable"], &run["delivered"]], [&due; 2], "{flags}");
        }
    }
}

#[test]
fn random_sources_send_the_same_under_every_protocol_and_on_ideal_links() {
    let lab = Lab::new("");
    for kind in ["poisson", "on-off"] {
        let flags = format!("--nodes 3 --mobility line --sinks 0 --time 20 --flow-type {kind}");
        let wifi = compare(&lab, &format!("{flags} --protocols aodv,ns3-aodv"));
        let ideal = compare(&lab, &format!("{flags} --protocols aodv --links ideal"));
        let sent = count(&ideal["runs"][0], "sent");
        assert!(sent > 0);
        for run in wifi["runs"].as_array().unwrap() {
            assert_eq!(count(run, "sent"), sent);
            assert!(run["measures"]["jitter_mean_ms"].as_f64() > Some(0.0));
        }
    }
}

#[test]
fn lists_are_swept_stored_and_printed() {
    let lab = Lab::new(
        "protocols = ['aodv']\nruns = 1\n[scenario]\nnodes = 3\ntime_s = 16\nlinks = 'ideal'\n\
         area_m = [90, 90, 30]\n[sweep]\nfixed_nodes_m = [[[0, 0], [5, 5, 1.5]], 'none']\n\
         pairs = ['0-1', [[1, 2], [2, 0]]]\narea_m = ['90x90x30']\n",
    );
    lab.run("study study.toml --out out");
    let rows = [
        "\"0x0, 5x5x1.5\",0 to 1,90x90x30,ideal",
        "none,\"1 to 2, 2 to 0\",90x90x30,ideal",
    ];
    assert_has(&lab.read("out/runs.csv"), &rows);
    assert_has(
        &lab.read("out/report.html"),
        &["0x0, 5x5x1.5", "1 to 2, 2 to 0"],
    );
    // A replay simulates from the stored settings, and warns if the run comes out otherwise.
    assert!(!lab.run("replay out --point 2").1.contains("differently"));
}

#[test]
fn every_setting_reaches_the_simulation() {
    let lab = Lab::new("");
    let result = |flags: &str| {
        let mut run = compare(&lab, &format!("{TINY} {flags}"))["runs"][0].take();
        assert_eq!(run["unaccounted"], 0, "{flags}");
        run["cpu_s"].take();
        run
    };
    let mut seen = vec![result("")];
    for flags in [
        "--warmup 12",
        "--mobility static",
        "--mobility steady-waypoint",
        "--mobility steady-waypoint --pause 10-30",
        "--area 700x300x200",
        "--mobility grid",
        "--sinks 0",
        "--pairs 0-1,2-3,4-5",
        "--mobility walk",
        "--mobility walk --turn-interval 2",
        "--mobility gauss-markov",
        "--mobility gauss-markov --gauss-markov-alpha 0.1",
        "--mobility gauss-markov --speed-deviation 5",
        "--mobility gauss-markov --direction-deviation 90",
        "--speed 50-90",
        "--speed 50-90 --pause 10",
        "--links ideal",
        "--data-rate 5.5",
        "--rts-cts true",
        "--packet-rate 900 --drain 14",
        "--packet-rate 900 --drain 14 --mac-queue 5",
        "--packet-rate 900 --drain 14 --mac-queue-wait 0.05",
        "--battery 10-20",
        "--flow-type tcp --drain 14",
        "--payload 64",
        "--start 1",
        "--sample-interval 5",
    ] {
        let run = result(flags);
        assert!(!seen.contains(&run), "{flags} changes nothing");
        seen.push(run);
    }
}

#[test]
fn an_absent_vehicle_neither_relays_nor_makes_a_packet_reachable() {
    let lab = road();
    lab.write("flow.tcl", cbr(0, 2, 10.25, ""));
    for engine in [
        "--protocols aodv,ns3-aodv",
        "--protocols aodv --links ideal",
    ] {
        for (activity, packets) in [("", 30), ("--activity activity.tcl", 20)] {
            let report = compare(
                &lab,
                &format!("--movement road.tcl --traffic flow.tcl {engine} {activity}"),
            );
            let scenario =
                ["nodes", "flows", "time_s", "area_m"].map(|key| &report["scenario"][key]);
            assert_eq!(json!(scenario), json!([3, 1, 30.0, null]));
            for run in report["runs"].as_array().unwrap() {
                let counts = ["sent", "reachable", "delivered"].map(|key| count(run, key));
                assert_eq!(counts, [30, packets, packets], "{run}");
            }
        }
    }
}

#[test]
fn an_absent_vehicle_sends_nothing() {
    let lab = road();
    lab.write("flow.tcl", cbr(1, 2, 1.0, ""));
    let files = "--movement road.tcl --activity activity.tcl --protocols ns3-olsr";
    let run = &compare(&lab, &format!("{files} --traffic flow.tcl"))["runs"][0];
    // A hello every 2 s, for 30 s from two vehicles and for 10 s from the third.
    assert_eq!(count(run, "sent"), 20);
    assert!(
        (32..=35).contains(&count(&run["control"], "HELLO")),
        "{run}"
    );

    // A drawn flow lasts while both ends are there: four from 11 to 20 s, two from 1 to 25 s.
    let run = &compare(
        &lab,
        &format!("{files} --flows 6 --start 1 --packet-rate 1"),
    )["runs"][0];
    assert_eq!(count(run, "sent"), 4 * 9 + 2 * 24);
    let error = ends_with(2, &mut lab.mpaodv(&format!("compare {files} --flows 3"))).1;
    assert_has(&error, &["flows is 3", "1 to 2"]);
}

#[test]
fn a_traffic_file_gives_jitter_a_packet_limit_and_tcp() {
    let lab = road();
    let run = |traffic: &str| {
        lab.write("flow.tcl", traffic);
        compare(
            &lab,
            "--movement road.tcl --traffic flow.tcl --protocols aodv,ns3-aodv",
        )["runs"]
            .take()
    };
    let limited = run(&cbr(0, 2, 1.0, "$c set maxpkts_ 7"));
    let jittered = run(&cbr(0, 2, 1.0, "$c set maxpkts_ 7\n$c set random_ 1"));
    assert_eq!([&limited[0]["sent"], &jittered[0]["sent"]], [7, 7]);
    let throughput = |run: &Value| run["measures"]["throughput_kb_s"].as_f64().unwrap();
    assert_eq!(throughput(&limited[0]), 8.192);
    assert_ne!(throughput(&jittered[0]), 8.192);
    assert_eq!(throughput(&jittered[0]), throughput(&jittered[1]));

    let tcp = run(
        "set t [$ns_ create-connection  TCP $node_(0) TCPSink $node_(1) 0]\n\
                   set f [$t attach-source FTP]\n$ns_ at 23 \"$f start\"\n",
    );
    assert!(throughput(&tcp[0]) > 1000.0, "{tcp}");
}

#[test]
fn files_that_do_not_fit_are_refused_or_warned_of() {
    let lab = road();
    lab.write("stranger.tcl", cbr(0, 3, 1.0, ""));
    lab.write("late.tcl", cbr(0, 2, 50.0, ""));
    for (flags, parts) in [
        ("--traffic stranger.tcl", ["stranger.tcl:4", "node 3"]),
        ("--nodes 50", ["nodes is 50", "road.tcl has 3"]),
        (
            "--traffic late.tcl --flows 2",
            ["flows is 2", "late.tcl has 1"],
        ),
        (
            "--activity activity.tcl --flows 1 --battery 9",
            ["battery_j", "activity_file"],
        ),
        (
            "--links ideal --protocols aodv,ns3-olsr",
            ["ns3-olsr", "ideal"],
        ),
    ] {
        let command = format!("compare --movement road.tcl {flags}");
        assert_has(&ends_with(2, &mut lab.mpaodv(&command)).1, &parts);
    }
    let report = compare(
        &lab,
        "--movement road.tcl --traffic late.tcl --time 40 --speed 3",
    );
    let parts = [
        "1 of 1 flows start after",
        "only 30 s of the 40 s",
        "speed_m_s has no effect",
    ];
    assert_has(&report["warnings"].to_string(), &parts);
    assert!(
        report["runs"][0]["measures"]
            .get("throughput_kb_s")
            .is_none()
    );
}

#[test]
fn ideal_links_get_the_same_packets_as_ns3_and_say_what_they_are() {
    let lab = Lab::new("");
    let [wifi, ideal] = ["wifi", "ideal"].map(|links| {
        let run = compare(&lab, &format!("{TINY} --range 150 --links {links}"))["runs"][0].take();
        assert_eq!(run["ideal_links"], links == "ideal");
        ["sent", "reachable"].map(|key| count(&run, key))
    });
    assert!(wifi == ideal && ideal[1] < ideal[0]);
    assert_has(
        &lab.run(&format!("compare {TINY} --links ideal")).0,
        &["on ideal links"],
    );
}

#[test]
fn files_that_would_skew_a_result_are_refused_or_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let stderr_and_stdout = |arguments: &str| {
        let mut command = crate::mpaodv(arguments);
        let output = command.current_dir(folder.path()).output().unwrap();
        String::from_utf8([output.stderr, output.stdout].concat()).unwrap()
    };
    write("still", "0 0 0\n0 100 0\n");
    write("short", "0 0 0 20 1 0\n0 100 0\n");
    write("long", "0 0 0 30 1 0\n0 100 0\n");
    let said = stderr_and_stdout("compare --flows 1 --movement still");
    assert!(said.contains("set time_s"), "{said}");

    let traffic = include_str!("../fixtures/traffic.tcl");
    write(
        "large.tcl",
        &traffic.replace("packetSize_ 512", "packetSize_ 4096"),
    );
    let said = stderr_and_stdout("compare --traffic large.tcl");
    assert!(
        said.contains("large.tcl:7") && said.contains("2200"),
        "{said}"
    );

    write(
        "study.toml",
        "protocols = ['aodv']\nruns = 1\n[scenario]\nlinks = 'ideal'\nflows = 1\n\
         [sweep]\nmovement_file = ['short', 'long']",
    );
    let said = stderr_and_stdout("study study.toml --out results");
    assert!(said.contains("differ in length"), "{said}");
}
