//! The registry as ns-3 TypeIds, attributes and printed headers.

use std::collections::BTreeSet;

use super::routing::{Router, ffi};
use crate::params::{Kind, Param, ParamError};
use crate::protocols::layouts::LAYOUTS;
use crate::{registry, wire};

pub(super) fn protocols() -> Vec<ffi::Protocol> {
    let protocols = registry::protocols().iter().map(|protocol| ffi::Protocol {
        name: protocol.info.name.into(),
        type_name: protocol.info.type_name.into(),
        attributes: protocol.params().iter().map(attribute).collect(),
    });
    protocols.collect()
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
    let protocol = registry::protocols()
        .iter()
        .find(|p| p.info.type_name == type_name);
    let mut settings = protocol.expect("TypeIds come from the registry").settings();
    for value in values {
        settings.set(&value.name, &value.text)?;
    }
    let inner = settings.router(seed)?;
    Ok(Box::new(Router { inner, node }))
}

/// A packet does not say which protocol sent it. Users' protocols may share a type, and then it has
/// the names of all.
pub(super) fn describe(message: &[u8]) -> String {
    let protocols = registry::protocols().iter();
    let mut names: BTreeSet<_> = protocols.map(|p| p.info.kind_of(message)).collect();
    if names.len() > 1 {
        names.remove(wire::kind(message));
    }
    let fields = wire::text::fields(message, &LAYOUTS.concat());
    format!("{} {fields}", Vec::from_iter(names).join("/"))
        .trim_end()
        .to_owned()
}

#[cfg(test)]
mod tests {
    use super::describe;

    #[test]
    fn messages_print_whatever_their_bytes() {
        let rrep = [
            2, 0x40, 0, 3, 10, 0, 0, 2, 0, 0, 0, 7, 10, 0, 0, 1, 0, 0, 1, 0,
        ];
        let extensions = [80, 8, 10, 0, 0, 3, 10, 0, 0, 4, 120, 2, 1, 255, 71, 1, 9];
        let cases: [(&[u8], &str); 7] = [
            (
                &[&rrep[..], &extensions].concat(),
                "RREP flags=A hops=3 destination=10.0.0.2 destination_seq=7 originator=10.0.0.1 \
                 lifetime_ms=256 relays=10.0.0.3,10.0.0.4 extension120=0x01ff upstream=0x09",
            ),
            (
                &[3, 0x80, 1, 1, 10, 0, 0, 2, 0, 0, 0, 7],
                "RERR flags=N,0x0001 unreachable=10.0.0.2 seq=7",
            ),
            (&[4, 0], "RREP-ACK"),
            (
                &[64, 0, 0, 0, 10, 0, 0, 1, 10, 0, 0, 2],
                "KEEPALIVE reserved=[0 0 0] flow={source=10.0.0.1 destination=10.0.0.2}",
            ),
            (&[64, 0], "KEEPALIVE type=64 bytes=0x00"),
            (&[200, 1, 2], "OTHER type=200 bytes=0x0102"),
            (&[1, 0], "RREQ malformed: the message is cut short"),
        ];
        for (bytes, text) in cases {
            assert_eq!(describe(bytes), text);
        }
    }
}
