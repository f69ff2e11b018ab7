//! Whole comparisons.

use serde_json::Value;

use crate::{SMALL, count, json, mpaodv, stdout, sum};

fn protocols() -> Vec<String> {
    let list = stdout(&mut mpaodv("protocols"));
    list.lines()
        .map(|line| line.split(' ').next().unwrap().to_owned())
        .collect()
}

fn runs(arguments: &str) -> Vec<Value> {
    let mut command = mpaodv(&format!("compare {SMALL} --json {arguments}"));
    let mut runs = json(&mut command)["runs"].as_array().unwrap().clone();
    for run in &mut runs {
        assert!(run["cpu_s"].take().as_f64().unwrap() > 0.0);
    }
    runs
}

#[test]
fn every_protocol_gets_the_same_packets_and_ours_account_for_them_all() {
    let protocols = protocols();
    let runs = runs(&format!("--runs 3 --protocols {}", protocols.join(",")));
    assert_eq!(runs.len(), 3 * protocols.len());
    for paired in runs.chunks(protocols.len()) {
        for run in paired {
            for key in ["run", "sent", "reachable"] {
                assert_eq!(count(run, key), count(&paired[0], key));
            }
            let fates = ["delivered", "in_flight", "unaccounted"].map(|key| count(run, key));
            assert_eq!(
                count(run, "sent"),
                fates.iter().sum::<u64>() + sum(&run["dropped"])
            );
            assert_eq!(count(run, "control_packets"), sum(&run["control"]));
            let has_no_aodv = ["ns3-olsr", "ns3-dsdv", "ns3-dsr", "oracle"]
                .map(Value::from)
                .contains(&run["protocol"]);
            assert!(
                count(run, "delivered") > 0 && (has_no_aodv || count(run, "discoveries") > 0),
                "{run}"
            );
            assert!(
                ["ns3-aodv", "ns3-dsr"]
                    .map(Value::from)
                    .contains(&run["protocol"])
                    || run["unaccounted"] == 0,
                "{run}"
            );
        }
    }
}

#[test]
fn data_that_is_lost_in_a_broadcast_is_accounted_for() {
    let protocol = "compare --json --protocols snndmr --set Multicast=true --runs 1 --flows 5";
    for network in [
        "--nodes 25 --area 800x400 --speed 20-30 --time 20",
        "--nodes 30 --area 900x600 --speed 30-50 --time 60 --links ideal",
    ] {
        let output = json(&mut mpaodv(&format!("{protocol} {network}")));
        let run = &output["runs"][0];
        assert!(count(&run["dropped"], "unheard") > 0, "{run}");
        assert_eq!(count(run, "unaccounted"), 0, "{run}");
    }
}

#[test]
fn results_depend_on_the_run_number_alone() {
    let both = runs("--runs 2");
    assert_eq!(both, runs("--runs 2 --jobs 1"));
    assert_eq!(both[3..], runs("--runs 1 --first-run 2"));
    assert_ne!(both[0]["delay_mean_ms"], both[3]["delay_mean_ms"]);
}

#[test]
fn the_table_repeats_whatever_ns3s_environment_says() {
    let mut command = mpaodv(&format!("compare {SMALL} --runs 2"));
    let table = stdout(&mut command);
    for part in [
        "delivered %",
        " ± ",
        "minus ns3-aodv",
        "unaccounted",
        "backup_ready_share",
    ] {
        assert!(table.contains(part), "no {part} in\n{table}");
    }
    command.env("NS_GLOBAL_VALUE", "RngSeed=7");
    command.env(
        "NS_ATTRIBUTE_DEFAULT",
        "ns3::aodv::RoutingProtocol::EnableHello=false",
    );
    assert_eq!(stdout(&mut command), table);
}

#[test]
fn an_attribute_reaches_our_protocols_and_never_ns3s() {
    let hellos = |enabled: bool| -> Vec<_> {
        let runs = runs(&format!("--runs 1 --set EnableHello={enabled}"));
        runs.iter()
            .map(|run| run["control"].get("HELLO").is_some())
            .collect()
    };
    assert_eq!(hellos(true), [true, true, true]);
    assert_eq!(hellos(false), [false, false, true]);
}

#[test]
fn each_node_of_each_simulation_has_a_capture() {
    let folder = tempfile::tempdir().unwrap();
    let pcap = folder.path().join("new földer");
    stdout(mpaodv(&format!("compare {SMALL} --runs 1 --pcap")).arg(&pcap));
    assert_eq!(pcap.read_dir().unwrap().count(), 3 * 12);
    assert!(
        pcap.join("mp-aodv-run1-11-0.pcap")
            .metadata()
            .unwrap()
            .len()
            > 1000
    );
}

#[test]
fn a_protocols_attributes_are_listed() {
    assert!(stdout(&mut mpaodv("protocols mp-aodv")).contains("\nEnableHello="));
    assert_eq!(
        mpaodv("protocols olsr").output().unwrap().status.code(),
        Some(2)
    );
}
