//! `mpaodv protocols`.

use mpaodv_core::params::{Kind, Value};
use mpaodv_core::registry::Blueprint;
use mpaodv_measure::ns3_protocols::{NS3_PROTOCOLS, Ns3Protocol};
use mpaodv_study::routing;

use super::{Error, print};
use crate::bridge::registry::offered;
use crate::bridge::scenario::Ns3;

pub fn run(name: Option<&str>) -> Result<(), Error> {
    let text = match name
        .map(|name| routing::find(offered(), name))
        .transpose()?
    {
        None => list(),
        Some(Some(ours)) => describe(ours),
        Some(None) => NS3_PROTOCOLS
            .iter()
            .filter(|model| Some(model.name) == name)
            .map(describe_ns3)
            .collect(),
    };
    Ok(print(&text)?)
}

fn list() -> String {
    let ours = offered()
        .protocols()
        .iter()
        .map(|ours| (ours.info.name, ours.info.summary));
    let all = ours.chain(NS3_PROTOCOLS.map(|model| (model.name, model.summary)));
    all.map(|(name, summary)| format!("{name:<10} {summary}\n"))
        .collect()
}

fn describe(protocol: &Blueprint) -> String {
    let info = &protocol.info;
    let mut text = format!("{}: {}\n", info.name, info.summary);
    if !info.citation.is_empty() {
        text += &format!("Source: {}\n", info.citation);
    }
    text.push('\n');
    for param in protocol.params() {
        text += &attribute(param.name, param.default, param.kind, param.help);
    }
    text
}

fn describe_ns3(model: &Ns3Protocol) -> String {
    let catalogue = Ns3::catalogue();
    let attributes = catalogue.of(model.name).into_iter().flat_map(|a| a.iter());
    let attributes = attributes.map(|a| attribute(&a.name, a.default, a.kind, &a.help));
    let attributes: String = attributes.collect();
    let gap = if attributes.is_empty() { "" } else { "\n" };
    format!("{}: {}\n{gap}{attributes}", model.name, model.summary)
}

fn attribute(name: &str, default: Value, kind: Kind, help: &str) -> String {
    format!("{name}={default} ({kind})\n    {help}\n")
}
