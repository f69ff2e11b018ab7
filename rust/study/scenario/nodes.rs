//! How settings count and name nodes. The fixed ones are numbered after all others.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::value::{Cause, Setting, items, text_of_list};
use super::{Scenario, ScenarioError};

/// Some nodes by name, such as `0-4, 7, fixed`. [`Scenario::members`] says which they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeSet(Vec<Part>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    /// The first and the last.
    Numbers(u32, u32),
    Fixed,
    All,
}

impl NodeSet {
    pub(super) fn fixed() -> Self {
        Self(vec![Part::Fixed])
    }

    pub(super) fn range(first: u32, last: u32) -> Self {
        Self(vec![Part::Numbers(first, last)])
    }
}

impl Part {
    fn parse(text: &str) -> Option<Self> {
        match text {
            "fixed" => Some(Self::Fixed),
            "all" => Some(Self::All),
            _ => {
                let [first, last] = two_numbers(text).or_else(|| Some([text.parse().ok()?; 2]))?;
                (first <= last).then_some(Self::Numbers(first, last))
            }
        }
    }
}

/// Reads `3-7` or `3 to 7`.
pub(super) fn two_numbers(text: &str) -> Option<[u32; 2]> {
    let (first, second) = text.split_once('-').or_else(|| text.split_once("to"))?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

impl Setting for NodeSet {
    fn read(value: &Value, _: &'static str) -> Result<Self, Cause> {
        let parts = items(value).into_iter().map(|item| match item {
            Value::String(text) => Part::parse(&text),
            number => Part::parse(&number.as_u64()?.to_string()),
        });
        let parts: Option<Vec<_>> = parts.collect();
        let form = "node numbers, rising ranges, fixed or all, as in \"0-4, 7, fixed\"";
        let parts = parts.filter(|parts| !parts.is_empty());
        parts.map(Self).ok_or(Cause::Form(form))
    }
}

/// A range is not `1-20`, which a spreadsheet would take for a date.
impl fmt::Display for NodeSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = |part: &Part| match *part {
            Part::Numbers(first, last) if first == last => first.to_string(),
            Part::Numbers(first, last) => format!("{first} to {last}"),
            Part::Fixed => "fixed".to_owned(),
            Part::All => "all".to_owned(),
        };
        f.write_str(&text_of_list(&self.0, text))
    }
}

impl Serialize for NodeSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Scenario {
    /// How many nodes there are in all: `nodes`, and the fixed ones.
    pub fn node_count(&self) -> u32 {
        self.nodes.saturating_add(self.fixed_places().len() as u32)
    }

    /// The numbers of the nodes that `fixed_nodes_m` adds.
    pub fn fixed_nodes(&self) -> Range<u32> {
        self.nodes..self.node_count()
    }

    /// The nodes of a set, or an error that names the setting `key` if any does not exist.
    pub fn members(
        &self,
        key: &'static str,
        set: &NodeSet,
    ) -> Result<BTreeSet<u32>, ScenarioError> {
        let mut members = BTreeSet::new();
        for &part in &set.0 {
            members.extend(match part {
                Part::Numbers(first, last) => first..self.existing(key, last)? + 1,
                Part::Fixed if self.fixed_nodes().is_empty() => {
                    return Err(self.blame(key, ScenarioError::NoneFixed(key)));
                }
                Part::Fixed => self.fixed_nodes(),
                Part::All => 0..self.node_count(),
            });
        }
        Ok(members)
    }

    /// As [`members`](Self::members), for a setting that may be unset.
    pub(super) fn members_if_any(
        &self,
        key: &'static str,
        set: &Option<NodeSet>,
    ) -> Result<BTreeSet<u32>, ScenarioError> {
        set.as_ref()
            .map_or(Ok(BTreeSet::new()), |set| self.members(key, set))
    }

    /// Refuses a node that the setting `key` names, unless it exists.
    pub(super) fn existing(&self, key: &'static str, node: u32) -> Result<u32, ScenarioError> {
        let last = self.node_count() - 1;
        if node > last {
            return Err(self.blame(key, ScenarioError::NoSuchNode { key, node, last }));
        }
        Ok(node)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::tests::scenario;
    use super::*;

    fn members(settings: Value, set: Value) -> Result<Vec<u32>, String> {
        let set = NodeSet::read(&set, "").map_err(|cause| cause.to_string())?;
        assert_eq!(NodeSet::read(&json!(set), "").unwrap(), set);
        let members = scenario(settings)?.members("them", &set);
        Ok(Vec::from_iter(members.map_err(|error| error.to_string())?))
    }

    #[test]
    fn a_set_is_numbers_ranges_and_words() {
        let network = json!({ "nodes": 5, "fixed_nodes_m": "0x0, 9x9" });
        for (set, due) in [
            (json!(3), &[3][..]),
            (json!([4, 0]), &[0, 4]),
            (json!("1-2,2 to 3; fixed"), &[1, 2, 3, 5, 6]),
            (json!([6, "0 - 1, 3"]), &[0, 1, 3, 6]),
            (json!("all"), &[0, 1, 2, 3, 4, 5, 6]),
        ] {
            assert_eq!(members(network.clone(), set).unwrap(), due);
        }
    }

    #[test]
    fn a_set_that_names_no_real_nodes_is_refused() {
        let error = |set| members(json!({ "nodes": 5 }), set).unwrap_err();
        let malformed = json!([
            "",
            [],
            "3-1",
            -1,
            1.5,
            "1 2",
            "1,,2",
            "sink",
            true,
            [[1, 2]]
        ]);
        for set in malformed.as_array().unwrap() {
            assert!(error(set.clone()).contains("0-4, 7, fixed"), "{set}");
        }
        let beyond = "them names node 4294967295, but the nodes are numbered from 0 to 4";
        assert_eq!(error(json!("0-4294967295")), beyond);
        assert!(error(json!(5)).contains("node 5"));
        assert!(error(json!("fixed")).contains("fixed_nodes_m"));
    }
}
