//! Protocols by name, with their parameters.

mod blueprint;
mod info;

use std::collections::BTreeSet;

pub use blueprint::{Blueprint, Settings};
pub use info::{Claims, Disjoint, Info, Share};
pub use mpaodv_digest::source;
#[doc(hidden)]
pub use mpaodv_digest::whole_crate;

use crate::wire::{self, text};

/// The types of messages below this are RFC 3561's, or have other meanings to dissectors.
const FIRST_CUSTOM_TYPE: u8 = 64;

/// The kinds of control message that every protocol's results count.
const COMMON_KINDS: [&str; 7] = [
    "RREQ",
    "RREP",
    "RERR",
    "RREP-ACK",
    "HELLO",
    "OTHER",
    "WITHOUT-HELLOS",
];

/// The `TypeId`s in `ns3::mpaodv` that are not protocols.
const MODULE_TYPES: [&str; 7] = [
    "BoundDeviceTag",
    "ControlHeader",
    "RadioDrain",
    "RoutingProtocol",
    "SerialNumberTag",
    "Starter",
    "Trail",
];

/// The protocols that a program offers.
#[derive(Clone, Copy, Debug)]
pub struct Registry(&'static [Blueprint]);

/// No protocol has the name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown protocol {name:?}; valid: {}", valid.join(", "))]
pub struct UnknownProtocol {
    name: String,
    valid: Vec<&'static str>,
}

/// Why a protocol cannot be offered. Most causes come from copying another's file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegistryError {
    /// Two protocols share a name, or the name of their ns-3 `TypeId`.
    #[error("two protocols are named {0}")]
    SameName(&'static str),
    /// A name could not stand in a list on the command line, or in a file's name.
    #[error("{0:?} cannot name a protocol: use letters, digits, - and _, and begin with a letter")]
    BadName(&'static str),
    /// The name of a `TypeId` is no plain word.
    #[error("{0:?} cannot name an ns-3 TypeId: use letters and digits, and begin with a letter")]
    BadTypeName(&'static str),
    /// The name is, or may become, that of a baseline or of a class of the module.
    #[error("the name {0} is kept for ns-3's own protocols, the oracle and the module's classes")]
    ReservedName(&'static str),
    /// The named protocol has two parameters of the second name.
    #[error("{0} has two parameters named {1}")]
    SameParam(&'static str, &'static str),
    /// The named protocol has a parameter that a study would take for a setting of the scenario.
    #[error("{0}'s parameter {1:?} must be letters and digits, and begin with a capital")]
    BadParam(&'static str, &'static str),
    /// The named protocol has a parameter whose default is out of its range.
    #[error("the default of {0}'s parameter {1} is not among the values that it takes")]
    BadDefault(&'static str, &'static str),
    /// The named protocol has a message of a type that it may not use.
    #[error("{0}'s message type {1} is taken, or below {FIRST_CUSTOM_TYPE}")]
    MessageType(&'static str, u8),
    /// The named protocol has a message or a share whose results would pass for another's.
    #[error("{0} cannot name a message or a share {1:?}: the name is taken, or is no plain word")]
    MetricName(&'static str, &'static str),
}

impl Registry {
    /// These protocols as they are. [`with`](Self::with) checks them, and those that it adds.
    pub const fn new(protocols: &'static [Blueprint]) -> Self {
        Self(protocols)
    }

    /// These protocols and more. The new list is never freed, so make it once.
    ///
    /// # Errors
    /// If a protocol, a parameter or a message could pass for another.
    pub fn with(self, more: &[Blueprint]) -> Result<Self, RegistryError> {
        let all = [self.0, more].concat();
        let infos = || all.iter().map(|blueprint| blueprint.info);
        let name = repeated(infos().map(|info| info.name));
        if let Some(name) = name.or_else(|| repeated(infos().map(|info| info.type_name))) {
            return Err(RegistryError::SameName(name));
        }
        all.iter().try_for_each(check)?;
        Ok(Self(all.leak()))
    }

    /// Every protocol.
    pub const fn protocols(self) -> &'static [Blueprint] {
        self.0
    }

    /// The protocol of that name, such as `mp-aodv`.
    ///
    /// # Errors
    /// If there is none.
    pub fn find(self, name: &str) -> Result<&'static Blueprint, UnknownProtocol> {
        let found = self.0.iter().find(|protocol| protocol.info.name == name);
        found.ok_or_else(|| UnknownProtocol {
            name: name.to_owned(),
            valid: self.0.iter().map(|protocol| protocol.info.name).collect(),
        })
    }

    /// A control message as a line of text, as ns-3's traces print it.
    ///
    /// A packet does not say which protocol sent it. Where protocols share a type of message, it
    /// has the names of all.
    pub fn describe(self, message: &[u8]) -> String {
        let mut names: BTreeSet<_> = self.0.iter().map(|p| p.info.kind_of(message)).collect();
        if names.len() > 1 {
            names.remove(wire::kind(message));
        }
        let added = self.0.iter().flat_map(|protocol| protocol.layouts);
        let layouts: Vec<_> = text::COMMON.iter().chain(added).copied().collect();
        let fields = text::fields(message, &layouts);
        format!("{} {fields}", Vec::from_iter(names).join("/"))
            .trim_end()
            .to_owned()
    }
}

fn check(blueprint: &Blueprint) -> Result<(), RegistryError> {
    let (info, params) = (blueprint.info, blueprint.params());
    let name = info.name;
    if !is_word(name, "-_") {
        return Err(RegistryError::BadName(name));
    }
    if !is_word(info.type_name, "") {
        return Err(RegistryError::BadTypeName(info.type_name));
    }
    // The monitor calls a protocol that it does not know `other`.
    if name.starts_with("ns3-") || name == "other" || name == "oracle" {
        return Err(RegistryError::ReservedName(name));
    }
    if MODULE_TYPES.contains(&info.type_name) {
        return Err(RegistryError::ReservedName(info.type_name));
    }
    if let Some(param) = repeated(params.iter().map(|param| param.name)) {
        return Err(RegistryError::SameParam(name, param));
    }
    for param in params {
        if !is_word(param.name, "") || !param.name.starts_with(char::is_uppercase) {
            return Err(RegistryError::BadParam(name, param.name));
        }
        if param.kind.parse(&param.default.to_string()).is_none() {
            return Err(RegistryError::BadDefault(name, param.name));
        }
    }
    let messages = info.messages.iter().map(|(_, name)| *name);
    let shares = info.shares.iter().map(|share| share.name);
    let unfit = unfit_name(COMMON_KINDS.into_iter().chain(messages)).or(unfit_name(shares));
    if let Some(unfit) = unfit {
        return Err(RegistryError::MetricName(name, unfit));
    }
    let types = (0..FIRST_CUSTOM_TYPE).chain(info.messages.iter().map(|(kind, _)| *kind));
    repeated(types).map_or(Ok(()), |kind| Err(RegistryError::MessageType(name, kind)))
}

/// The first name that cannot stand in a metric's, where case does not count and `-` is `_`.
fn unfit_name(mut names: impl Iterator<Item = &'static str>) -> Option<&'static str> {
    let mut seen = BTreeSet::new();
    names.find(|name| !is_word(name, "-_") || !seen.insert(name.to_lowercase().replace('-', "_")))
}

/// Whether it is a letter, and then letters, digits and those of `also`.
pub(crate) fn is_word(text: &str, also: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || also.contains(c);
    text.starts_with(char::is_alphabetic) && text.chars().all(is_allowed)
}

fn repeated<T: Ord + Copy>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let mut seen = BTreeSet::new();
    items.find(|item| !seen.insert(*item))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::params;
    use crate::router::Config;

    #[test]
    #[allow(dead_code, reason = "no node is built, so no parameter is read")]
    fn a_copied_protocol_cannot_pass_for_another() {
        const fn named(name: &'static str, type_name: &'static str) -> Blueprint {
            Blueprint::new(Info::new(name, type_name, ""), |_, _| unreachable!())
        }
        params! {
            struct Lower {
                /// A setting of a scenario has such a name.
                nodes as "nodes": u8 = 1, (0, 9);
            }
        }
        params! {
            struct Beyond {
                /// Its default is out of range.
                hops as "Hops": u8 = 10, (0, 9);
            }
        }
        let old = Registry::new(&[]).with(&[named("old", "Old")]).unwrap();
        let new = named("new", "New");
        assert_eq!(old.with(&[new]).unwrap().protocols().len(), 2);
        let sending = |messages| Blueprint::new(new.info.with_messages(messages), new.build);
        for (blueprint, error) in [
            (named("old", "New"), "are named old"),
            (named("new", "Old"), "are named Old"),
            (named("ns3-aodv", "New"), "kept for ns-3's own"),
            (named("oracle", "New"), "the oracle"),
            (named("new", "RoutingProtocol"), "the module's classes"),
            (named("a,b", "New"), "cannot name a protocol"),
            (named("new", "My New"), "cannot name an ns-3 TypeId"),
            (sending(&[(3, "A")]), "type 3"),
            (sending(&[(70, "A"), (70, "B")]), "type 70"),
            (sending(&[(70, "Hello")]), "a share \"Hello\""),
            (sending(&[(70, "without_hellos")]), "is taken"),
            (sending(&[(70, "A-B"), (71, "a_b")]), "is taken"),
            (sending(&[(70, "a/b")]), "no plain word"),
            (new.with_params(Config::declared), "two parameters named"),
            (new.with_params(Lower::declared), "begin with a capital"),
            (new.with_params(Beyond::declared), "the default of new's"),
        ] {
            let refusal = old.with(&[blueprint]).unwrap_err().to_string();
            assert!(refusal.contains(error), "{refusal}");
        }
    }
}
