//! Files that are cut short as they are written, or that cannot be read afterwards.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::lab::{Lab, TINY, assert_has, column, ends_with};

const STUDY: &str = "study study.toml --out out";
const COMPARE: &str = "compare --protocols aodv --runs 1 --nodes 3 --area 100 --time 20";

/// A limit on the size of files fails a write half way, as a full disk does.
fn on_a_full_disk(lab: &Lab, blocks: u32, arguments: &str) -> String {
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$MPAODV\" {arguments}");
    ends_with(1, &mut lab.shell(&script)).1
}

/// Not even root can open a link to itself.
fn make_unreadable(path: &Path) {
    fs::remove_file(path).ok();
    symlink(path, path).unwrap();
}

#[test]
fn a_capture_that_is_cut_short_fails_its_run() {
    let error = on_a_full_disk(&Lab::new(""), 20, &format!("{COMPARE} --pcap air"));
    // With its assertions on, ns-3 stops by itself.
    assert!(error.contains("cut short") || error.contains("pcap-file.cc"));
    assert_has(&error, &["aodv failed in run 1"]);
}

#[test]
fn a_capture_that_fails_is_not_hidden_by_a_stored_result() {
    let lab = Lab::new("");
    lab.run(&format!("{COMPARE} --out out"));
    let stored = lab.results("out");
    fs::create_dir_all(lab.path("air/aodv-run1-0-0.pcap")).unwrap();
    let mut again = lab.mpaodv(&format!("{COMPARE} --out out --pcap air"));
    let error = ends_with(1, &mut again).1;
    assert_has(&error, &["aodv failed in run 1", "0-0.pcap", "1 of 1"]);
    assert_eq!(lab.results("out"), stored);
}

#[test]
fn no_half_of_a_figure_or_of_a_study_file_is_left() {
    let lab = Lab::new(TINY);
    assert_has(&on_a_full_disk(&lab, 1, "init new.toml"), &["new.toml"]);
    assert!(!lab.path("new.toml").exists());

    lab.run(&format!("{COMPARE} --out out"));
    let size = |path: &Path| path.metadata().unwrap().len();
    let figures = || {
        let files = lab.path("out/report-files").read_dir().unwrap();
        files.map(|file| file.unwrap().path())
    };
    let blocks = (figures().map(|path| size(&path)).max().unwrap() - 1) / 512;
    let error = on_a_full_disk(&lab, blocks as u32, "report out");
    assert_has(&error, &["cannot write", "report-files/", ".pdf"]);
    assert!(figures().all(|path| size(&path) != blocks * 512));
}

#[test]
fn a_stored_file_that_cannot_be_read_is_made_again() {
    let lab = Lab::new(TINY);
    lab.run(STUDY);
    let tables = lab.tables("out");
    let results: Vec<_> = lab.results("out").into_keys().collect();
    make_unreadable(&results[0]);
    fs::write(&results[1], "").unwrap();
    fs::write(results[1].with_extension("log"), "").unwrap();
    fs::remove_file(&results[2]).unwrap();
    make_unreadable(&results[2].with_extension("log"));
    lab.run("report out");
    let runs = lab.csv("out/runs.csv");
    let mut states = column(&runs, "status");
    states.sort_unstable();
    assert_eq!(states, ["done", "missing", "missing", "missing"]);

    make_unreadable(&results[0].with_file_name("settings.json"));
    make_unreadable(&lab.path("out/manifest.json"));
    for copy in lab.path("out/manifests").read_dir().unwrap() {
        make_unreadable(&copy.unwrap().path());
    }
    assert_has(&lab.run(STUDY).1, &["1 of 4 simulations are already done"]);
    assert_eq!(lab.tables("out"), tables);
}

#[test]
fn an_empty_or_garbled_file_that_is_needed_is_named() {
    let lab = Lab::new(TINY);
    lab.run("jobs study.toml --out out");
    for (name, content, cause) in [
        ("out/manifest.json", "", "it is empty"),
        ("out/mpaodv-format", "", "the format's number"),
        ("out/mpaodv-format", "\0\0", "the format's number"),
    ] {
        lab.write(name, content);
        let error = ends_with(2, &mut lab.mpaodv("report out")).1;
        assert_has(&error, &[name, "damaged", cause]);
    }
}
