//! Files as people write them, through the readers that the program uses.

mod movement;
mod script;
mod traffic;

use std::fmt::Debug;
use std::path::Path;

use super::*;

/// Reads each text from a file whose name is its index. An error loses the folder's name.
fn with_files<T, const N: usize>(
    texts: [&str; N],
    read: impl FnOnce([&Path; N]) -> Result<T, InputError>,
) -> Result<T, String> {
    let folder = tempfile::tempdir().unwrap();
    let paths: [_; N] = std::array::from_fn(|index| folder.path().join(index.to_string()));
    for (path, text) in paths.iter().zip(texts) {
        std::fs::write(path, text).unwrap();
    }
    let prefix = format!("{}/", folder.path().display());
    read(paths.each_ref().map(|path| &**path)).map_err(|e| e.to_string().replace(&prefix, ""))
}

/// Each case replaces the first match in a good text, and gives the start of the error.
#[track_caller]
fn assert_refused<T: Debug>(
    read: impl Fn(&str) -> Result<T, String>,
    good: &str,
    cases: &[(&str, &str, &str)],
) {
    read(good).unwrap();
    for (old, new, due) in cases {
        let error = read(&good.replacen(old, new, 1)).expect_err(due);
        assert!(error.starts_with(due), "{error}\nis not\n{due}");
    }
}

#[track_caller]
fn assert_warns(warnings: &[String], due: &[&str]) {
    let all_match = warnings.iter().zip(due).all(|(w, due)| w.starts_with(due));
    assert!(all_match && warnings.len() == due.len(), "{warnings:#?}");
}

const SETDEST: &str = include_str!("../../../../tests/fixtures/setdest.tcl");
const BONNMOTION: &str = include_str!("../../../../tests/fixtures/bonnmotion.movements");
const SUMO: &str = include_str!("../../../../tests/fixtures/sumo-mobility.tcl");
const ACTIVITY: &str = include_str!("../../../../tests/fixtures/sumo-activity.tcl");
const SWITCHED: &str = include_str!("../../../../tests/fixtures/switched.tcl");
const SCRIPT: &str = include_str!("../../../../tests/fixtures/script.tcl");
const TRAFFIC: &str = include_str!("../../../../tests/fixtures/traffic.tcl");

#[test]
fn the_wrong_kind_of_file_is_named() {
    let movement = |text| with_files([text], |[path]| read_movement(path, None)).unwrap_err();
    let traffic = |text| with_files([text], |[path]| read_traffic(path)).unwrap_err();
    assert_eq!(
        movement(TRAFFIC),
        "0:2: this file holds traffic, not movement"
    );
    assert_eq!(
        movement(ACTIVITY),
        "0:1: this file holds activity, not movement"
    );
    assert_eq!(
        traffic(SETDEST),
        "0:4: this file holds movement, not traffic"
    );
    assert_eq!(
        traffic(BONNMOTION),
        "0:1: this file holds movement, not traffic"
    );
    assert_eq!(
        movement("# only\n"),
        "0: holds no movement, traffic or activity"
    );
    assert!(movement("<?xml version=\"1.0\"?>").contains("traceExporter.py"));
    assert!(movement("model=RandomWaypoint\n").contains("not its .params file"));
}

#[test]
fn no_damage_to_a_file_panics_or_gives_a_track_that_ns3_refuses() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = [
        "", "\"", "[", "]", "{", "\\", "\\\n", "\n", ";", "#", " ", "é", "-", "e300", "e-300", "0",
    ];
    let mut read = 0;
    for good in [
        SETDEST, BONNMOTION, SUMO, ACTIVITY, TRAFFIC, SWITCHED, SCRIPT,
    ] {
        for _ in 0..1000 {
            let at = rng.usize(..good.len());
            let rest = &good[good.len().min(at + rng.usize(..3))..];
            let text = [&good[..at], rng.choice(pieces).unwrap(), rest].concat();
            let Ok(AnyFile::Movement(file) | AnyFile::Script(file, _)) =
                with_files([&text], |[path]| read_any(path))
            else {
                continue;
            };
            read += 1;
            for points in file.tracks.iter().map(|track| &track.waypoints) {
                assert_eq!(points[0].time_ns, 0, "{text}");
                assert!(points.is_sorted_by(|a, b| a.time_ns < b.time_ns), "{text}");
                assert!(points.iter().all(|p| (p.x + p.y).is_finite()), "{text}");
            }
        }
    }
    assert!(read > 300);
}
