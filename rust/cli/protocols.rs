//! `mpaodv protocols`.

use mpaodv_core::registry::Blueprint;
use mpaodv_measure::ns3_protocols::NS3_PROTOCOLS;
use mpaodv_study::routing;

use super::{Error, print};
use crate::bridge::registry::offered;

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
            .map(|model| format!("{}: {}\n", model.name, model.summary))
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
        text += &format!(
            "{}={} ({})\n    {}\n",
            param.name, param.default, param.kind, param.help
        );
    }
    text
}
