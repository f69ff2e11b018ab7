//! Users' files, through the readers that the program uses.

use std::fmt::Display;

use mpaodv_report::papers;
use mpaodv_study::design::{self, Plan};
use mpaodv_study::input::{self, AnyFile, Load, MovementFile, TrafficFile};
use mpaodv_study::store::Build;
use tempfile::NamedTempFile;

/// A study file, read and planned.
pub fn study(bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("study.toml");
    std::fs::write(&path, bytes).expect("a temporary file");
    let Some(design) = or_explained(design::read(&path, &papers::names())) else {
        return;
    };
    // Planning opens the files that a study names, and these must lie in its own folder. It would
    // also start a program.
    let reaches_out = |text: String| text.contains(['/', '\\']) || text.contains("program");
    if input::read_text(&path).is_ok_and(reaches_out) {
        return;
    }
    let build = Build::default();
    if let Some(plan) = or_explained(Plan::new(&design, crate::registry::BUILT_IN, build)) {
        assert!(!plan.series.is_empty(), "a plan with nothing to run");
        for series in &plan.series {
            let scenario = series.network.scenario("fuzzing").expect("no program");
            assert!(scenario.cost_s("aodv").is_finite());
        }
    }
}

/// A movement, traffic or activity file. What follows a form feed is a movement's activity file.
pub fn traces(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x0c).map(file);
    let (first, activity) = (parts.next().expect("at least one part"), parts.next());
    let read = match &activity {
        Some(file) => input::read_movement(first.path(), Some(file.path())).map(AnyFile::Movement),
        None => input::read_any(first.path()),
    };
    match or_explained(read) {
        Some(AnyFile::Movement(movement)) => check_movement(&movement),
        Some(AnyFile::Traffic(traffic)) => check_traffic(&traffic),
        Some(AnyFile::Script(movement, traffic)) => {
            check_movement(&movement);
            check_traffic(&traffic);
        }
        Some(AnyFile::Activity(activity)) => assert!(activity.duration_ns() >= 0),
        None => {}
    }
}

fn file(bytes: &[u8]) -> NamedTempFile {
    let file = NamedTempFile::new().expect("a temporary file");
    std::fs::write(file.path(), bytes).expect("a temporary file");
    file
}

fn or_explained<T>(result: Result<T, impl Display>) -> Option<T> {
    let explained = result.inspect_err(|error| assert!(!error.to_string().is_empty()));
    explained.ok()
}

/// ns-3 aborts on waypoints that are out of order.
fn check_movement(file: &MovementFile) {
    assert!(!file.tracks.is_empty() && file.tracks.len() == file.presence.len());
    assert!(file.duration_ns >= 0);
    for points in file.tracks.iter().map(|track| &track.waypoints) {
        assert_eq!(points[0].time_ns, 0);
        assert!(points.is_sorted_by(|a, b| a.time_ns < b.time_ns));
        assert!(
            points
                .iter()
                .all(|p| p.place().iter().all(|m| m.is_finite()))
        );
    }
    let mut stays = file.presence.iter().flatten();
    assert!(stays.all(|&(from, until)| (0..=until).contains(&from)));
}

fn check_traffic(file: &TrafficFile) {
    for flow in or_explained(file.fit(50, 0)).into_iter().flatten() {
        assert!(flow.source.max(flow.destination) < 50 && flow.source != flow.destination);
        assert!(flow.start_ns >= 0 && flow.stop_ns.is_none_or(|stop| stop >= flow.start_ns));
        match flow.load {
            Load::Cbr {
                bytes, interval_ns, ..
            } => assert!(bytes > 0 && interval_ns > 0),
            Load::Tcp {
                segment_bytes,
                window,
            } => assert!(segment_bytes > 0 && window > 0),
        }
    }
}
