//! Comparisons of protocols: scenarios, input files, stored results and statistics. It knows no
//! ns-3, which the program brings as a [`run::Engine`].

#![allow(missing_docs, reason = "nothing here is offered to users")]

pub mod design;
pub mod input;
pub mod inspect;
pub mod jobs;
pub mod movement;
pub mod ns3_attributes;
pub mod oracle;
pub mod parallel;
pub mod program;
pub mod radio;
pub mod results;
pub mod routing;
pub mod run;
pub mod scenario;
pub mod simulation;
pub mod store;

mod departures;

/// A simulation's times are whole nanoseconds, as ns-3 keeps them.
fn nanoseconds(seconds: f64) -> i64 {
    (seconds * 1e9).round() as i64
}
