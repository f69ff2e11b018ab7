//! `manifest.json`: every setting, seed and version of one study.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Build;
use crate::scenario::Scenario;

/// Settings are plain JSON here, so that a release with other settings still reads them.
#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub build: Build,
    /// A label.
    pub baseline: String,
    /// The paper whose claims the study tests.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub paper: Option<String>,
    /// ns-3's `RngSeed`. The run number is its `RngRun`, and seeds movement and traffic.
    pub ns3_seed: u32,
    pub first_run: u32,
    pub runs: u32,
    /// The keys that each sweep sets.
    pub sweeps: Vec<Vec<String>>,
    pub points: Vec<Point>,
}

/// One combination of a sweep's values.
#[derive(Default, Serialize, Deserialize)]
pub struct Point {
    /// Counted from 1.
    pub sweep: usize,
    /// The value of each key of the sweep.
    pub values: Map<String, Value>,
    pub description: String,
    pub scenario: Map<String, Value>,
    /// For each setting that names a file, the copy in the result folder.
    pub inputs: BTreeMap<String, String>,
    /// What is doubtful in the settings.
    pub warnings: Vec<String>,
    /// The same labels at every point, in the same order.
    pub protocols: Vec<Member>,
}

/// One label at one point.
#[derive(Serialize, Deserialize)]
pub struct Member {
    pub label: String,
    pub protocol: String,
    pub attributes: BTreeMap<String, String>,
    /// Those of the protocol's own figures that are ratios. Release 0.1.0 did not list them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shares: Option<Vec<String>>,
    /// The folder under `results` that holds its runs.
    pub series: String,
}

/// The ratios that the protocols of release 0.1.0 had.
const FIRST_SHARES: [&str; 5] = [
    "backup_ready_share",
    "detour_success_share",
    "key_nodes_per_discovery",
    "paths_per_discovery",
    "repair_success_share",
];

impl Member {
    /// Whether a metric counts something that the protocol reports only when it happens. If it is
    /// in any run of the protocol, its absence from another means 0.
    pub fn is_own_count(&self, metric: &str) -> bool {
        metric
            .strip_prefix("own_")
            .is_some_and(|name| match &self.shares {
                Some(shares) => !shares.iter().any(|share| share == name),
                None => !FIRST_SHARES.contains(&name),
            })
    }
}

impl Manifest {
    pub const fn run_numbers(&self) -> Range<u32> {
        self.first_run..self.first_run.saturating_add(self.runs)
    }

    /// A point's swept values, such as `nodes = 20, speed_m_s = 1 to 5`.
    pub fn name(&self, point: &Point) -> String {
        let keys = self.sweeps[point.sweep - 1].iter();
        if keys.len() == 0 && self.sweeps.len() > 1 {
            return format!("sweep {}", point.sweep);
        }
        let values = keys.map(|key| format!("{key} = {}", point.text(key)));
        values.collect::<Vec<_>>().join(", ")
    }

    /// The baseline's place among a point's protocols.
    pub fn baseline_at(&self, point: &Point) -> Option<usize> {
        let mut members = point.protocols.iter();
        members.position(|member| member.label == self.baseline)
    }

    /// Whether its parts refer to each other, as they do unless it was edited.
    pub(super) fn is_sound(&self) -> bool {
        let sound = |point: &Point| {
            (1..=self.sweeps.len()).contains(&point.sweep) && self.baseline_at(point).is_some()
        };
        self.runs > 0 && !self.points.is_empty() && self.points.iter().all(sound)
    }
}

impl Point {
    /// A setting or a swept attribute as text. A range is not `1-20`, which a spreadsheet would
    /// take for a date.
    pub fn text(&self, key: &str) -> String {
        let plain = |value: &Value| match (value, value.as_f64()) {
            (_, Some(number)) => number.to_string(),
            (Value::String(text), _) => text.clone(),
            (Value::Null, _) => "none".to_owned(),
            _ => value.to_string(),
        };
        match self.values.get(key).or_else(|| self.scenario.get(key)) {
            Some(Value::Array(pair)) if pair.len() == 2 => {
                let mut keys = Scenario::keys().iter();
                let is_area = keys.any(|known| known.name == key && known.value_name == "WxH");
                match (plain(&pair[0]), plain(&pair[1])) {
                    (width, height) if is_area => format!("{width}x{height}"),
                    (least, most) if least == most => least,
                    (least, most) => format!("{least} to {most}"),
                }
            }
            Some(Value::Array(sides)) if key == "area_m" => {
                sides.iter().map(plain).collect::<Vec<_>>().join("x")
            }
            Some(value) => plain(value),
            None => String::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_no_count_even_to_a_program_that_lacks_the_protocol() {
        let counts = |shares| {
            let member = Member {
                label: String::new(),
                protocol: "theirs".into(),
                attributes: BTreeMap::new(),
                shares,
                series: String::new(),
            };
            let metrics = [
                "own_repairs",
                "own_repair_success_share",
                "own_luck",
                "hops_mean",
            ];
            metrics.map(|metric| member.is_own_count(metric))
        };
        assert_eq!(counts(None), [true, false, true, false]);
        assert_eq!(
            counts(Some(vec!["luck".into()])),
            [true, true, false, false]
        );
    }
}
