//! The nodes that fail or misbehave.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{NodeSet, Scenario, ScenarioError};
use crate::nanoseconds;
use crate::simulation::{Faults, FlowSpec};

/// Parts the generator of faulty nodes from the others.
const SEEDS: u64 = 5 << 32;

/// The settings of one kind of fault.
struct Kind<'a> {
    count_key: &'static str,
    count: u32,
    nodes_key: &'static str,
    nodes: &'a Option<NodeSet>,
}

impl Kind<'_> {
    /// The setting that asks for this fault, if any does.
    fn key(&self) -> Option<&'static str> {
        let by_name = self.nodes.as_ref().map(|_| self.nodes_key);
        by_name.or((self.count > 0).then_some(self.count_key))
    }
}

impl Scenario {
    /// Black holes, selfish nodes and outages, which is the order in which they are drawn.
    fn fault_kinds(&self) -> [Kind<'_>; 3] {
        [
            (
                "black_hole_count",
                self.black_hole_count,
                "black_hole_nodes",
                &self.black_hole_nodes,
            ),
            (
                "selfish_count",
                self.selfish_count,
                "selfish_nodes",
                &self.selfish_nodes,
            ),
            (
                "outage_count",
                self.outage_count,
                "outage_nodes",
                &self.outage_nodes,
            ),
        ]
        .map(|(count_key, count, nodes_key, nodes)| Kind {
            count_key,
            count,
            nodes_key,
            nodes,
        })
    }

    /// For each kind in that order, the setting that asks for it.
    pub(super) fn fault_keys(&self) -> [Option<&'static str>; 3] {
        self.fault_kinds().map(|kind| kind.key())
    }

    pub(super) fn check_faults(&self) -> Result<(), ScenarioError> {
        let mut named = BTreeSet::new();
        for kind in self.fault_kinds() {
            if kind.count > 0 && kind.nodes.is_some() {
                let error = ScenarioError::Both(kind.count_key, kind.nodes_key);
                return Err(self.blame(kind.count_key, error));
            }
            named.extend(self.members_if_any(kind.nodes_key, kind.nodes)?);
        }
        let mut left = self.node_count() - named.len() as u32;
        for Kind {
            count_key, count, ..
        } in self.fault_kinds()
        {
            self.limit(count_key, count_key, count, 0.0, left.into())?;
            left -= count;
        }
        self.limit(
            "selfish_share",
            "selfish_share",
            self.selfish_share,
            0.0,
            1.0,
        )?;
        let [from, until] = self.outage_times_s();
        self.limit("outage_s", "the start of outage_s", from, 0.0, self.time_s)?;
        if until <= from {
            let cause = "outage_s needs a start and a later end, such as 20-40";
            return Err(self.conflict("outage_s", cause));
        }
        Ok(())
    }

    fn outage_times_s(&self) -> [f64; 2] {
        self.outage_s
            .unwrap_or([1.0, 2.0].map(|thirds| thirds * self.time_s / 3.0))
    }

    /// A greater count keeps the nodes of a smaller one. The ends of flows come last, since the
    /// question is what routing makes of a fault, and no routing can save a dead end.
    pub(super) fn draw_faults(
        &self,
        run: u32,
        flows: &[FlowSpec],
    ) -> Result<Faults, ScenarioError> {
        if self.fault_keys() == [None; 3] {
            return Ok(Faults::default());
        }
        let mut chosen = Vec::new();
        for kind in self.fault_kinds() {
            chosen.push(self.members_if_any(kind.nodes_key, kind.nodes)?);
        }
        let mut order: Vec<_> = (0..self.node_count()).collect();
        Rng::with_seed(SEEDS + u64::from(run)).shuffle(&mut order);
        order.retain(|node| chosen.iter().all(|named| !named.contains(node)));
        let sources: BTreeSet<_> = flows.iter().map(|flow| flow.source).collect();
        let sinks: BTreeSet<_> = flows.iter().map(|flow| flow.destination).collect();
        order.sort_by_key(|node| (sinks.contains(node), sources.contains(node)));

        let mut order = order.into_iter();
        let mut chosen = chosen.into_iter();
        let [black_holes, selfish, switched_off] = self.fault_kinds().map(|kind| {
            let mut nodes = chosen.next().expect("a set for each kind");
            nodes.extend(order.by_ref().take(kind.count as usize));
            Vec::from_iter(nodes)
        });
        let outage_s = self
            .outage_times_s()
            .map(|seconds| seconds.min(self.time_s + 1.0));
        Ok(Faults {
            outage_ns: if switched_off.is_empty() {
                [0; 2]
            } else {
                outage_s.map(nanoseconds)
            },
            switched_off,
            selfish,
            selfish_share: self.selfish_share,
            black_holes,
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::tests::{assert_refused, drawn, scenario};

    #[test]
    fn drawn_nodes_are_relays_and_a_greater_count_keeps_them() {
        let with = |count, run| {
            drawn(
                json!({ "black_hole_count": count, "outage_count": 4, "selfish_nodes": "0-2" }),
                run,
            )
        };
        let (few, more) = (with(2, 1), with(5, 1));
        assert_eq!(few.flows, drawn(json!({}), 1).flows);
        assert!(
            few.faults
                .black_holes
                .iter()
                .all(|node| more.faults.black_holes.contains(node))
        );
        assert_ne!(few.faults.black_holes, with(2, 2).faults.black_holes);
        assert_eq!(more.faults.selfish, [0, 1, 2]);
        assert_eq!(more.faults.outage_ns, [20_000_000_000, 40_000_000_000]);

        let mut taken = vec![0, 1, 2];
        taken.extend(
            more.flows
                .iter()
                .flat_map(|flow| [flow.source, flow.destination]),
        );
        for &node in more
            .faults
            .black_holes
            .iter()
            .chain(&more.faults.switched_off)
        {
            assert!(!taken.contains(&node), "{node}");
            taken.push(node);
        }
    }

    #[test]
    fn where_every_node_sends_the_sink_comes_last() {
        let faults = drawn(json!({ "nodes": 4, "sinks": 2, "selfish_count": 3 }), 1).faults;
        assert_eq!(faults.selfish, [0, 1, 3]);
    }

    #[test]
    fn what_cannot_be_is_refused_by_name() {
        assert_refused([
            (
                json!({ "outage_count": 1, "outage_nodes": 3 }),
                ["outage_count", "outage_nodes"],
            ),
            (
                json!({ "selfish_count": 20, "outage_count": 11 }),
                ["outage_count is 11", "to 10"],
            ),
            (
                json!({ "black_hole_nodes": 30 }),
                ["black_hole_nodes", "node 30"],
            ),
            (json!({ "selfish_share": 50 }), ["selfish_share", "to 1"]),
            (json!({ "outage_s": 20 }), ["outage_s", "later end"]),
            (json!({ "outage_s": "70-80" }), ["outage_s", "to 60"]),
            (
                json!({ "selfish_count": 1, "links": "ideal" }),
                ["selfish_count", "ideal"],
            ),
        ]);
        let idle = scenario(json!({ "outage_s": "1-2" })).unwrap();
        assert_eq!(idle.warnings(), ["outage_s has no effect in this scenario"]);
    }
}
