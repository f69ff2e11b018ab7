//! Studies that are broken off, extended, changed, or run twice at once.

use std::fs;
use std::process::Stdio;

use crate::lab::{Lab, TINY, assert_has, column, ends_with, eventually};

const STUDY: &str = "study study.toml --out out";

/// Checks that `out` has the tables of a study that was run in one go.
fn assert_as_unbroken(lab: &Lab, flags: &str) {
    lab.run(&format!("study study.toml --out unbroken {flags}"));
    assert_eq!(lab.tables("out"), lab.tables("unbroken"));
}

/// Runs a command that must leave the results in `out` alone and add so many.
#[track_caller]
fn assert_adds(count: usize, lab: &Lab, command: impl FnOnce()) {
    let before = lab.results("out");
    command();
    let after = lab.results("out");
    assert!(before.iter().all(|(path, time)| after[path] == *time));
    assert_eq!(after.len(), before.len() + count);
}

/// Makes `rebuilt`: the program as it would be after an edit to a file, which is to say with another
/// digest for that file in each listing.
fn rebuild(lab: &Lab, file: &str) {
    let script = format!(
        "LC_ALL=C sed 's#[0-9a-f]\\{{32\\}} {file}#{:032} {file}#g' \"$MPAODV\" >rebuilt \
         && chmod +x rebuilt && ! cmp -s \"$MPAODV\" rebuilt",
        0
    );
    ends_with(0, &mut lab.shell(&script));
}

#[test]
fn a_study_that_was_killed_does_only_what_is_missing() {
    let lab = Lab::new(TINY);
    for signal in ["INT", "KILL"] {
        let before = lab.results("out").len();
        // Whatever runs the tests in the background has them ignore Ctrl-C.
        let run = format!("exec env --default-signal=INT \"$MPAODV\" {STUDY} --runs 12 --jobs 1");
        let mut study = lab.shell(&run);
        let mut study = study
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        eventually(|| (lab.results("out").len() > before).then_some(()));
        ends_with(0, &mut lab.shell(&format!("kill -{signal} {}", study.id())));
        study.wait().unwrap();
    }
    let missing = 24 - lab.results("out").len();
    assert_adds(missing, &lab, || {
        drop(lab.run(&format!("{STUDY} --runs 12")))
    });
    assert_as_unbroken(&lab, "--runs 12");
}

#[test]
fn no_simulation_outlives_its_study() {
    let lab = Lab::new(TINY);
    let endless = format!("{STUDY} --jobs 1 --time 100000 --packet-rate 100");
    let mut study = lab.mpaodv(&endless).spawn().unwrap();
    // The fields after a process's name: state, parent, and ten further on its CPU time.
    let status = |process: &std::path::Path| {
        let text = fs::read_to_string(process.join("stat")).ok()?;
        let fields = text.rsplit_once(") ")?.1.split(' ');
        Some(fields.map(str::to_owned).collect::<Vec<_>>())
    };
    let simulating = |fields: Vec<String>| {
        fields[1] == study.id().to_string() && fields[11].parse::<u32>().unwrap() > 30
    };
    let simulation = eventually(|| {
        let mut processes = fs::read_dir("/proc").unwrap().flatten().map(|p| p.path());
        processes.find(|process| status(process).is_some_and(simulating))
    });
    study.kill().unwrap();
    study.wait().unwrap();
    eventually(|| {
        status(&simulation)
            .is_none_or(|fields| fields[0] == "Z")
            .then_some(())
    });
}

#[test]
fn a_write_that_fails_leaves_no_half_result_and_a_damaged_one_is_redone() {
    let lab = Lab::new(TINY);
    lab.run("jobs study.toml --out out");
    // A limit on the size of files fails a write half way, as a full disk does.
    let full = format!("trap '' XFSZ; ulimit -f 1; exec \"$MPAODV\" {STUDY}");
    assert_has(
        &ends_with(1, &mut lab.shell(&full)).1,
        &["cannot write", "run-1.json"],
    );
    assert!(lab.results("out").is_empty());

    lab.run(STUDY);
    let files: Vec<_> = lab.results("out").into_keys().collect();
    fs::write(&files[0], &fs::read(&files[0]).unwrap()[..100]).unwrap();
    fs::copy(&files[2], &files[3]).unwrap();
    assert_has(&lab.run(STUDY).1, &["2 of 4 simulations are already done"]);
    assert_as_unbroken(&lab, "");
}

#[test]
fn more_runs_points_and_protocols_reuse_what_exists() {
    let lab = Lab::new(TINY);
    assert_adds(2, &lab, || drop(lab.run(&format!("{STUDY} --runs 1"))));
    assert_adds(2, &lab, || drop(lab.run(STUDY)));
    let swept = format!("{TINY}[sweep]\nnodes = [5, 6]");
    lab.write("study.toml", &swept);
    assert_adds(4, &lab, || drop(lab.run(STUDY)));
    let more = r#""aodv-lr", { name = "mp-aodv", label = "renamed" }"#;
    lab.write("study.toml", swept.replace("\"mp-aodv\"", more));
    assert_adds(4, &lab, || drop(lab.run(STUDY)));
    assert_as_unbroken(&lab, "");
}

#[test]
fn results_of_other_settings_or_builds_are_kept_apart() {
    let lab = Lab::new(TINY);
    lab.run(STUDY);
    let first = lab.tables("out");
    lab.write("first.json", lab.read("out/manifest.json"));
    for change in ["--range 200", "--set EnableHello=false"] {
        assert_adds(4, &lab, || {
            assert_has(
                &lab.run(&format!("{STUDY} {change}")).1,
                &["other settings"],
            );
        });
        assert_ne!(lab.tables("out"), first);
    }
    rebuild(&lab, "mpaodv-core/router/base.rs");
    assert_adds(4, &lab, || {
        assert_has(
            &ends_with(0, &mut lab.shell(&format!("./rebuilt {STUDY}"))).1,
            &["aodv, mp-aodv with another build"],
        );
    });

    let (jobs, _) = lab.run("jobs study.toml --out out --runs 3");
    let job = jobs.lines().next().unwrap().split_once(" job ").unwrap().1;
    let job = format!("./rebuilt job {job}");
    let (_, error) = ends_with(1, &mut lab.shell(&job));
    assert_has(&error, &["another build", "mp-aodv"]);
    rebuild(&lab, "mpaodv-protocols/aodv/mod.rs");
    assert_adds(1, &lab, || drop(ends_with(0, &mut lab.shell(&job))));

    lab.run("report out --manifest first.json");
    assert_eq!(lab.tables("out"), first);
    assert_eq!(lab.path("out/manifests").read_dir().unwrap().count(), 5);
}

#[test]
fn an_edit_repeats_only_the_runs_that_it_could_change() {
    let protocols = r#""mp-aodv", "aodv", "aodv-lr", "ns3-aodv", "ns3-olsr""#;
    let study = TINY.replace(r#""mp-aodv", "aodv""#, protocols);
    let lab = Lab::new(&study.replace("runs = 2", "runs = 1"));
    lab.run(STUDY);
    let ours = ("aodv, aodv-lr, mp-aodv", "the base");
    let all = ("aodv, aodv-lr, mp-aodv, ns3-aodv, ns3-olsr", "every run");
    for (file, (repeated, cause)) in [
        ("mpaodv-protocols/mp_aodv/mod.rs", ("mp-aodv", "protocol's")),
        (
            "mpaodv-protocols/aodv/mod.rs",
            ("aodv, aodv-lr", "protocol's"),
        ),
        ("mpaodv/cpp/host.cc", ours),
        ("mpaodv/bridge/routing.rs", ours),
        ("mpaodv/cpp/scenario/radio.cc", all),
        ("mpaodv/cpp/measure/probe.cc", all),
        ("mpaodv/C++ compiler", all),
        ("mpaodv/cli/simulate.rs", all),
        ("mpaodv/cli/study.rs", ("", "")),
        ("mpaodv-study/results/statistics.rs", ("", "")),
    ] {
        rebuild(&lab, file);
        let (plan, notes) = ends_with(0, &mut lab.shell(&format!("./rebuilt {STUDY} --dry-run")));
        let count = repeated.split_whitespace().count();
        assert_has(&plan, &[&format!("\n{count} simulations to run")]);
        match count {
            0 => assert!(!notes.contains("build"), "{notes}"),
            _ => assert_has(&notes, &[&format!("ran {repeated} with another"), cause]),
        }
    }
}

#[test]
fn two_commands_on_one_folder_share_the_work() {
    let lab = Lab::new(TINY);
    let both = format!("\"$MPAODV\" {STUDY} & \"$MPAODV\" {STUDY} && wait $!");
    let (_, notes) = ends_with(0, &mut lab.shell(&both));
    assert_has(&notes, &["4 of 4 simulations are already done"]);
    assert_as_unbroken(&lab, "");
}

#[test]
fn a_run_past_its_time_limit_is_shown_with_its_log_and_can_be_repeated() {
    let lab = Lab::new(&format!("time_limit_s = 0.001\n{TINY}"));
    let (table, errors) = ends_with(1, &mut lab.mpaodv(&format!("{STUDY} --runs 1 --time 200")));
    assert_has(&table, &["warning: 2 of 2 simulations failed"]);
    assert_has(
        &errors,
        &["mp-aodv failed in run 1: stopped at the time limit"],
    );
    let after = |word| {
        errors
            .lines()
            .find_map(|line| line.strip_prefix(word))
            .unwrap()
    };
    assert_has(&lab.read(after("  log: ")), &["time limit"]);

    ends_with(0, &mut lab.shell(after("  repeat: ")));
    lab.run("report out");
    assert_eq!(
        column(&lab.csv("out/runs.csv"), "status"),
        ["done", "failed"]
    );
    assert_adds(1, &lab, || {
        lab.run(&format!("{STUDY} --runs 1 --time 200 --time-limit 600"));
    });
}

#[test]
fn jobs_run_from_anywhere_whatever_the_folder_is_called() {
    let lab = Lab::new(TINY);
    let name = "-it's $(touch x) `a` \"é\" \\ *";
    let with_folder = |arguments| ends_with(0, lab.mpaodv(arguments).env("OUT", name));
    let (jobs, _) = with_folder("jobs study.toml --out=\"$OUT\"");
    let mut jobs = jobs.lines();
    let mut run_next = || ends_with(0, lab.shell(jobs.next().unwrap()).current_dir("/"));
    run_next();
    let (table, _) = with_folder("report -- \"$OUT\"");
    assert_has(&table, &["3 of 4 simulations have no result yet"]);
    assert_eq!(
        with_folder("jobs study.toml --out=\"$OUT\"")
            .0
            .lines()
            .count(),
        3
    );
    for _ in 0..3 {
        run_next();
    }
    fs::rename(lab.path(name), lab.path("out")).unwrap();
    lab.run("report out");
    assert_as_unbroken(&lab, "");
}

#[test]
fn an_input_file_counts_by_its_content_and_jobs_use_the_folders_copy() {
    let study = "protocols = ['aodv']\nruns = 1\n[scenario]\nmovement_file = 'où/line'\nflows = 2\ntime_s = 20";
    let line = |far: u32| format!("0 0 0 20 0 0\n0 {far} 0 20 {far} 0\n");
    let lab = Lab::new("");
    lab.write("sub/study.toml", study);
    lab.write("sub/où/line", line(200));
    lab.write("same", line(200));
    let study = "study sub/study.toml --out out";
    let delivered = || lab.csv("out/runs.csv")[0]["delivered_percent"].clone();

    let (job, _) = lab.run("jobs sub/study.toml --out out");
    lab.write("sub/où/line", line(900));
    assert_adds(1, &lab, || drop(ends_with(0, &mut lab.shell(&job))));
    assert_adds(0, &lab, || {
        drop(lab.run(&format!("{study} --movement same")))
    });
    assert_eq!(delivered(), "100");
    assert_adds(1, &lab, || drop(lab.run(study)));
    assert_eq!(delivered(), "0");
    assert_has(&lab.read("out/warnings.txt"), &["partitioned"]);

    lab.write(
        "study.toml",
        "protocols = ['aodv']\nsweep.speed_m_s = [1, 2]",
    );
    let (_, error) = ends_with(
        2,
        &mut lab.mpaodv(&format!("{STUDY} --movement same --flows 2")),
    );
    assert_has(&error, &["study.toml:2: speed_m_s cannot be swept"]);
}
