//! What can be simulated: a flat set of named settings. `docs/scenarios.md` describes each.
//!
//! Start from [`Scenario::default`], [`set`](Scenario::set) keys in any order, and then
//! [`check`](Scenario::check). Only a checked scenario may be stored, printed or drawn from.

mod cost;
mod describe;
mod draw;
mod ends;
mod energy;
mod faults;
mod files;
mod limits;
mod named;
mod nodes;
mod radio;
mod settings;
mod space;
mod traffic;
mod value;
mod volume;

use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Map, Value};

use super::input::InputError;
use named::Name;
pub use nodes::NodeSet;
use settings::KEYS;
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
    #[error("{0}, because {1}")]
    Because(Box<Self>, String),
    #[error("{key} is {set}, but {} has {found}; leave {key} unset", path.display())]
    Contradicted {
        key: &'static str,
        set: u32,
        found: u32,
        path: PathBuf,
    },
    #[error("{key} names node {node}, but the nodes are numbered from 0 to {last}")]
    NoSuchNode {
        key: &'static str,
        node: u32,
        last: u32,
    },
    #[error("{0} names the fixed nodes, but fixed_nodes_m (--fixed-nodes) places none")]
    NoneFixed(&'static str),
    #[error("pairs has {from} to {to}, but {cause}")]
    Pair {
        from: u32,
        to: u32,
        cause: &'static str,
    },
    #[error("{0} is for drawn flows, and cannot go with a traffic_file or a script's own flows")]
    NotWithTrafficFile(&'static str),
    #[error(
        "a run would send about {packets:.0} packets and need up to {gigabytes:.1} GB of memory, \
        but the limit is {limit} packets; shorten the run, lighten its traffic, \
        or raise packet_limit (--packet-limit)"
    )]
    TooManyPackets {
        packets: f64,
        gigabytes: f64,
        limit: u32,
    },
    #[error("{0} needs ns-3, and so cannot go with ideal links")]
    NotIdeal(&'static str),
    #[error("{0} cannot go with {1}")]
    Both(&'static str, &'static str),
    #[error("{0}")]
    Conflict(&'static str),
    #[error("{0}")]
    Radio(String),
    #[error(transparent)]
    Input(#[from] InputError),
    /// An error, and the setting that is to change.
    #[error("{error}{advice}")]
    Blamed {
        key: &'static str,
        error: Box<Self>,
        advice: String,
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

impl Scenario {
    pub const fn keys() -> &'static [Key] {
        KEYS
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
        let named = self.preset();
        for key in KEYS {
            if !self.given.contains(key.name) {
                (key.copy)(self, &named);
            }
        }
        Ok(())
    }

    /// Lays an error to a setting. If the user never gave that one, the error says how to.
    fn blame(&self, key: &'static str, error: impl Into<ScenarioError>) -> ScenarioError {
        let unset = KEYS
            .iter()
            .find(|known| known.name == key && !self.given.contains(key));
        let advice = unset.map(|unset| format!("; set {key} (--{})", unset.flag));
        ScenarioError::Blamed {
            key,
            error: Box::new(error.into()),
            advice: advice.unwrap_or_default(),
        }
    }

    fn conflict(&self, key: &'static str, cause: &'static str) -> ScenarioError {
        self.blame(key, ScenarioError::Conflict(cause))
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

#[cfg(test)]
mod tests;
