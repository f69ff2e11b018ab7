//! Comparisons of protocols in ns-3: scenarios, measurement, statistics and reports.

pub mod input;
pub mod routing;
pub mod run;
pub mod runner;
pub mod scenario;
pub mod summary;
pub mod table;

mod movement;
mod statistics;

/// Times cross the bridge in whole nanoseconds, as ns-3 keeps them.
fn nanoseconds(seconds: f64) -> i64 {
    (seconds * 1e9).round() as i64
}
