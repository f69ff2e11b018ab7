use super::*;

fn read(text: &str) -> Result<(MovementFile, TrafficFile), String> {
    with_files([text], |[path]| {
        Ok((read_movement(path, None)?, read_traffic(path)?))
    })
}

#[test]
fn a_script_is_read_as_movement_and_as_traffic() {
    let (movement, traffic) = read(SCRIPT).unwrap();
    assert_eq!(
        (movement.kind, movement.duration_ns),
        (Kind::Script, 20_000_000_000)
    );
    let ends = movement.tracks.iter().flat_map(|t| t.waypoints.last());
    let ends: Vec<_> = ends.map(|end| (end.x, end.y)).collect();
    assert_eq!(ends, [(100.0, 100.0), (300.0, 140.0), (500.0, 100.0)]);
    assert_eq!(
        (traffic.flows[0].source, traffic.flows[0].destination),
        (0, 2)
    );
    let due = [
        "line 2 and 21 more: commands that set up",
        "nodes are numbered in the order",
    ];
    assert_warns(&movement.warnings, &due);
    assert_warns(&traffic.warnings, &due);
}

#[test]
fn names_variables_and_the_rest_of_the_script_change_nothing() {
    let middle = &SCRIPT[SCRIPT.find("$n0 set").unwrap()..SCRIPT.find("proc").unwrap()];
    let bare = middle
        .replace("n3", "n2")
        .replace("set n", "#set n")
        .replace("#set null", "set null");
    let forms = [
        SCRIPT.replace("n3", "sink"),
        SCRIPT
            .replace("X_ 500", "X_ $far")
            .replace("set val(nn)", "set far 500; set val(nn)"),
        SCRIPT.replace("random_ null", "random_ "),
        format!("for {{set i 0}} {{$i < 3}} {{incr i}} {{\nset n$i [$ns node]\n}}\n{bare}"),
        bare,
    ];
    let essence = |text: &str| {
        let (movement, traffic) = read(text).unwrap();
        let flow = FileFlow {
            lines: [0; 2],
            ..traffic.flows[0]
        };
        (movement.kind, movement.tracks, flow)
    };
    for text in forms {
        assert_eq!(essence(&text), essence(SCRIPT), "{text}");
    }
}

#[test]
fn what_might_move_a_node_or_change_a_flow_is_never_passed_over() {
    let radio = "Mac/802_11 set dataRate_ 2Mb";
    #[rustfmt::skip]
    assert_refused(read, SCRIPT, &[
        ("reset", "setdest 1 1 1", "0:52: `for` is not read"),
        (radio, "source more.tcl", "0:2: `source` is not read"),
        ("$ns run", "Application/Traffic/CBR set rate_ 1", "0:57: found \"Application"),
        ("$ns run", "$n0 random-motion 1", "0:57: found \"$n0 random-motion 1\""),
        ("$ns run", "set flow [my-flow 0 1]", "0:57: found \"set flow"),
        ("\"finish\"", "\"wander\"", "0:55: found \"wander\""),
        ("$ns run", "$ns duplex-link $n0 $n1 1Mb 1ms DropTail", "0:57: this script has wired links"),
        ("$ns run", "set n4 [$ns node]", "0: node 3 has no starting position"),
        ("$n3 $null1", "$n2 $null1", "0:35: found \"$n2\", but expected a node that was created"),
        ("at 1.0", "at $val(start)", "0:43: the time \"$val(start)\" is not"),
        ("exit 0\n}", "exit 0", "0:46: '{' is never closed"),
    ]);
}
