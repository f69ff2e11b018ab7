//! A run as one flat row of numbers. `docs/metrics.md` defines each.

use std::collections::BTreeMap;

use super::Run;
use crate::registry;

#[allow(dead_code)]
impl Run {
    /// Every metric that applies to this run. One that does not is absent, and belongs in no mean.
    /// The one exception is told by [`Self::is_own_count`].
    ///
    /// Names that begin with `own_` are the protocol's own figures. `hops_mean`,
    /// `one_hop_percent` and `reachable_percent` tell whether the scenario tests routing at all.
    pub fn metrics(&self) -> BTreeMap<String, f64> {
        let data = &self.data;
        let count = |count: u64| Some(count as f64);
        let percent = |part: u64, whole: u64| ratio(100.0 * part as f64, whole as f64);
        let common = [
            ("sent_packets", count(data.sent)),
            ("delivered_packets", count(data.delivered)),
            ("delivered_percent", percent(data.delivered, data.sent)),
            ("reachable_percent", percent(data.reachable, data.sent)),
            (
                "delivered_reachable_percent",
                percent(data.delivered_reachable, data.reachable),
            ),
            ("delay_mean_ms", data.delay_mean_ms),
            ("data_transmissions", count(data.data_transmissions)),
            ("control_packets", count(self.control_packets)),
            ("control_bytes", count(self.control_bytes)),
            ("discoveries", count(self.discoveries)),
        ];
        let common = common
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)));
        let own = self
            .own_figures()
            .into_iter()
            .map(|(name, value)| (format!("own_{name}"), value));
        common.chain(own).collect()
    }

    /// Whether a metric counts something that a protocol reports only when it happens. In a run of
    /// a protocol that has it in any other run, its absence means 0.
    pub fn is_own_count(metric: &str) -> bool {
        let mut shares = registry::protocols()
            .iter()
            .flat_map(|ours| ours.info.shares);
        metric
            .strip_prefix("own_")
            .is_some_and(|name| !shares.any(|share| share.name == name))
    }

    fn own_figures(&self) -> BTreeMap<String, f64> {
        let mut figures = self.figures.clone();
        for (purpose, &searches) in &self.other_searches {
            figures.insert(format!("{purpose}_searches"), searches as f64);
        }
        let count = |name| self.figures.get(name).copied().unwrap_or(0.0);
        for share in registry::find(&self.protocol)
            .iter()
            .flat_map(|ours| ours.info.shares)
        {
            let value = ratio(count(share.part), count(share.whole));
            figures.extend(value.map(|value| (share.name.to_owned(), value)));
        }
        figures
    }
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
