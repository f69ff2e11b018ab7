//! Bad input and failed simulations.

use serde_json::Value;

use crate::{SMALL, mpaodv};

#[test]
fn bad_input_gets_one_line_with_the_cause_and_the_choices_before_anything_runs() {
    let cases = [
        ("--protocols aodv,olsr", ["\"olsr\"", "mp-aodv"]),
        ("--protocols aodv,", ["\"\"", "ns3-aodv"]),
        ("--protocols aodv,aodv", ["aodv", "twice"]),
        (
            "--baseline aodv-lr",
            ["\"aodv-lr\"", "mp-aodv, aodv, ns3-aodv"],
        ),
        ("--scenario storm", ["\"storm\"", "calm, fast, busy"]),
        ("--set Hellos=false", ["\"Hellos\"", "EnableHello"]),
        ("--set EnableHello", ["EnableHello", "NAME=VALUE"]),
        ("--set EnableHello=maybe", ["maybe", "true"]),
        ("--set NetDiameter=999", ["NetDiameter", "255"]),
        (
            "--protocols ns3-aodv --set EnableHello=false",
            ["EnableHello", "defaults"],
        ),
        ("--nodes 1", ["nodes is 1", "2 to 5000"]),
        ("--nodes many", ["--nodes", "many"]),
        ("--nodes 3 --flows 7", ["flows is 7", "1 to 6"]),
        ("--time -5", ["time is -5", "16 to"]),
        ("--time NaN", ["time is NaN", "16 to"]),
        (
            "--mobility steady-waypoint --speed 0-5",
            ["least speed is 0", "0.01 to"],
        ),
        ("--speed 9-5", ["greatest speed is 5", "9 to"]),
        ("--area 100,200", ["100,200", "'x'"]),
        ("--runs 0", ["runs is 0", "1 to"]),
        ("--links ideal --protocols aodv", ["capture", "ideal"]),
        ("--node 5", ["--node", "--nodes"]),
    ];
    let folder = tempfile::tempdir().unwrap();
    let pcap = folder.path().join("pcap");
    for (arguments, parts) in cases {
        let output = mpaodv(&format!("compare {arguments} --pcap"))
            .arg(&pcap)
            .output()
            .unwrap();
        let error = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), error.lines().count()),
            (Some(2), 1),
            "{error}"
        );
        assert!(
            parts.iter().all(|part| error.contains(part)),
            "{arguments}: {error}"
        );
        assert!(output.stdout.is_empty() && !pcap.exists());
    }
}

#[test]
fn a_crashed_simulation_is_reported_and_never_averaged() {
    // ns-3 aborts when it cannot open a capture file.
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("ns3-aodv-run2-0-0.pcap")).unwrap();
    let command = format!("compare {SMALL} --protocols aodv,ns3-aodv --runs 2 --json --pcap");
    let output = mpaodv(&command).arg(folder.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(
        error.contains("ns3-aodv failed in run 2") && error.contains("1 of 4"),
        "{error}"
    );

    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let (runs, failed, summary) = (&report["runs"], &report["failed"], &report["summary"]);
    assert_eq!(
        (
            runs.as_array().unwrap().len(),
            failed.as_array().unwrap().len()
        ),
        (3, 1)
    );
    assert!(
        failed[0]["error"]
            .as_str()
            .unwrap()
            .contains("ns3-aodv-run2-0-0.pcap")
    );
    let mean = &summary[1]["metrics"]["control_packets"];
    assert_eq!(mean["mean"].as_f64(), runs[1]["control_packets"].as_f64());
    assert_eq!(mean["n"], 1);
    assert_eq!(summary[0]["metrics"]["control_packets"]["n"], 2);
    assert_eq!(summary[0]["difference"]["control_packets"]["n"], 1);
}
