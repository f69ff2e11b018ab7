use super::*;
use crate::movement::position;
use crate::nanoseconds;

const START: &str = "$node_(0) set X_ 10\n$node_(0) set Y_ 10\n";

fn read(text: &str) -> Result<MovementFile, String> {
    with_files([text], |[path]| read_movement(path, None))
}

fn with_activity(text: &str) -> Result<MovementFile, String> {
    with_files([SUMO, text], |[path, activity]| {
        read_movement(path, Some(activity))
    })
}

/// One node that starts at (10, 10).
fn ordered(orders: &[(f64, &str)]) -> MovementFile {
    let line = |(time, order): &(f64, &str)| format!("$ns_ at {time} \"$node_(0) {order}\"\n");
    read(&(START.to_owned() + &orders.iter().map(line).collect::<String>())).unwrap()
}

#[track_caller]
fn assert_passes(file: &MovementFile, node: usize, due: &[(f64, f64, f64)]) {
    for &(time, x, y) in due {
        let [u, v, _] = position(&file.tracks[node], nanoseconds(time));
        assert!((u - x).hypot(v - y) < 1e-6, "at {time} s: ({u}, {v})");
    }
}

#[test]
fn setdest_waits_moves_and_stays() {
    let file = read(SETDEST).unwrap();
    let due = [(2.0, 10.0, 20.0), (7.0, 25.0, 40.0), (99.0, 40.0, 60.0)];
    assert_passes(&file, 0, &due);
    assert_passes(&file, 1, &[(99.0, 200.5, 20.0)]);
    assert_passes(&file, 2, &[(34.0, 400.0, 220.0), (99.0, 400.0, 270.0)]);
    assert_eq!(file.duration_ns, nanoseconds(26.1));
    assert_warns(&file.warnings, &[]);
}

#[test]
fn a_new_setdest_leaves_from_where_the_node_has_got_to() {
    let file = ordered(&[(1.0, "setdest 110 10 10"), (5.0, "setdest 50 40 5")]);
    let due = [(5.0, 50.0, 10.0), (8.0, 50.0, 25.0), (20.0, 50.0, 40.0)];
    assert_passes(&file, 0, &due);
    assert_eq!(file.duration_ns, nanoseconds(11.0));
}

#[test]
fn speed_0_stops_a_node_wherever_the_destination_is() {
    let file = ordered(&[(1.0, "setdest 110 10 10"), (5.0, "setdest 500 500 0")]);
    assert_passes(&file, 0, &[(99.0, 50.0, 10.0)]);
}

#[test]
fn of_two_orders_at_one_time_the_later_line_wins() {
    let file = ordered(&[(1.0, "setdest 110 10 10"), (1.0, "setdest 10 30 10")]);
    assert_passes(&file, 0, &[(2.0, 10.0, 20.0)]);
}

#[test]
fn a_timed_set_makes_a_still_node_jump() {
    let file = ordered(&[(4.0, "set X_ 70"), (4.0, "set Y_ 80")]);
    assert_passes(&file, 0, &[(3.999_999_999, 10.0, 10.0), (4.0, 70.0, 80.0)]);
    assert_warns(&file.warnings, &[]);
    let timed = "$ns_ at 0 \"$node_(0) set X_ 5; $node_(0) set Y_ 6\"";
    assert_passes(&read(timed).unwrap(), 0, &[(0.0, 5.0, 6.0)]);
}

/// The places are those that ns-2.35 gives.
#[test]
fn a_setdest_still_pulls_at_a_node_that_jumps() {
    let file = ordered(&[(1.0, "setdest 310 410 10"), (10.0, "set X_ 250")]);
    assert_passes(&file, 0, &[(15.0, 280.0, 122.0), (30.0, 310.0, 242.0)]);
    assert_warns(&file.warnings, &["line 4: a node is placed while"]);
    let file = ordered(&[(1.0, "setdest 40 50 10"), (10.0, "set X_ 400")]);
    assert_passes(&file, 0, &[(10.5, 40.0, 50.0)]);
}

#[test]
fn order_and_layout_change_nothing() {
    let reversed: Vec<_> = SETDEST.lines().rev().collect();
    let forms = [
        reversed.join("\n"),
        SETDEST.replace(' ', " \t"),
        SETDEST.replace("\"\n", "\" ;# \"note\n\n"),
        SETDEST.replace(" \"", " {").replace('"', "}"),
        SETDEST.replace("\"$", "\"\\$").replace("$ns_", "$ns"),
        SETDEST.replace(" setdest", "\\\n setdest"),
        SETDEST
            .replace("node_", "node")
            .replace("400.000000000000", "4e2"),
    ];
    for text in forms {
        assert_eq!(read(&text), read(SETDEST), "{text}");
    }
}

#[test]
fn nodes_may_be_numbered_from_1() {
    let file = read(&SETDEST.replace("node_(0)", "node_(3)")).unwrap();
    assert_eq!((file.first_id, file.tracks.len()), (1, 3));
    assert_passes(&file, 0, &[(0.0, 200.5, 20.0)]);
    assert_warns(&file.warnings, &["nodes are numbered from 1"]);
}

#[test]
fn doubtful_movement_is_warned_of() {
    let cases = [
        ("nodes: 3", "nodes: 4", "the header says 4 nodes"),
        ("# Link Changes", "#", "setdest's closing table is missing"),
        ("(1) set Z_ 0", "(1) set Z_ 9", "line 10: heights differ"),
        (
            "(1) set Z_ 0",
            "(1) set X_ 9",
            "line 10: a starting position",
        ),
    ];
    for (old, new, due) in cases {
        assert_warns(&read(&SETDEST.replace(old, new)).unwrap().warnings, &[due]);
    }
}

#[test]
fn bad_ns2_movement_is_refused_with_its_line() {
    let good = START.to_owned() + "$ns_ at 1.5 \"$node_(0) setdest 2.5 3.5 4.5\"";
    #[rustfmt::skip]
    assert_refused(read, &good, &[
        ("setdest", "setdset", "0:3: found \"$node_(0) setdset 2.5 3.5 4.5\", but expected"),
        ("$ns_ at", "$ns_ att", "0:3: found \"$ns_ att"),
        ("Y_", "y_", "0:2: found \"$node_(0) set y_ 10\", but expected X_, Y_ or Z_"),
        ("$node_(0) set Y", "$nod_(0) set Y", "0:2: found \"$nod_(0)\", but expected a node"),
        (" 4.5", "", "0:3: found \"$node_(0) setdest 2.5 3.5\", but expected three numbers"),
        ("2.5", "2,5", "0:3: the coordinate \"2,5\" has a comma"),
        ("1.5", "1,5", "0:3: the time \"1,5\" has a comma"),
        ("4.5", "4.5km/h", "0:3: the speed \"4.5km/h\" is not a plain number of m/s"),
        ("4.5", "NaN", "0:3: the speed \"NaN\" is not"),
        ("4.5", "-4.5", "0:3: the speed is -4.5, but must be from 0"),
        ("1.5", "1e9", "0:3: the time is 1000000000, but must be from 0 to 10000000"),
        ("4.5\"", "4", "0:3: '\"' is never closed; is the file cut short?"),
        ("$node_(0) set Y_ 10", "", "0:1: node 0 has no starting position: its Y_"),
        ("(0) setdest", "(1) setdest", "0:3: node 1 has no starting position: its X_"),
        ("(0) setdest", "(2) setdest", "0:3: there is a node 2, but no node 1"),
        ("(0) setdest", "(4000000000) setdest", "0:3: the node number is 4000000000, but"),
    ]);
}

#[test]
fn bonnmotion_is_read_in_two_and_three_dimensions() {
    let file = read(BONNMOTION).unwrap();
    let due = [(5.0, 25.0, 40.0), (13.0, 40.0, 60.0), (22.75, 40.0, 110.0)];
    assert_passes(&file, 0, &due);
    assert_passes(&file, 1, &[(13.0, 200.5, 20.0)]);
    assert_eq!(file.duration_ns, nanoseconds(30.0));
    assert_warns(&file.warnings, &[]);
    // Twelve numbers would also make four waypoints in two dimensions.
    let solid = read("#3D\n0 1 2 3 10 11 12 13 20 21 22 23").unwrap();
    assert_passes(&solid, 0, &[(15.0, 16.0, 17.0)]);
    assert_eq!(position(&solid.tracks[0], nanoseconds(15.0))[2], 18.0);
    assert_warns(&solid.warnings, &[]);
    let climbs = read("#3D\n0 1 1 0 5 1 1 0 15 1 1 50 20 1 1 50").unwrap();
    assert_eq!(
        position(&climbs.tracks[0], nanoseconds(10.0)),
        [1.0, 1.0, 25.0]
    );
    let unmarked = read("0 1 2 0 10 11 12 0\n0 5 5 0").unwrap();
    assert_passes(&unmarked, 0, &[(5.0, 6.0, 7.0)]);
    assert_warns(&unmarked.warnings, &["read as time, x, y and z"]);
}

#[test]
fn a_bonnmotion_node_waits_before_its_first_waypoint_and_after_its_last() {
    let file = read("5 1 1 10 6 1\n0 0 0 20 9 9").unwrap();
    assert_passes(
        &file,
        0,
        &[(0.0, 1.0, 1.0), (6.0, 2.0, 1.0), (20.0, 6.0, 1.0)],
    );
    let due = ["line 1: a node's first", "line 1: a node's last"];
    assert_warns(&file.warnings, &due);
}

#[test]
fn bad_bonnmotion_is_refused_with_its_line() {
    #[rustfmt::skip]
    assert_refused(read, BONNMOTION, &[
        (" 95.25\n", "", "0:3: the waypoint at time 30.0 lacks a coordinate"),
        ("15.5", "5.5", "0:1: time goes back from 10 to 5.5"),
        ("200.5", "200,5", "0:2: the coordinate \"200,5\" has a comma"),
    ]);
    let crowd = "0 1 1\n".repeat(MOST_NODES as usize);
    let too_many = "0:100001: holds more than the limit of 100000 nodes";
    assert_refused(read, &crowd, &[("\n", "\n0 1 1\n", too_many)]);
}

#[test]
fn the_activity_file_says_when_a_vehicle_is_present() {
    let alone = read(SUMO).unwrap();
    assert_eq!(alone.presence, [None, None]);
    assert_warns(&alone.warnings, &["this looks like SUMO's output"]);
    let file = with_activity(ACTIVITY).unwrap();
    let s = nanoseconds;
    assert_eq!(file.presence, [Some((0, s(3.0))), Some((s(2.0), s(4.0)))]);
    assert_passes(&file, 1, &[(0.0, 100.0, 1.6), (3.5, 95.0, 1.6)]);
    assert_warns(&file.warnings, &[]);
    let stays = with_activity(&ACTIVITY.replace("at 4.0", "at 0")).unwrap();
    assert_eq!(stays.presence[1], Some((s(2.0), i64::MAX)));
}

#[test]
fn bad_activity_is_refused_with_its_line() {
    let one_vehicle = &ACTIVITY[..ACTIVITY.find("$ns_ at 0.0").unwrap()];
    let other_vehicle = one_vehicle.replace("(1)", "(2)");
    #[rustfmt::skip]
    assert_refused(with_activity, ACTIVITY, &[
        ("stop", "stpo", "1:2: found \"$g(1) stpo\""),
        ("stop", "start", "1:2: node 1 starts twice"),
        ("4.0", "1.0", "1:1: node 1 stops before it starts"),
        ("$ns_ at 3.0", "#", "1:3: node 0 starts, but never stops"),
        (one_vehicle, &other_vehicle, "1:1: node 2 does not exist"),
        (one_vehicle, "", "1: the movement file's node 1 never starts"),
        (ACTIVITY, SUMO, "1:1: this file holds movement, not activity"),
    ]);
}

#[test]
fn a_node_is_present_while_it_is_switched_on() {
    let s = nanoseconds;
    let file = read(SWITCHED).unwrap();
    assert_eq!(
        file.presence,
        [None, Some((s(10.0), s(20.0))), Some((0, s(30.0)))]
    );
    assert_eq!(file.duration_ns, s(30.0));
    assert_warns(&file.warnings, &[]);
    let (on, off) = ("switch ON", "switch OFF");
    let cases: [(&[_], _); 5] = [
        (&[(2.0, on)], (s(2.0), i64::MAX)),
        (&[(5.0, off), (2.0, on)], (s(2.0), s(5.0))),
        (&[(0.0, off)], (0, 0)),
        (
            &[(1.0, on), (2.0, on), (3.0, off), (4.0, off)],
            (s(1.0), s(3.0)),
        ),
        (&[(1.0, on), (2.0, off), (2.0, on)], (s(1.0), i64::MAX)),
    ];
    for (switches, due) in cases {
        assert_eq!(ordered(switches).presence, [Some(due)], "{switches:?}");
    }
    #[rustfmt::skip]
    assert_refused(read, SWITCHED, &[
        ("at 0.0", "at 1.0", "0:8: node 1 comes back after it was switched off"),
        ("switch ON", "switch UP", "0:8: found \"$node_(1) switch UP\", but expected ON or OFF"),
    ]);
    let both = with_files([SWITCHED, ACTIVITY], |[a, b]| read_movement(a, Some(b)));
    assert!(both.unwrap_err().contains("itself switches"));
}
