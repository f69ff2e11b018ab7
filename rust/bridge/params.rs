//! The registry as ns-3 TypeIds and attributes.

use mpaodv_core::host;
use mpaodv_core::params::{Kind, Param, ParamError};

use super::registry::offered;
use super::routing::{Router, ffi};
use super::witness::WITNESSES;

pub(super) fn protocols() -> Vec<ffi::Protocol> {
    let protocols = offered().protocols().iter().map(|protocol| ffi::Protocol {
        name: protocol.info.name.into(),
        type_name: protocol.info.type_name.into(),
        attributes: protocol.params().iter().map(attribute).collect(),
    });
    protocols.collect()
}

pub(super) fn describe(message: &[u8]) -> String {
    offered().describe(message)
}

fn attribute(param: &Param) -> ffi::Attribute {
    let mut help = param.help.to_owned();
    let (kind, min, max) = match param.kind {
        Kind::Bool => (ffi::Kind::Bool, 0.0, 0.0),
        Kind::Integer(min, max) => (ffi::Kind::Integer, min.into(), max.into()),
        Kind::Real(min, max) => (ffi::Kind::Real, min, max),
        Kind::Time(min, max) => (
            ffi::Kind::Time,
            min.as_nanos() as f64,
            max.as_nanos() as f64,
        ),
        Kind::Choice(_) => {
            help += &format!(" One of: {}.", param.kind);
            (ffi::Kind::Choice, 0.0, 0.0)
        }
        _ => unreachable!("every kind is listed"),
    };
    let (name, initial) = (param.name.into(), param.default.to_string());
    ffi::Attribute {
        name,
        help,
        kind,
        initial,
        min,
        max,
    }
}

pub(super) fn new_router(
    type_name: &str,
    values: Vec<ffi::Setting>,
    seed: u64,
    node: u32,
) -> Result<Box<Router>, ParamError> {
    let protocol = offered()
        .protocols()
        .iter()
        .chain(&WITNESSES)
        .find(|p| p.info.type_name == type_name);
    let mut settings = protocol.expect("TypeIds come from the registry").settings();
    for value in values {
        settings.set(&value.name, &value.text)?;
    }
    let inner = host::Router::new(&settings, seed)?;
    Ok(Box::new(Router { inner, node }))
}
