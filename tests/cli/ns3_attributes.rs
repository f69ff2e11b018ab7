//! The attributes of ns-3's own protocols.

use serde_json::Value;

use crate::lab::{Lab, TINY, assert_has, ends_with};
use crate::{count, json, mpaodv, stdout};

const SMALL: &str = "--nodes 6 --area 600x200 --flows 2 --time 20 --runs 1";

fn run(arguments: &str) -> Value {
    let mut run =
        json(&mut mpaodv(&format!("compare {SMALL} --json {arguments}")))["runs"][0].take();
    run["cpu_s"].take();
    run
}

#[test]
fn they_are_listed_and_setting_each_to_its_default_changes_nothing() {
    for (protocol, attributes, line) in [
        ("ns3-aodv", 20, "\nAllowedHelloLoss=2 (0 to 65535)\n"),
        (
            "ns3-olsr",
            3,
            "\nWillingness=default (never, low, default, high, always)\n",
        ),
        ("ns3-dsdv", 11, "\nWeightedFactor=0.875 (0 to 1)\n"),
    ] {
        let listing = stdout(&mut mpaodv(&format!("protocols {protocol}")));
        assert_has(&listing, &[line]);
        let defaults = listing
            .lines()
            .filter(|line| line.starts_with(char::is_uppercase));
        let set = |line: &str| format!("--set {protocol}.{}", line.split(' ').next().unwrap());
        let flags = Vec::from_iter(defaults.map(set));
        assert_eq!(flags.len(), attributes, "{listing}");
        let plain = format!("--protocols {protocol}");
        assert_eq!(run(&format!("{plain} {}", flags.join(" "))), run(&plain));
    }
}

#[test]
fn an_interval_decides_how_often_a_proactive_protocol_speaks() {
    let olsr = run("--protocols ns3-olsr --set ns3-olsr.HelloInterval=500ms");
    assert!(count(&olsr, "control_packets") >= 6 * 39, "{olsr}");
    let updates = |set: &str| {
        count(
            &run(&format!("--protocols ns3-dsdv {set}")),
            "control_packets",
        )
    };
    assert!(updates("--set ns3-dsdv.PeriodicUpdateInterval=1") > 2 * updates(""));
}

#[test]
fn an_entry_outranks_a_sweep_and_neither_reaches_another_protocol() {
    let protocols = "{ name = 'ns3-aodv', label = 'quiet', attributes.EnableHello = false }, \
                     'ns3-aodv'";
    let study = TINY
        .replace("\"mp-aodv\"", protocols)
        .replace("runs = 2", "runs = 1");
    let more = "[attributes]\nEnableHello = true\nns3-aodv.TtlStart = 3\n\
                [sweep]\nns3-aodv.EnableHello = [true, false]";
    let lab = Lab::new(&(study + more));
    let table = lab.run("study study.toml --out out").0;
    let heading = "; TtlStart 3 in quiet, ns3-aodv; EnableHello false in ns3-aodv\n";
    assert_has(&table, &[heading, "minus ns3-aodv"]);
    assert!(!table.contains("does not reach"), "{table}");
    let hellos = lab.csv("out/runs.csv").into_iter().map(|row| {
        let sent = row["control_hello_packets"] != "0";
        format!("{} {} {sent}", row["ns3-aodv.EnableHello"], row["label"])
    });
    assert_eq!(
        Vec::from_iter(hellos).join(", "),
        "true quiet false, true ns3-aodv true, true aodv true, \
         false quiet false, false ns3-aodv false, false aodv true"
    );
}

#[test]
fn what_ns3_would_ignore_or_abort_on_is_refused_before_anything_runs() {
    let lab = Lab::new(TINY);
    for (set, cause) in [
        ("ns3-aodv.HelloInterval=1sec", "valid: 1ms to"),
        ("ns3-aodv.HelloInterval=0", "valid: 1ms to"),
        ("ns3-aodv.AllowedHelloLoss=65536", "0 to 65535"),
        ("ns3-aodv.DeletePeriod=1", "would change nothing"),
        ("ns3-aodv.NetDiameter=6", "TtlThreshold is 7"),
        ("ns3-aodv.UniformRv=1", "choose from HelloInterval"),
        ("ns3-olsr.Willingness=keen", "never, low"),
        ("ns3-olsr.TcInterval=10ms", "62500us"),
        ("ns3-dsdv.Holdtimes=2", "is not compared"),
        ("ns3-aodv=2", "names no attribute"),
    ] {
        let command = format!("compare --protocols aodv,ns3-aodv,ns3-olsr --set {set}");
        assert_has(
            &ends_with(2, &mut lab.mpaodv(&command)).1,
            &["--set", cause],
        );
    }
}

#[test]
fn dsr_is_measured_and_refuses_what_it_would_hide() {
    let lab = Lab::new("");
    let chain =
        "compare --protocols ns3-dsr --mobility line --nodes 4 --pairs 0-3 --time 20 --runs 1";
    let all: serde_json::Value =
        serde_json::from_str(&lab.run(&format!("{chain} --json")).0).unwrap();
    let run = &all["runs"][0];
    assert!(
        run["sent"].as_u64() > Some(19) && run["delivered"] == run["sent"],
        "{run}"
    );
    assert_eq!(run["measures"]["hops_mean"], 3.0);
    for kind in ["RREQ", "RREP"] {
        assert!(run["control"][kind].as_u64() >= Some(3), "{run}");
    }
    lab.run("compare --protocols ns3-dsr --nodes 12 --area 700x300 --time 20 --flows 3 --runs 4");
    for (flags, cause) in [
        ("--base classic", "routing_first, which the classic base"),
        ("--flow-type tcp", "TCP"),
        ("--nodes 257", "more than 256 nodes"),
        ("--black-hole-count 1", "black_hole_count"),
    ] {
        let error = ends_with(2, &mut lab.mpaodv(&format!("{chain} {flags}"))).1;
        assert_has(&error, &[&format!("ns3-dsr cannot go with {cause}")]);
    }
}
