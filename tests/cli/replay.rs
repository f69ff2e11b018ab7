//! `mpaodv replay`. `tests/pages` opens the page itself.

use std::fs;

use super::lab::{Lab, TINY, assert_has, ends_with};

#[test]
fn flags_and_a_folder_give_the_same_page() {
    let lab = Lab::new(TINY);
    let flags = "--nodes 6 --area 600x200 --flows 2 --time 20";
    lab.run(&format!(
        "compare --protocols mp-aodv,aodv --runs 2 {flags} --out out"
    ));
    assert_eq!(lab.run("replay out --run 2").1, "");
    lab.run(&format!("replay --run 2 {flags} --out flags.html"));
    assert_eq!(lab.read("replay.html"), lab.read("flags.html"));
    lab.run("replay out");
    assert_ne!(lab.read("replay.html"), lab.read("flags.html"));
}

#[test]
fn a_run_that_comes_out_otherwise_than_stored_is_flagged() {
    let lab = Lab::new(TINY);
    lab.run("study study.toml --out out");
    for path in lab.results("out").keys() {
        let text = fs::read_to_string(path).unwrap();
        fs::write(
            path,
            text.replace("\"sent_packets\":", "\"sent_packets\":1"),
        )
        .unwrap();
    }
    let warning = "aodv: this build simulates the run differently";
    assert_has(&lab.run("replay out --protocols aodv").1, &[warning]);
    assert_has(&lab.read("replay.html"), &[warning]);
}

#[test]
fn bad_input_is_named_and_overwrites_nothing() {
    let lab = Lab::new(&TINY.replace("\"aodv\"", "{ name = 'aodv', label = 'a, b' }"));
    lab.run("study study.toml --out out");
    for (arguments, cause) in [
        ("out --out study.toml", "exists and is no replay"),
        ("out --out out/report.html", "exists and is no replay"),
        ("out --out no/page.html", "a folder that does not exist"),
        ("out --run 3", "run is 3, but must be from 1 to 2"),
        ("out --point 0", "point is 0, but must be from 1 to 1"),
        ("out --protocols aodv", "choose from mp-aodv, a, b"),
        ("out --nodes 9", "the folder gives every setting"),
        ("nowhere", "holds no results"),
        ("--point 1", "<DIR>"),
        ("--protocols aodv,mnh,ndmr", "one protocol or two, not 3"),
        ("--protocols olsr", "unknown protocol"),
    ] {
        let (_, error) = ends_with(2, &mut lab.mpaodv(&format!("replay {arguments}")));
        assert_has(&error, &[cause]);
    }
    assert!(!lab.path("replay.html").exists());
    lab.run("replay out --protocols 'a, b' --protocols mp-aodv");
    assert_has(&lab.read("replay.html"), &["<h1>a, b and mp-aodv, run 1"]);
}
