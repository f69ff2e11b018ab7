//! The protocols by name, with their parameters.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::params::{Param, ParamError, Value, Values};
use crate::protocols::BLUEPRINTS;
use crate::router::{Blueprint, Config, Router};
pub use crate::router::{Info, Share};

static PROTOCOLS: LazyLock<Vec<Registered>> = LazyLock::new(|| {
    if let Some(clash) = clash(BLUEPRINTS) {
        panic!("{clash}");
    }
    BLUEPRINTS.iter().copied().map(Registered::new).collect()
});

/// What would make one protocol, parameter or message pass for another. A copied file invites it.
fn clash(blueprints: &[Blueprint]) -> Option<String> {
    let infos = || blueprints.iter().map(|blueprint| blueprint.info);
    let names = repeated(infos().map(|info| info.name));
    if let Some(name) = names.or_else(|| repeated(infos().map(|info| info.type_name))) {
        return Some(format!("two protocols are named {name}"));
    }
    blueprints.iter().find_map(|&blueprint| {
        let Info { name, messages, .. } = blueprint.info;
        let params = Registered::new(blueprint).params();
        let types = (0..64).chain(messages.iter().map(|(kind, _)| *kind));
        if name.starts_with("ns3-") {
            Some(format!("{name} takes a name that is kept for ns-3's own"))
        } else if let Some(param) = repeated(params.iter().map(|param| param.name)) {
            Some(format!("{name} has two parameters named {param}"))
        } else {
            let kind = repeated(types)?;
            Some(format!(
                "{name}'s message type {kind} is taken, or below 64"
            ))
        }
    })
}

fn repeated<T: Ord + Copy>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let mut seen = BTreeSet::new();
    items.find(|item| !seen.insert(*item))
}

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

    #[cfg(any(
        feature = "bridge",
        feature = "_study",
        all(test, feature = "_verification")
    ))]
    pub(crate) const fn claims(&self) -> crate::router::Claims {
        self.blueprint.claims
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copied_protocol_cannot_pass_for_another() {
        let aodv = find("aodv").unwrap().blueprint;
        let beside_aodv = |info, params| {
            let copy = Blueprint {
                info,
                params,
                ..aodv
            };
            clash(&[aodv, copy]).unwrap_or_default()
        };
        let new = Info::new("new", "New", "");
        assert_eq!(beside_aodv(new, Vec::new), "");
        for (info, error) in [
            (Info::new("aodv", "New", ""), "are named aodv"),
            (Info::new("new", "RfcAodv", ""), "are named RfcAodv"),
            (Info::new("ns3-aodv", "New", ""), "kept for ns-3's own"),
            (
                Info {
                    messages: &[(3, "A")],
                    ..new
                },
                "type 3",
            ),
            (
                Info {
                    messages: &[(70, "A"), (70, "B")],
                    ..new
                },
                "type 70",
            ),
        ] {
            assert!(beside_aodv(info, Vec::new).contains(error), "{error}");
        }
        assert!(beside_aodv(new, Config::declared).contains("two parameters named"));
    }
}
