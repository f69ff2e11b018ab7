//! What a study says of choices that the user may not have meant.

use crate::lab::{Lab, TINY, assert_has};

#[test]
fn an_attribute_says_whom_it_reached_and_whom_not() {
    let lab = Lab::new(&TINY.replace("\"mp-aodv\"", "\"snndmr\", \"ns3-aodv\""));
    let small = "--protocols aodv,ns3-aodv --nodes 3 --time 16 --set EnableHello=false";
    let missed = "EnableHello does not reach ns3-aodv";
    let table = lab.run(&format!("compare {small} --runs 1")).0;
    assert!(table.contains("; EnableHello false in aodv\n"), "{table}");
    assert_has(&table, &[&format!("warning: {missed}")]);
    assert_has(&lab.run(&format!("replay {small}")).1, &[missed]);

    let study = lab.read("study.toml");
    let more = "[attributes]\nEnableHello = false\n[sweep]\nMaxKeyNodes = [1, 2]";
    lab.write("study.toml", study + more);
    let parts = [
        "; EnableHello false in snndmr, aodv; MaxKeyNodes 2 in snndmr\n",
        missed,
        "under a name such as ns3-aodv.EnableHello",
        "MaxKeyNodes does not reach ns3-aodv, aodv: there is no such attribute",
    ];
    assert_has(&lab.run("study study.toml --dry-run").0, &parts);
}

#[test]
fn a_baseline_that_moves_by_itself_is_noted() {
    let lab = Lab::new(TINY);
    let notes = || lab.run("jobs study.toml --out out").1;
    assert_eq!(notes(), "");
    let longer = TINY.replace("\"aodv\"", "\"aodv\", \"aomdv\"");
    lab.write("study.toml", &longer);
    assert_has(&notes(), &["baseline is now \"aomdv\"", "was \"aodv\""]);
    lab.write("study.toml", format!("baseline = 'mp-aodv'\n{longer}"));
    assert_eq!(notes(), "");
}

#[test]
fn the_modules_warnings_reach_the_results() {
    let lab = Lab::new(TINY);
    let compare = "compare --protocols ea-aodv --nodes 3 --time 16 --runs 1";
    let warning = "finds no energy source";
    assert_has(&lab.run(compare).0, &[warning]);
    assert!(
        !lab.run(&format!("{compare} --battery 90"))
            .0
            .contains(warning)
    );
}

#[test]
fn ideal_links_warn_a_protocol_that_needs_a_radios_readings() {
    let compare = "compare --protocols aodv-ls,aodv --nodes 3 --time 16 --runs 1 --links ideal";
    let table = Lab::new(TINY).run(compare).0;
    assert_has(&table, &["warning: aodv-ls routes by readings"]);
    assert!(!table.contains("warning: aodv routes"), "{table}");
}
