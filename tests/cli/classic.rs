//! The setting `base`.

use serde_json::{Value, json};

use crate::lab::{Lab, assert_has, ends_with};
use crate::{SMALL, count, mpaodv};

/// The first point of a study that is only planned.
fn planned(arguments: &str) -> Value {
    let lab = Lab::new("protocols = ['aodv-lr', 'aodv']\nruns = 1");
    lab.run(&format!("jobs study.toml --out out {arguments}"));
    let manifest: Value = serde_json::from_str(&lab.read("out/manifest.json")).unwrap();
    manifest["points"][0].clone()
}

#[test]
fn it_sets_the_radio_and_the_attributes_that_are_not_set() {
    let point = planned("--rts-cts false --base classic --set EnableHello=true");
    let radio = [
        "rts_cts",
        "capture_db",
        "mac_queue_packets",
        "routing_first",
    ];
    let radio = json!(radio.map(|key| &point["scenario"][key]));
    assert_eq!(radio, json!([false, 10.0, 50, true]));
    let names = ["EnableHello", "TtlStart", "RepairRule"];
    let attributes = names.map(|name| &point["protocols"][0]["attributes"][name]);
    assert_eq!(attributes, ["true", "5", "ns-2"]);

    let ideal = planned("--base classic --links ideal");
    assert_eq!(ideal["protocols"][0]["attributes"]["TtlStart"], "5");
}

#[test]
fn every_packet_has_its_fate_on_it() {
    let protocols = "aodv-lr,snndmr,aodv-br,ns3-aodv";
    let arguments = format!("--base classic --runs 1 --protocols {protocols} --set Multicast=true");
    let mut command = mpaodv(&format!("compare --json {SMALL} {arguments}"));
    let (output, _) = ends_with(0, &mut command);
    let output: Value = serde_json::from_str(&output).unwrap();
    for run in output["runs"].as_array().unwrap() {
        assert!(count(run, "delivered") > 100, "{run}");
        assert!(
            count(run, "unaccounted") == 0 || run["protocol"] == "ns3-aodv",
            "{run}"
        );
    }
}

#[test]
fn a_capture_that_noise_would_defeat_is_refused() {
    let (_, error) = ends_with(2, &mut mpaodv("compare --base classic --range 900"));
    assert_has(&error, &["capture_db must be at most 6", "--capture"]);
}
