//! Which of a point's protocols each shared attribute reaches, in words.

use mpaodv_core::registry::Registry;
use mpaodv_measure::ns3_protocols::ORACLE;

use super::{Entry, NS3_PREFIX, Setting};
use crate::ns3_attributes::Ns3Catalogue;

/// What a heading adds to the scenario's, such as `; EnableHello false in aodv`.
pub fn heading(registry: Registry, entries: &[Entry], settings: &[&Setting]) -> String {
    let clause = |shared: &Setting| {
        let reached = labels(entries, |entry| entry.takes(registry, shared));
        format!("; {} {} in {reached}", shared.name(), shared.text())
    };
    in_force(settings).map(clause).collect()
}

/// A protocol that is given a value of its own is left out, since the user chose that. So is
/// the oracle, which nobody expects to have attributes.
pub fn warnings(
    registry: Registry,
    ns3: &Ns3Catalogue,
    entries: &[Entry],
    settings: &[&Setting],
) -> Vec<String> {
    let mut warnings = Vec::new();
    let for_all = in_force(settings).filter(|shared| !shared.key.starts_with(NS3_PREFIX));
    for Setting { key, .. } in for_all {
        let named = |entry: &Entry| format!("{}.{key}", entry.name);
        let misses = |entry: &Entry| {
            let is_named = settings.iter().any(|shared| shared.key == named(entry));
            entry.name != ORACLE && !(entry.has(registry, key) || entry.sets(key) || is_named)
        };
        let could_take = |entry: &Entry| ns3.of(&entry.name).is_some_and(|m| m.get(key).is_some());
        if let Some(example) = entries.iter().find(|e| misses(e) && could_take(e)) {
            let missed = labels(entries, |entry| misses(entry) && could_take(entry));
            warnings.push(format!(
                "{key} does not reach {missed}: ns-3's own protocols take an attribute only in \
                 their own entry of protocols, or under a name such as {}",
                named(example)
            ));
        }
        let missed = labels(entries, |entry| misses(entry) && !could_take(entry));
        if !missed.is_empty() {
            let cause = "there is no such attribute there";
            warnings.push(format!("{key} does not reach {missed}: {cause}"));
        }
    }
    warnings
}

/// The attributes that no later setting replaces.
fn in_force<'a>(settings: &'a [&Setting]) -> impl Iterator<Item = &'a Setting> {
    let is_last = |&(at, setting): &(usize, &Setting)| {
        setting.is_attribute() && settings[at + 1..].iter().all(|s| s.key != setting.key)
    };
    let all = settings.iter().copied().enumerate();
    all.filter(is_last).map(|(_, setting)| setting)
}

fn labels(entries: &[Entry], chosen: impl Fn(&Entry) -> bool) -> String {
    let chosen = entries.iter().filter(|entry| chosen(entry));
    let labels: Vec<_> = chosen.map(|entry| &*entry.label).collect();
    labels.join(", ")
}
