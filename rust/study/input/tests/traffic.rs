use super::*;

const BY_HAND: &str = "\
set tcp [new Agent/TCP]
$tcp set class_ 2
set sink [new Agent/TCPSink]
$ns attach-agent $node_(1) $tcp
$ns attach-agent $node_(2) $sink
$ns connect $tcp $sink
set ftp [new Application/FTP]
$ftp attach-agent $tcp
$ns at 9 \"$ftp stop\"
$ns at 1 \"$ftp start\"
";

const OTHER_TCP: &str = "line 15: the kind of TCP is ignored";

fn read(text: &str) -> Result<TrafficFile, String> {
    with_files([text], |[path]| read_traffic(path))
}

/// The warnings besides the one that any TCP flow gets.
fn other_warnings(file: &TrafficFile) -> Vec<String> {
    let mut warnings = file.warnings.clone();
    let at = warnings
        .iter()
        .position(|text| text.contains("kind of TCP"));
    warnings.remove(at.unwrap());
    warnings
}

fn fit(text: &str, nodes: u32, first_id: u32) -> Result<Vec<(u32, u32)>, String> {
    let flows = with_files([text], |[path]| read_traffic(path)?.fit(nodes, first_id))?;
    Ok(flows.iter().map(|f| (f.source, f.destination)).collect())
}

#[test]
fn cbrgen_gives_cbr_and_tcp() {
    let file = read(TRAFFIC).unwrap();
    let cbr = FileFlow {
        source: 0,
        destination: 2,
        start_ns: 2_500_000_000,
        stop_ns: None,
        load: Load::Cbr {
            bytes: 512,
            interval_ns: 250_000_000,
            jitter: true,
            max_packets: Some(10_000),
        },
        lines: [3, 5],
    };
    let tcp = FileFlow {
        source: 2,
        destination: 1,
        start_ns: 7_750_000_000,
        stop_ns: None,
        load: Load::Tcp {
            segment_bytes: 512,
            window: 32,
        },
        lines: [15, 15],
    };
    assert_eq!(file.flows, [cbr, tcp]);
    assert_warns(&file.warnings, &[OTHER_TCP]);
}

#[test]
fn a_script_may_reuse_names_and_rely_on_ns2s_defaults() {
    let text = BY_HAND.to_owned() + &BY_HAND.replace("(2)", "(0)");
    assert_eq!(fit(&text, 3, 0).unwrap(), [(1, 2), (1, 0)]);
    let flow = read(&text).unwrap().flows[0];
    let load = Load::Tcp {
        segment_bytes: 1000,
        window: 20,
    };
    assert_eq!((flow.load, flow.stop_ns), (load, Some(9_000_000_000)));
}

#[test]
fn the_interval_follows_from_rate_and_size_as_in_ns2() {
    let cases: [(_, _, &[_]); 6] = [
        ("fid_ 1", 9_142_857, &[]),
        ("interval_ 20ms", 20_000_000, &[]),
        ("rate_ 64kb", 64_000_000, &[]),
        ("rate_ 1mb", 4_096_000, &[]),
        ("rate_ 1KB", 512_000_000, &[]),
        (
            "interval_ 1; $cbr_(0) set packetSize_ 256",
            500_000_000,
            &["line 8: packetSize_ follows interval_"],
        ),
    ];
    for (setting, due_ns, warnings) in cases {
        let file = read(&TRAFFIC.replace("interval_ 0.25", setting)).unwrap();
        let load = file.flows[0].load;
        let right = matches!(load, Load::Cbr { interval_ns, .. } if interval_ns == due_ns);
        assert!(right, "{setting}: {load:?}");
        assert_warns(&other_warnings(&file), warnings);
    }
}

#[test]
fn flows_are_numbered_as_the_movement_is_and_must_join_its_nodes() {
    assert_eq!(fit(TRAFFIC, 3, 0).unwrap(), [(0, 2), (2, 1)]);
    assert_eq!(fit(BY_HAND, 2, 1).unwrap(), [(0, 1)]);
    assert_eq!(
        fit(TRAFFIC, 2, 0).unwrap_err(),
        "0:5: node 2 does not exist: the network has nodes 0 to 1"
    );
    assert_eq!(
        fit(TRAFFIC, 3, 1).unwrap_err(),
        "0:3: node 0 does not exist: the network has nodes 1 to 3"
    );
}

#[test]
fn doubtful_traffic_is_warned_of() {
    let total = "# max conn: 3\n#Total sources/connections: 2/3\n#";
    let cases = [
        ("$ns_ at 7.75", "#", "line 18: a source is never started"),
        ("Size_ 512", "Size_ 1024", "line 6: packets are larger"),
        (
            "\n\n",
            "\nset u [new Agent/UDP]\n",
            "line 14: an agent belongs",
        ),
        ("#", "# max conn: 2\n#", "cbrgen's closing total is missing"),
        ("#", total, "cbrgen's total says 3 flows, but there are 2"),
    ];
    for (old, new, due) in cases {
        let file = read(&TRAFFIC.replacen(old, new, 1)).unwrap();
        assert_warns(&other_warnings(&file), &[due]);
    }
    let reno = read(&TRAFFIC.replace(" TCP $", " TCP/Reno $")).unwrap();
    assert_warns(&reno.warnings, &[OTHER_TCP]);
}

#[test]
fn bad_traffic_is_refused_with_its_line() {
    #[rustfmt::skip]
    assert_refused(read, TRAFFIC, &[
        ("interval_", "intreval_", "0:8: found \"intreval_\", but expected packetSize_, interval_"),
        ("0.25", "0,25", "0:8: the interval \"0,25\" has a comma"),
        ("0.25", "4Hz", "0:8: the interval \"4Hz\" is not a time"),
        ("0.25", "0", "0:8: the interval is 0, but must be"),
        ("512", "512.5", "0:7: the packet size \"512.5\" is not a whole number"),
        ("random_ 1", "random_ true", "0:9: found \"true\", but expected 0 or 1"),
        ("Traffic/CBR", "Traffic/Pareto", "0:6: found \"Application/Traffic/Pareto\""),
        ("$ns_ connect", "$ns_ conect", "0:12: found \"$ns_ conect"),
        ("$cbr_(0) start", "$cbr_(9) start", "0:13: \"$cbr_(9)\" is no agent or source"),
        ("$cbr_(0) start", "$udp_(0) start", "0:13: found \"$udp_(0)\", but expected a CBR or FTP"),
        ("$ftp_(1) start", "$cbr_(0) start", "0:19: this source starts twice"),
        ("\n\n", "\n$ns_ at 1 \"$cbr_(0) stop\"\n", "0:6: this source must stop later"),
        ("$ns_ connect", "#", "0:6: this source's agent is never connected"),
        ("$cbr_(0) attach", "#", "0:6: this source is attached to no agent"),
        ("$ns_ attach", "#", "0:2: this agent is attached to no node"),
        ("$node_(2)", "$node_(0)", "0:5: a flow goes from node 0 to itself"),
        ("Agent/Null", "Agent/TCPSink", "0:6: a flow must be CBR from UDP to Null"),
        ("FTP]", "FT", "0:18: '[' is never closed"),
    ]);
}
