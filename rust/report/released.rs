//! What release 0.1.0 wrote must keep opening. Its `init` wrote the fixture's `init.toml`, and its
//! `study` made `results` from `study.toml`, which is that file edited. Only the report is left out.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use mpaodv_protocols::BUILT_IN;
use mpaodv_study::design::{self, Plan};
use mpaodv_study::jobs;
use mpaodv_study::results::{Results, State, sheets};
use mpaodv_study::store::{Manifest, Store};

use super::papers;

fn fixture(name: &str) -> PathBuf {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures");
    fixtures.join("release-0.1.0").join(name)
}

fn stored_manifest() -> Manifest {
    let store = Store::open(&fixture("results")).unwrap();
    store.manifest(None).unwrap()
}

fn planned(name: &str) -> Manifest {
    let design = design::read(&fixture(name), &papers::names()).unwrap();
    Plan::new(&design, BUILT_IN, stored_manifest().build)
        .unwrap()
        .manifest
}

/// A table's rows, by their point, their label and one more column.
fn rows(path: &Path, column: &str) -> BTreeMap<Vec<String>, BTreeMap<String, String>> {
    let mut reader = csv::Reader::from_path(path).unwrap();
    let key = ["point", "label", column];
    let keyed = |row: BTreeMap<String, String>| (key.map(|name| row[name].clone()).into(), row);
    reader
        .deserialize()
        .map(Result::unwrap)
        .map(keyed)
        .collect()
}

#[test]
fn its_study_files_mean_what_they_meant() {
    let template = planned("init.toml");
    assert_eq!((template.points.len(), template.runs), (3, 10));

    let (then, now) = (stored_manifest(), planned("study.toml"));
    assert_eq!((&then.baseline, &then.sweeps), (&now.baseline, &now.sweeps));
    assert_eq!(then.run_numbers(), now.run_numbers());
    assert_eq!((then.points.len(), now.points.len()), (2, 2));
    for (then, now) in then.points.iter().zip(&now.points) {
        assert_eq!(then.inputs, now.inputs);
        // A later release may have more settings and attributes.
        for (key, value) in &then.scenario {
            let is_path = then.inputs.contains_key(key);
            assert!(is_path || now.scenario[key] == *value, "{key}");
        }
        assert_eq!((then.protocols.len(), now.protocols.len()), (3, 3));
        for (then, now) in then.protocols.iter().zip(&now.protocols) {
            assert_eq!((&then.label, &then.protocol), (&now.label, &now.protocol));
            for (name, value) in &then.attributes {
                assert_eq!(now.attributes[name], *value, "{name}");
            }
        }
    }
}

#[test]
fn its_result_folder_gives_the_same_tables_and_a_report() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("results");
    let mut cp = Command::new("cp");
    assert!(
        cp.arg("-R")
            .arg(fixture("results"))
            .arg(&copy)
            .status()
            .unwrap()
            .success()
    );
    let store = Store::open(&copy).unwrap();
    sheets::NAMES
        .iter()
        .for_each(|name| store.remove(name).unwrap());

    let manifest = store.manifest(None).unwrap();
    let results = Results::new(&manifest, |series, run| Ok(store.outcome(series, run))).unwrap();
    let done = results
        .simulations()
        .filter(|(_, row)| matches!(row.state, State::Done));
    assert_eq!(done.count(), 12);
    for id in store.series().unwrap() {
        jobs::revive(&store, &id, store.identity(&id).unwrap()).unwrap();
    }

    sheets::write(&results, &store).unwrap();
    for (name, key) in [("runs.csv", "run"), ("summary.csv", "metric")] {
        let now = rows(&store.path(name), key);
        let then = rows(&fixture("results").join(name), key);
        assert!(then.len() >= 12);
        for (key, row) in then {
            for (column, old) in row {
                let new = &now[&key][&column];
                let numbers = old.parse::<f64>().ok().zip(new.parse::<f64>().ok());
                let close = numbers.is_some_and(|(old, new)| (new - old).abs() <= 1e-9 * old.abs());
                assert!(
                    *new == old || close,
                    "{column} of {key:?}: {old}, now {new}"
                );
            }
        }
    }

    super::write(&results, BUILT_IN, &store).unwrap();
    let read = |name| fs::read_to_string(store.path(name)).unwrap();
    for text in [
        super::text(&results, BUILT_IN),
        read("report.html"),
        read("report-files/summary.md"),
    ] {
        assert!(text.contains("aodv without hellos") && text.contains("98.1 ± 24.4"));
    }
    assert!(read("report-files/point-2-delays.svg").contains("ns3-aodv"));
}
