//! Bad study files and folders.

use crate::lab::{Lab, TINY, assert_has, ends_with};

fn refused(lab: &Lab, arguments: &str) -> String {
    let (output, error) = ends_with(2, &mut lab.mpaodv(arguments));
    assert_eq!((&*output, error.lines().count()), ("", 1), "{error}");
    error
}

#[test]
fn a_mistake_is_named_with_its_file_and_line_before_anything_is_written() {
    // Each follows a first line that lists aodv.
    let cases = [
        ("run = 3", 2, "unknown key \"run\"; choose from"),
        ("runs = 2.5", 2, "whole number"),
        ("runs = 0", 2, "from 1 to"),
        ("time_limit_s = \"5 min\"", 2, "without a unit"),
        ("runs =\u{a0}3", 2, "no-break space"),
        ("baseline = \"mp-aodv\"", 2, "not compared"),
        ("baseline = “aodv”", 2, "plain quotes"),
        ("runs = 2\nruns = 3", 3, "duplicate"),
        ("[scenario]\nruns = 3", 3, "above the first [table]"),
        ("[scenario]\nnode = 3", 3, "unknown setting \"node\""),
        ("[scenario]\nEnableHello = true", 3, "[attributes]"),
        ("[scenario]\nrange_m = 250,5", 3, "decimal point"),
        ("[scenario]\nrange_m = \"250,5\"", 3, "decimal point"),
        ("[scenario]\nrange_m = \"1 km\"", 3, "not km"),
        ("[scenario]\nrange_m = nan", 3, "finite"),
        ("[scenario]\narea_m = 900x300", 3, "in quotes"),
        ("[scenario]\nnodes = 1\nflows = 1", 3, "nodes is 1"),
        ("[attributes]\nHelloInterval = \"2 m\"", 3, "HelloInterval"),
        ("[attributes]\nEnableHelo = true", 3, "EnableHello"),
        ("[attributes]\nnodes = 5", 3, "unknown key \"nodes\""),
        ("[sweep]\npackets_per_s = [0,5, 1,5]", 3, "decimal point"),
        ("[sweep]\nnodes = []", 3, "one value or more"),
        ("[sweep]\nnodes = [\n20,\n1,\n]", 5, "nodes is 1"),
        ("[sweep]\nnodes = [\n20,\n20.0,\n]", 5, "twice"),
        ("[sweep]\nNetDiameter = [9, 999]", 3, "255"),
    ];
    let cases =
        cases.map(|(text, line, cause)| (format!("protocols = [\"aodv\"]\n{text}"), line, cause));
    let protocols = [
        ("'aodv', 'aodv'", "twice"),
        ("'AODV'", "unknown protocol"),
        ("{ label = 'a' }", "no name"),
        ("{ name = 'aodv', lable = 'a' }", "\"lable\""),
        ("{ name = 'aodv', label = \"a\\nb\" }", "one line"),
        (
            "{ name = 'ns3-aodv', attributes.EnableHello = 'no' }",
            "true or false",
        ),
        (
            "{ name = 'aodv', attributes.NetDiameter = 9 }]\nsweep.NetDiameter = [7",
            "nothing",
        ),
    ];
    let protocols = protocols
        .map(|(list, cause)| (format!("protocols = [{list}]"), list.lines().count(), cause));
    for (text, line, cause) in cases.into_iter().chain(protocols) {
        let lab = Lab::new(&text);
        let error = refused(&lab, "study study.toml --out out");
        assert_has(&error, &[&format!("study.toml:{line}: "), cause]);
        assert!(!lab.path("out").exists());
    }
}

#[test]
fn a_study_beyond_the_limits_is_refused_at_once() {
    let values = format!("{:?}", Vec::from_iter(20..1020));
    let keys = [
        "nodes",
        "flows",
        "time_s",
        "range_m",
        "payload_bytes",
        "drain_s",
        "area_m",
    ];
    let lab = Lab::new(&keys.iter().fold(format!("{TINY}[sweep]\n"), |text, key| {
        format!("{text}{key} = {values}\n")
    }));
    assert_has(
        &refused(&lab, "study study.toml --dry-run"),
        &["points", "limit is 10000"],
    );
    lab.write("study.toml", format!("{TINY}[sweep]\nnodes = {values}"));
    let error = refused(&lab, "study study.toml --dry-run --runs 501");
    assert_has(&error, &["1002000 simulations", "limit is 1000000"]);
}

#[test]
fn nothing_that_is_not_ours_is_overwritten() {
    let lab = Lab::new(TINY);
    lab.write("mine/runs.csv", "precious");
    lab.write("future/mpaodv-format", "2\n");
    for (arguments, cause) in [
        ("init study.toml", "exists"),
        ("study study.toml --out mine", "new or empty folder"),
        ("study study.toml --out study.toml", "Not a directory"),
        ("study study.toml --out future", "format 2"),
        ("study absent.toml --out out", "absent.toml"),
        ("study study.toml", "--out"),
        ("report mine", "no results"),
        ("report future", "format 2"),
    ] {
        assert_has(&refused(&lab, arguments), &[cause]);
    }
    assert_eq!(
        [lab.read("study.toml"), lab.read("mine/runs.csv")],
        [TINY, "precious"]
    );
}
