//! A study's protocols: their labels, and the attributes that each ends up with.

use std::collections::BTreeSet;
use std::slice;

use mpaodv_core::registry::Registry;
use mpaodv_core::router::Needs;
use mpaodv_measure::ns3_protocols::{NS3_AODV, ORACLE};

use super::{Design, DesignError, Entry, NS3_PREFIX, Setting, limits};
use crate::ns3_attributes::Ns3Catalogue;
use crate::routing;
use crate::scenario::Scenario;
use crate::simulation::Routing;

impl Design {
    pub(super) fn check_protocols(
        &self,
        registry: Registry,
        ns3: &Ns3Catalogue,
    ) -> Result<(), DesignError> {
        let (count, most) = (self.protocols.len(), limits::PROTOCOLS);
        if !(1..=most).contains(&count) {
            return Err(self.origin.error(format!(
                "a study needs from 1 to {most} protocols, as in protocols = [\"aodv\"], not {count}"
            )));
        }
        let mut labels = BTreeSet::new();
        for entry in &self.protocols {
            let Entry { label, origin, .. } = entry;
            routing::find(registry, &entry.name).map_err(|error| origin.error(error))?;
            if label.trim().is_empty() || label.contains(char::is_control) {
                return Err(origin.error(format!("the label {label:?} is not one line of text")));
            }
            if !labels.insert(label) {
                let cause = "is listed twice; in a study file, give each a label of its own";
                return Err(origin.error(format!("{label:?} {cause}")));
            }
            for attribute in &entry.attributes {
                match ns3.of(&entry.name) {
                    Some(_) => check_in_ns3(ns3, &entry.name, &attribute.key, attribute)?,
                    None => check_attribute(registry, attribute, slice::from_ref(entry))?,
                }
            }
        }
        let swept = self.sweeps.iter().flatten().flatten();
        for shared in self.settings.iter().chain(swept) {
            if shared.is_attribute() {
                match shared.key.starts_with(NS3_PREFIX) {
                    true => self.check_named(ns3, shared)?,
                    false => check_attribute(registry, shared, &self.protocols)?,
                }
                if !self
                    .protocols
                    .iter()
                    .any(|entry| entry.takes(registry, shared))
                {
                    let cause = "would change nothing: each protocol that has it sets it itself";
                    return Err(shared.origin.error(format!("{} {cause}", shared.key)));
                }
            }
        }
        Ok(())
    }

    /// Checks a shared attribute that has a protocol of ns-3's in front.
    fn check_named(&self, ns3: &Ns3Catalogue, shared: &Setting) -> Result<(), DesignError> {
        let Setting { key, origin, .. } = shared;
        let Some((protocol, name)) = key.split_once('.') else {
            let cause = "names no attribute, as ns3-aodv.EnableHello does";
            return Err(origin.error(format!("{key:?} {cause}")));
        };
        if self.protocols.iter().all(|entry| entry.name != protocol) {
            return Err(origin.error(format!("cannot set {key:?}: {protocol:?} is not compared")));
        }
        check_in_ns3(ns3, protocol, name, shared)
    }

    /// A warning for each protocol that routes by what ideal links do not simulate.
    pub(super) fn unread_sensors(&self, registry: Registry, scenario: &Scenario) -> Vec<String> {
        let is_misled = |entry: &&Entry| {
            let needs = registry.find(&entry.name).map(|ours| ours.needs());
            let unread = [Needs::ENERGY, Needs::LOAD, Needs::SIGNAL, Needs::ATTEMPTS];
            needs.is_ok_and(|needs| unread.into_iter().any(|need| needs.has(need)))
        };
        let entries = self.protocols.iter().filter(|_| scenario.has_ideal_links());
        let cause = "routes by readings that are the same everywhere on ideal links";
        let warning = |entry: &Entry| format!("{} {cause}", entry.label);
        entries.filter(is_misled).map(warning).collect()
    }

    /// The baseline's label.
    pub(super) fn baseline(&self) -> Result<String, DesignError> {
        let labels: Vec<_> = self.protocols.iter().map(|entry| &*entry.label).collect();
        let Some((label, origin)) = &self.baseline else {
            let models = self.protocols.iter().filter(|entry| entry.name == NS3_AODV);
            let model = models.min_by_key(|entry| !entry.attributes.is_empty());
            let rival = self.protocols.iter().rfind(|entry| entry.name != ORACLE);
            let entry = model
                .or(rival)
                .or(self.protocols.last())
                .expect("one or more");
            return Ok(entry.label.clone());
        };
        if !labels.contains(&&**label) {
            let choices = labels.join(", ");
            let cause = format!("baseline {label:?} is not compared; choose from {choices}");
            return Err(origin.error(cause));
        }
        Ok(label.clone())
    }
}

impl Entry {
    /// Its own attributes outrank those among a point's `settings`, and both outrank its `base`.
    pub(super) fn routing(
        &self,
        registry: Registry,
        ns3: &Ns3Catalogue,
        settings: &[&Setting],
        base: Option<&str>,
    ) -> Result<Routing, DesignError> {
        let shared = settings
            .iter()
            .copied()
            .filter(|shared| self.takes(registry, shared));
        let all: Vec<_> = shared.chain(&self.attributes).collect();
        let mut assignments: Vec<_> = all
            .iter()
            .map(|s| (s.name().to_owned(), s.text()))
            .collect();
        let origin = all.last().map_or(&self.origin, |s| &s.origin);
        if let Some(model) = ns3.of(&self.name) {
            let attributes = model.configure(&assignments);
            return Ok(Routing {
                protocol: self.name.clone(),
                attributes: attributes.map_err(|e| origin.error(format!("{}: {e}", self.name)))?,
            });
        }
        if let Some(base) = base.filter(|_| registry.find(&self.name).is_ok()) {
            assignments.insert(0, ("Base".to_owned(), base.to_owned()));
        }
        let mut routings = routing::configure(registry, slice::from_ref(&self.name), &assignments)
            .map_err(|error| origin.error(error))?;
        Ok(routings.remove(0))
    }

    pub(super) fn takes(&self, registry: Registry, shared: &Setting) -> bool {
        self.has(registry, &shared.key) && !self.sets(shared.name())
    }

    /// Whether it has a value of its own for an attribute.
    pub(super) fn sets(&self, attribute: &str) -> bool {
        self.attributes.iter().any(|own| own.key == attribute)
    }

    /// Whether a shared attribute is meant for it. For a protocol of ns-3's, it must name that.
    pub(super) fn has(&self, registry: Registry, attribute: &str) -> bool {
        match registry.find(&self.name) {
            Ok(ours) => ours.params().iter().any(|param| param.name == attribute),
            Err(_) => attribute
                .split_once('.')
                .is_some_and(|(protocol, _)| protocol == self.name),
        }
    }
}

/// The protocol, which is one of ns-3's, must have the attribute `name` and accept the value.
fn check_in_ns3(
    ns3: &Ns3Catalogue,
    protocol: &str,
    name: &str,
    setting: &Setting,
) -> Result<(), DesignError> {
    let model = ns3.of(protocol).expect("none of ours has such a name");
    let parsed = model.parse(name, &setting.text()).map(drop);
    parsed.map_err(|error| setting.origin.error(format!("{protocol}: {error}")))
}

/// One of the protocols must have the attribute, and all that do must accept its value.
fn check_attribute(
    registry: Registry,
    attribute: &Setting,
    entries: &[Entry],
) -> Result<(), DesignError> {
    let Setting { key, origin, .. } = attribute;
    let owners: Vec<_> = entries
        .iter()
        .filter(|entry| entry.has(registry, key))
        .collect();
    if owners.is_empty() {
        let names: BTreeSet<_> = entries.iter().map(|entry| entry.name.clone()).collect();
        let refused = routing::configure(
            registry,
            &Vec::from_iter(names),
            &[(key.clone(), attribute.text())],
        );
        return refused.map(drop).map_err(|error| origin.error(error));
    }
    for ours in owners.iter().flat_map(|entry| registry.find(&entry.name)) {
        let set = ours.settings().set(key, &attribute.text());
        set.map_err(|error| origin.error(format!("{}: {error}", ours.info.name)))?;
    }
    Ok(())
}
