//! The protocols that a comparison can include: ours, ns-3's own, and the oracle.

use mpaodv_core::params::ParamError;
use mpaodv_core::registry::{Blueprint, Registry};
use mpaodv_measure::ns3_protocols::NS3_PROTOCOLS;

use crate::simulation::{Attribute, Routing};

#[derive(Debug, thiserror::Error)]
pub enum RoutingError {
    #[error("unknown protocol {name:?}; choose from {choices}")]
    Unknown { name: String, choices: String },
    #[error("protocol {0} is listed twice")]
    Repeated(String),
    #[error("unknown attribute {name:?}; choose from {choices}")]
    UnknownAttribute { name: String, choices: String },
    #[error(
        "cannot set {0:?}: ns-3's own protocols keep their defaults unless an attribute names one, \
         as in ns3-aodv.EnableHello"
    )]
    NothingToSet(String),
    #[error("{0}: {1}")]
    Value(&'static str, ParamError),
}

/// Finds one of our protocols, or `None` for ns-3's own and the oracle.
pub fn find(registry: Registry, name: &str) -> Result<Option<&'static Blueprint>, RoutingError> {
    if NS3_PROTOCOLS.iter().any(|model| model.name == name) {
        return Ok(None);
    }
    registry
        .find(name)
        .map(Some)
        .map_err(|_| RoutingError::Unknown {
            name: name.to_owned(),
            choices: names(registry),
        })
}

/// Gives each assignment to every one of the named protocols that is ours and has the attribute.
pub fn configure(
    registry: Registry,
    names: &[String],
    assignments: &[(String, String)],
) -> Result<Vec<Routing>, RoutingError> {
    let mut routings = Vec::<Routing>::new();
    for name in names {
        if routings.iter().any(|earlier| earlier.protocol == *name) {
            return Err(RoutingError::Repeated(name.clone()));
        }
        let attributes = match find(registry, name)? {
            Some(ours) => attributes(ours, assignments)
                .map_err(|error| RoutingError::Value(ours.info.name, error))?,
            None => Vec::new(),
        };
        routings.push(Routing {
            protocol: name.clone(),
            attributes,
        });
    }

    let mut known: Vec<_> = routings
        .iter()
        .flat_map(|r| &r.attributes)
        .map(|a| &*a.name)
        .collect();
    known.sort_unstable();
    known.dedup();
    match assignments
        .iter()
        .map(|(name, _)| name.clone())
        .find(|name| !known.contains(&&**name))
    {
        None => Ok(routings),
        Some(name) if known.is_empty() => Err(RoutingError::NothingToSet(name)),
        Some(name) => Err(RoutingError::UnknownAttribute {
            name,
            choices: known.join(", "),
        }),
    }
}

fn attributes(
    protocol: &'static Blueprint,
    assignments: &[(String, String)],
) -> Result<Vec<Attribute>, ParamError> {
    let mut settings = protocol.settings();
    for (name, text) in assignments {
        if protocol.params().iter().any(|param| param.name == name) {
            settings.set(name, text)?;
        }
    }
    settings.check()?;
    let all = settings.iter().map(|(name, value)| Attribute {
        name: name.to_string(),
        value: value.to_string(),
    });
    Ok(all.collect())
}

fn names(registry: Registry) -> String {
    let names: Vec<_> = registry
        .protocols()
        .iter()
        .map(|protocol| protocol.info.name)
        .chain(NS3_PROTOCOLS.map(|model| model.name))
        .collect();
    names.join(", ")
}
