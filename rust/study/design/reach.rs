//! Which of a point's protocols each shared attribute reaches, in words.

use mpaodv_core::registry::Registry;

use super::{Entry, Setting};

/// What a heading adds to the scenario's, such as `; EnableHello false in aodv`.
pub fn heading(registry: Registry, entries: &[Entry], settings: &[&Setting]) -> String {
    let clause = |shared: &Setting| {
        let reached = labels(entries, |entry| entry.takes(registry, shared));
        format!("; {} {} in {reached}", shared.key, shared.text())
    };
    in_force(settings).map(clause).collect()
}

/// A protocol that sets the attribute itself is left out, since the user chose that.
pub fn warnings(registry: Registry, entries: &[Entry], settings: &[&Setting]) -> Vec<String> {
    let mut warnings = Vec::new();
    for Setting { key, .. } in in_force(settings) {
        for (ours, cause) in [
            (false, "ns-3's own protocols always run with their defaults"),
            (true, "there is no such attribute there"),
        ] {
            let missed = labels(entries, |entry| {
                !entry.has(registry, key) && registry.find(&entry.name).is_ok() == ours
            });
            if !missed.is_empty() {
                warnings.push(format!("{key} does not reach {missed}: {cause}"));
            }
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
