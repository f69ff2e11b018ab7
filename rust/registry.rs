//! The protocols by name, with their parameters.

use std::sync::LazyLock;

use crate::params::{Param, ParamError, Value, Values};
use crate::protocols::BLUEPRINTS;
use crate::router::{Blueprint, Config, Router};
pub use crate::router::{Info, Share};

static PROTOCOLS: LazyLock<Vec<Registered>> =
    LazyLock::new(|| BLUEPRINTS.iter().copied().map(Registered::new).collect());

/// Every protocol.
pub fn protocols() -> &'static [Registered] {
    &PROTOCOLS
}

/// The protocol of that name, such as `mp-aodv`.
///
/// # Errors
/// If there is none.
pub fn find(name: &str) -> Result<&'static Registered, UnknownProtocol> {
    let found = PROTOCOLS.iter().find(|protocol| protocol.info.name == name);
    found.ok_or_else(|| UnknownProtocol(name.to_owned()))
}

/// No protocol has the name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown protocol {0:?}; valid: {names}", names = names().join(", "))]
pub struct UnknownProtocol(String);

fn names() -> Vec<&'static str> {
    PROTOCOLS
        .iter()
        .map(|protocol| protocol.info.name)
        .collect()
}

/// A protocol that can be run.
#[derive(Debug)]
pub struct Registered {
    /// Its name, source and the like.
    pub info: Info,
    blueprint: Blueprint,
}

impl Registered {
    pub(crate) const fn new(blueprint: Blueprint) -> Self {
        Self {
            info: blueprint.info,
            blueprint,
        }
    }

    /// Its parameters: first its own, then those that all protocols have.
    pub fn params(&self) -> Vec<Param> {
        [(self.blueprint.params)(), Config::declared()].concat()
    }

    /// The protocol with every parameter at its default.
    pub fn settings(&'static self) -> Settings {
        Settings {
            protocol: self,
            values: Values::defaults(self.params()),
        }
    }
}

/// A protocol with a value for each of its parameters.
#[derive(Clone, Debug)]
pub struct Settings {
    protocol: &'static Registered,
    values: Values,
}

impl Settings {
    /// The protocol that these are for.
    pub const fn protocol(&self) -> &'static Registered {
        self.protocol
    }

    /// Sets a parameter from text, such as `false`, `35` or `40ms`.
    ///
    /// # Errors
    /// If there is no such parameter, or it cannot take that value.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), ParamError> {
        self.values.set(name, text)
    }

    /// Checks the values against each other.
    ///
    /// # Errors
    /// If one of them makes no sense beside another.
    pub fn check(&self) -> Result<(), ParamError> {
        Config::new(&self.values).map(drop)
    }

    /// Each parameter's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Value)> {
        self.values.iter()
    }

    pub(crate) fn router(&self, seed: u64) -> Result<Router, ParamError> {
        Router::new(&self.protocol.blueprint, &self.values, seed)
    }
}
