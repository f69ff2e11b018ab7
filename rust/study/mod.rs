//! Comparisons of protocols in ns-3: scenarios, measurement, statistics and reports.

pub mod design;
pub mod engine;
pub mod input;
pub mod movement;
pub mod papers;
pub mod parallel;
pub mod replay;
pub mod report;
pub mod results;
pub mod routing;
pub mod run;
pub mod scenario;
pub mod store;

mod departures;
mod plot;

/// Times cross the bridge in whole nanoseconds, as ns-3 keeps them.
fn nanoseconds(seconds: f64) -> i64 {
    (seconds * 1e9).round() as i64
}
