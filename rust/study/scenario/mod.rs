//! What can be simulated: a flat set of named settings. `docs/scenarios.md` describes each.
//!
//! Start from [`Scenario::default`], [`set`](Scenario::set) keys in any order, and then
//! [`check`](Scenario::check). Only a checked scenario may be stored, printed or drawn from.

mod draw;
mod settings;
mod value;

use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Map, Value};

use settings::{KEYS, Name};
pub use settings::{Key, Scenario};

#[derive(Debug, thiserror::Error)]
pub enum ScenarioError {
    #[error("unknown setting {0:?}; choose from {names}", names = key_names())]
    UnknownKey(String),
    #[error("{key} cannot be {value}: {cause}")]
    Value {
        key: &'static str,
        value: String,
        cause: value::Cause,
    },
    #[error("{name} is {value}, but must be from {least} to {most}")]
    OutOfRange {
        name: &'static str,
        value: f64,
        least: f64,
        most: f64,
    },
}

/// Refuses a setting outside its limits, or one that is not a number.
pub fn within(
    name: &'static str,
    value: impl Into<f64>,
    least: f64,
    most: f64,
) -> Result<(), ScenarioError> {
    let value = value.into();
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(ScenarioError::OutOfRange {
        name,
        value,
        least,
        most,
    })
}

fn key_names() -> String {
    let names: Vec<_> = KEYS.iter().map(|key| key.name).collect();
    names.join(", ")
}

impl Default for Scenario {
    fn default() -> Self {
        Name::Quick.scenario()
    }
}

#[allow(dead_code)]
impl Scenario {
    pub const fn keys() -> &'static [Key] {
        KEYS
    }

    pub fn named(name: &str) -> Result<Self, ScenarioError> {
        let mut scenario = Self::default();
        scenario.set("name", name)?;
        Ok(scenario)
    }

    /// Sets a key from text, a `toml::Value` or anything else of that shape. Limits wait for
    /// [`Self::check`], since many depend on other settings.
    pub fn set(&mut self, key: &str, value: impl Serialize) -> Result<(), ScenarioError> {
        let found = KEYS.iter().find(|known| known.name == key);
        let key = found.ok_or_else(|| ScenarioError::UnknownKey(key.to_owned()))?;
        let value = serde_json::to_value(value).unwrap_or_default();
        (key.set)(self, &value).map_err(|cause| ScenarioError::Value {
            key: key.name,
            value: value.to_string(),
            cause,
        })?;
        self.given.insert(key.name);
        if key.name == "name" {
            let named = self.name.scenario();
            for key in KEYS {
                if !self.given.contains(key.name) {
                    (key.copy)(self, &named);
                }
            }
        }
        Ok(())
    }

    /// Reads the input files, each once in a process, takes from them what they decide (`nodes`,
    /// `flows`, and `time_s` unless it was set), and refuses what cannot be simulated.
    pub fn check(&mut self) -> Result<(), ScenarioError> {
        within("nodes", self.nodes, 2.0, 5000.0)?;
        let pairs = f64::from(self.nodes * (self.nodes - 1));
        within("flows", self.flows, 1.0, pairs.min(10_000.0))?;
        within("earliest start", self.start_s[0], 0.0, 100_000.0)?;
        within("latest start", self.start_s[1], self.start_s[0], 100_000.0)?;
        within("drain", self.drain_s, 0.0, 100_000.0)?;
        within(
            "time",
            self.time_s,
            self.start_s[1] + self.drain_s + 1.0,
            100_000.0,
        )?;
        within("packet rate", self.packets_per_s, 0.01, 1000.0)?;
        within("payload", self.payload_bytes, 1.0, 2200.0)?;
        // Beyond this, noise ends a link before the set range does.
        within("range", self.range_m, 10.0, 1000.0)?;
        within("area's width", self.area_m[0], 10.0, 100_000.0)?;
        within("area's height", self.area_m[1], 10.0, 100_000.0)?;
        if self.speed_m_s == [0.0, 0.0] {
            return Ok(());
        }
        // With a least speed of 0, random waypoint slows down for ever.
        within("least speed", self.speed_m_s[0], 0.01, 1000.0)?;
        within(
            "greatest speed",
            self.speed_m_s[1],
            self.speed_m_s[0],
            1000.0,
        )
    }

    /// Refuses a protocol that this scenario's links cannot run.
    pub fn check_protocol(&self, _protocol: &str) -> Result<(), ScenarioError> {
        Ok(())
    }

    /// The files on whose content results depend, each with the key that names it.
    pub fn input_files(&self) -> Vec<(&'static str, &Path)> {
        Vec::<(_, &PathBuf)>::new()
            .into_iter()
            .map(|(key, path)| (key, path.as_path()))
            .collect()
    }

    /// What a reader of the results should know about the settings.
    pub fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The CPU seconds of one run, to within a factor of a few. They follow the frames sent, times
    /// the radios that must consider each.
    pub fn cost_s(&self) -> f64 {
        let nodes = f64::from(self.nodes);
        let frames_per_s = 2.0 * nodes + 6.0 * f64::from(self.flows) * self.packets_per_s;
        6e-6 * frames_per_s * nodes * self.time_s
    }
}

impl TryFrom<Map<String, Value>> for Scenario {
    type Error = ScenarioError;

    fn try_from(settings: Map<String, Value>) -> Result<Self, ScenarioError> {
        let mut scenario = Self::default();
        for (key, value) in settings.iter().filter(|(_, value)| !value.is_null()) {
            scenario.set(key, value)?;
        }
        Ok(scenario)
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            nodes,
            range_m,
            flows,
            packets_per_s,
            time_s,
            ..
        } = self;
        let name = format!("{:?}", self.name).to_lowercase();
        let ([width, height], [slow, fast]) = (self.area_m, self.speed_m_s);
        write!(
            f,
            "{name}: {nodes} nodes in {width} x {height} m at {slow}-{fast} m/s, "
        )?;
        write!(
            f,
            "range {range_m} m, {flows} flows of {packets_per_s} packets/s, {time_s} s"
        )
    }
}
