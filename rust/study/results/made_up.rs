//! Made-up studies and runs, for the tests of results and of reports.

use serde_json::{Value, json};

use crate::store::{Manifest, Outcome, StoreError};

/// Each point has the labels `a` and `base`, with these series.
pub fn manifest(runs: u32, points: &[[&str; 2]]) -> Manifest {
    let member = |label: &str, series: &str| {
        json!({
            "label": label, "protocol": "mp-aodv", "attributes": {}, "series": series,
        })
    };
    let point = |([a, base], nodes): (&[&str; 2], u32)| {
        json!({
            "sweep": 1, "values": { "nodes": nodes }, "description": "", "scenario": {},
            "inputs": {}, "warnings": [], "protocols": [member("a", a), member("base", base)],
        })
    };
    let manifest = json!({
        "format": 1, "build": { "version": "", "ns3_version": "", "digest": "" },
        "baseline": "base", "ns3_seed": 1, "first_run": 1, "runs": runs, "sweeps": [["nodes"]],
        "points": points.iter().zip(1..).map(point).collect::<Value>(),
    });
    serde_json::from_value(manifest).unwrap()
}

/// Adds the label `oracle`, with the series `oracle`, to each point.
pub fn with_limit(mut manifest: Manifest) -> Manifest {
    let name = "oracle";
    let member = json!({ "label": name, "protocol": name, "attributes": {}, "series": name });
    for point in &mut manifest.points {
        point
            .protocols
            .push(serde_json::from_value(member.clone()).unwrap());
    }
    manifest
}

pub fn done(metrics: Value, delays_us: &str) -> Result<Outcome, StoreError> {
    let record = json!({
        "series": "", "run": 0, "metrics": metrics, "details": {}, "delays_us": delays_us,
    });
    Ok(Outcome::Done(
        serde_json::from_str(&record.to_string()).unwrap(),
    ))
}
