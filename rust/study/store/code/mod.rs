//! Which code decides which protocol's runs. The listings that are sorted here come from
//! `mpaodv-digest`, and for the C++ from the build script.

use std::collections::BTreeMap;

use mpaodv_core::registry::{Blueprint, Registry};
use mpaodv_measure::ns3_protocols::NS3_PROTOCOLS;
use serde::{Deserialize, Serialize};

use super::digest;

/// Whose runs a file or a dependency decides.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Scope {
    All,
    /// Those of every protocol but ns-3's own.
    Base,
    /// Those of a protocol in another crate, which may be built on any of ours.
    Guests,
    Nobody,
}

/// How the names begin that do not decide all runs. The first match holds, and whatever has none
/// counts for all, so a file that is missing here costs time but never gives a stale result.
const SCOPES: [(Scope, &str, &[&str]); 13] = [
    (Scope::All, "mpaodv/cli/", &["simulate.rs"]),
    // A black hole under ns-3's AODV uses these.
    (Scope::All, "mpaodv-core/router/", &["black_hole.rs"]),
    (
        Scope::All,
        "mpaodv/cpp/",
        &["control-header.", "control-packet."],
    ),
    (
        Scope::Nobody,
        "mpaodv/",
        &["benchmark.rs", "build/", "cli/", "fuzzing/", "main.rs"],
    ),
    (
        Scope::Nobody,
        "mpaodv/dependency ",
        &["clap", "indicatif", "once_cell"],
    ),
    (
        Scope::Nobody,
        "mpaodv-study/",
        &[
            "dependency csv",
            "dependency shlex",
            "design/",
            "inspect.rs",
            "jobs/clusters.rs",
            "jobs/slurm.rs",
            "results/",
            "scenario/describe.rs",
            "store/disk.rs",
            "store/manifest.rs",
        ],
    ),
    (
        Scope::Nobody,
        "mpaodv-sim/",
        &["checker/", "conformance/", "properties.rs"],
    ),
    (Scope::Guests, OUR_PROTOCOLS, &[""]),
    (
        Scope::Base,
        "mpaodv-core/",
        &["params/", "parts/", "prelude.rs", "router/"],
    ),
    // ns-3's protocols cannot run on ideal links.
    (Scope::Base, "mpaodv-", &["sim/", "study/run/ideal.rs"]),
    (
        Scope::Base,
        "mpaodv/bridge/",
        &["actions.rs", "params.rs", "routing.rs", "witness.rs"],
    ),
    // The shim, without what the scenario, the probes and the batteries share with it.
    (
        Scope::Base,
        "mpaodv/cpp/",
        &[
            "actions.",
            "address-book.",
            "attempts.",
            "attributes.",
            "bound-device-tag.",
            "byte-tags.",
            "classic-arp.",
            "flow-monitor-loss.",
            "gateway.",
            "host-",
            "host.",
            "ip-adapter.",
            "late-start.",
            "list-front.",
            "list-order.",
            "load-sensor.",
            "overhearing.",
            "radio-feedback.",
            "serial-number.",
            "signal-sensor.",
            "sniffed-header.",
            "subnet-broadcast.",
            "unanswered.",
        ],
    ),
    (
        Scope::Base,
        "mpaodv/ns3-module/",
        &[
            "helper/mpaodv-gateway-helper.",
            "helper/mpaodv-helper.",
            "model/mpaodv-routing-protocol.",
        ],
    ),
];

const OUR_PROTOCOLS: &str = "mpaodv-protocols/";

/// The listings of this crate and of those that it stands on.
const LAYERS: [&str; 4] = [
    mpaodv_core::SOURCE,
    mpaodv_measure::SOURCE,
    mpaodv_sim::SOURCE,
    mpaodv_core::registry::whole_crate!(),
];

/// The digests of the code that decides each protocol's runs.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Code {
    /// Of what every run depends on.
    pub common: String,
    /// Of what the runs of all protocols but ns-3's own also depend on.
    pub base: String,
    /// Of all that each protocol's runs depend on.
    pub protocols: BTreeMap<String, String>,
    /// The protocols for which the whole program counts, and why.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub whole_program: BTreeMap<String, String>,
}

impl Code {
    /// `listings` are those of the layers above this one, and of ns-3. `program` gives the digest
    /// of the whole program, which stands for whatever a listing could not see.
    pub(super) fn new<E>(
        listings: &[&str],
        registry: Registry,
        program: impl FnOnce() -> Result<String, E>,
    ) -> Result<Self, E> {
        let lines = || LAYERS.iter().chain(listings).flat_map(|text| text.lines());
        let within = |wanted| Vec::from_iter(lines().filter(|line| scope(line) == wanted));
        let [common, base, guests] = [Scope::All, Scope::Base, Scope::Guests].map(within);

        let mut deciding = BTreeMap::new();
        for model in NS3_PROTOCOLS {
            deciding.insert(model.name, (common.clone(), String::new()));
        }
        for blueprint in registry.protocols() {
            let own = own_lines(blueprint);
            let is_ours = own.iter().all(|line| name(line).starts_with(OUR_PROTOCOLS));
            let parents = if is_ours { &[][..] } else { &guests };
            // Unlike the rest of a blueprint, this can be changed and leave the source in place.
            let info = format!("{:?}", blueprint.info);
            let lines = [&common[..], &base, parents, &own].concat();
            deciding.insert(blueprint.info.name, (lines, info));
        }

        let causes = deciding.iter().filter_map(|(protocol, (lines, _))| {
            let unseen = lines.iter().find(|line| is_unseen(line))?;
            Some(((*protocol).to_owned(), name(unseen).to_owned()))
        });
        let whole_program: BTreeMap<_, _> = causes.collect();
        let program = (!whole_program.is_empty()).then(program).transpose()?;
        let sum = |lines: &[&str], more: &str| {
            let is_needed = lines.iter().any(|line| is_unseen(line));
            let program = program.as_ref().filter(|_| is_needed);
            digest(&super::to_json(&(lines, more, program)))
        };
        let protocols = deciding.iter();
        Ok(Self {
            common: sum(&common, ""),
            base: sum(&base, ""),
            protocols: protocols
                .map(|(name, (lines, info))| ((*name).to_owned(), sum(lines, info)))
                .collect(),
            whole_program,
        })
    }

    /// Why a protocol's digest is not what it was.
    pub(super) fn cause(&self, earlier: &Self, protocol: &str) -> String {
        let is_ns3 = NS3_PROTOCOLS.iter().any(|model| model.name == protocol);
        if let Some(cause) = self.whole_program.get(protocol) {
            format!("the program has changed, and all of it counts because {cause}")
        } else if self.common != earlier.common {
            "ns-3, a compiler, its options or code that every run uses has changed".to_owned()
        } else if self.base != earlier.base && !is_ns3 {
            "the base of mpaodv's protocols has changed".to_owned()
        } else {
            "the protocol's code has changed".to_owned()
        }
    }
}

fn own_lines(blueprint: &Blueprint) -> Vec<&'static str> {
    let source = blueprint.source().filter(|source| !source.is_empty());
    let missing = "unseen the blueprint does not end with .with_source(source!())";
    source.unwrap_or(missing).lines().collect()
}

fn name(line: &str) -> &str {
    line.split_once(' ').map_or(line, |(_, name)| name)
}

/// Whether it lacks a digest. A text that someone wrote in place of a listing does too.
fn is_unseen(line: &str) -> bool {
    let digest = line.split(' ').next().unwrap_or_default();
    digest.len() != 32 || u128::from_str_radix(digest, 16).is_err()
}

fn scope(line: &str) -> Scope {
    let matches = |(_, folder, starts): &&(Scope, &str, &[&str])| {
        let rest = name(line).strip_prefix(folder);
        rest.is_some_and(|rest| starts.iter().any(|start| rest.starts_with(start)))
    };
    SCOPES.iter().find(matches).map_or(Scope::All, |row| row.0)
}

#[cfg(test)]
mod tests;
