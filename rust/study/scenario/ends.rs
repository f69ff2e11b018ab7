//! Which nodes the drawn flows join: any two, sources and sinks, or listed pairs.

use serde::{Serialize, Serializer};
use serde_json::Value;

use super::limits::MOST_FLOWS;
use super::nodes::two_numbers;
use super::value::{Cause, Setting, items, text_of_list};
use super::{Scenario, ScenarioError};
use crate::nanoseconds;

/// One source and destination or more, such as `0-5, 3-7`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pairs(Vec<[u32; 2]>);

/// The nodes among which flows are drawn.
pub(super) enum Ends<'a> {
    /// From one of these sources to any other node.
    Any(Vec<u32>),
    /// From a source to its nearest sink. Each source meets some sink.
    Sinks {
        sources: Vec<u32>,
        sinks: Vec<u32>,
    },
    Listed(&'a [[u32; 2]]),
}

impl Setting for Pairs {
    fn read(value: &Value, _: &'static str) -> Result<Self, Cause> {
        let pair = |item: &Value| match item {
            Value::String(text) => two_numbers(&text.replace("->", "-").replace('>', "-")),
            _ => serde_json::from_value(item.clone()).ok(),
        };
        let pairs = match value {
            Value::Array(one) if one.iter().all(Value::is_number) => pair(value).map(|p| vec![p]),
            _ => items(value).iter().map(pair).collect(),
        };
        let form = "the numbers of each source and its destination, as in \"0-5, 3-7\"";
        pairs.map(Self).ok_or(Cause::Form(form))
    }
}

/// A pair is not `1-20`, which a spreadsheet would take for a date.
impl Serialize for Pairs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = text_of_list(&self.0, |[from, to]| format!("{from} to {to}"));
        serializer.serialize_str(&text)
    }
}

impl Scenario {
    /// The first setting that names the ends of flows, if any does.
    pub(super) fn names_ends(&self) -> Option<&'static str> {
        let keys = [
            ("pairs", self.pairs.is_some()),
            ("sinks", self.sinks.is_some()),
            ("sources", self.sources.is_some()),
        ];
        keys.into_iter().find_map(|(key, set)| set.then_some(key))
    }

    pub(super) fn ends(&self) -> Result<Ends<'_>, ScenarioError> {
        if let Some(pairs) = &self.pairs {
            return Ok(Ends::Listed(&pairs.0));
        }
        let (mut sources, sinks) = self.sources_and_sinks()?;
        if sinks.is_empty() {
            return Ok(Ends::Any(sources));
        }
        sources.retain(|&from| sinks.iter().any(|&to| self.meeting(from, to).is_some()));
        Ok(Ends::Sinks { sources, sinks })
    }

    /// A sink is never a source.
    fn sources_and_sinks(&self) -> Result<(Vec<u32>, Vec<u32>), ScenarioError> {
        let sources = match &self.sources {
            Some(set) => self.members("sources", set)?,
            None => (0..self.node_count()).collect(),
        };
        let sinks = self.members_if_any("sinks", &self.sinks)?;
        let sources = sources.difference(&sinks).copied().collect();
        Ok((sources, sinks.into_iter().collect()))
    }

    /// When two nodes are both present, if that leaves time for a flow. Its start counts from then.
    pub(super) fn meeting(&self, a: u32, b: u32) -> Option<(i64, i64)> {
        let [a_is, b_is] = [a, b].map(|node| self.presence(node));
        let from_ns = a_is.from_ns.max(b_is.from_ns);
        let until_ns = a_is.until_ns.min(b_is.until_ns).min(self.stop_ns());
        (a != b && from_ns + nanoseconds(self.start_s[1]) < until_ns).then_some((from_ns, until_ns))
    }

    /// Checks the ends, and settles the number of flows unless the user chose it. That is one for
    /// each listed pair or each source of a sink, and otherwise gives way to a small network.
    pub(super) fn fit_flows(&mut self) -> Result<(), ScenarioError> {
        let (possible, usual) = match self.ends()? {
            Ends::Listed(pairs) => (self.check_listed(pairs)?, u32::MAX),
            Ends::Any(sources) => (self.possible_pairs(&sources), self.flows),
            Ends::Sinks { .. } if self.sources_and_sinks()?.0.is_empty() => {
                return Err(self.conflict("sinks", "sinks leaves no node to be a source"));
            }
            Ends::Sinks { sources, .. } => (sources.len() as u32, u32::MAX),
        };
        if possible == 0 {
            let cause = match self.names_ends() {
                None => "no two nodes are present together for longer than the latest start",
                _ => "no source is present with a destination for longer than the latest start",
            };
            return Err(self.conflict("start_s", cause));
        }
        if !self.given.contains("flows") {
            self.flows = usual.min(possible);
        }
        self.limit("flows", "flows", self.flows, 1.0, possible.into())
    }

    /// How many ordered pairs of nodes a drawn flow could join, up to the limit of flows.
    fn possible_pairs(&self, sources: &[u32]) -> u32 {
        let (nodes, most) = (self.node_count(), MOST_FLOWS as u32);
        if !self.has_absence() {
            return most.min(sources.len() as u32 * (nodes - 1));
        }
        let all = sources
            .iter()
            .flat_map(|&a| (0..nodes).map(move |b| (a, b)));
        let meeting = all.filter(|&(a, b)| self.meeting(a, b).is_some());
        meeting.take(most as usize).count() as u32
    }

    /// Returns how many there are.
    fn check_listed(&self, pairs: &[[u32; 2]]) -> Result<u32, ScenarioError> {
        let count = pairs.len() as u32;
        if self.sources.is_some() || self.sinks.is_some() {
            let cause =
                "pairs names both ends of every flow, and so cannot go with sources or sinks";
            return Err(self.conflict("pairs", cause));
        }
        if self.given.contains("flows") && self.flows != count {
            let cause = "flows differs from the number of pairs; leave flows unset";
            return Err(self.conflict("flows", cause));
        }
        self.limit("pairs", "the number of pairs", count, 1.0, MOST_FLOWS)?;
        for &[from, to] in pairs {
            self.existing("pairs", from.max(to))?;
            if self.meeting(from, to).is_none() {
                let cause = match from == to {
                    true => "a node cannot send to itself",
                    false => "they are not present together for longer than the latest start",
                };
                return Err(self.blame("pairs", ScenarioError::Pair { from, to, cause }));
            }
        }
        Ok(count)
    }

    /// Says so if there are fewer drawn flows than the user would expect.
    pub(super) fn fewer_flows(&self) -> Option<String> {
        if self.traffic_file.is_some() || self.pairs.is_some() || self.given.contains("flows") {
            return None;
        }
        let (usual, cause) = match self.sinks {
            None => (
                self.name.scenario().flows,
                "no more pairs of nodes can have one",
            ),
            Some(_) => (
                self.sources_and_sinks().ok()?.0.len() as u32,
                "the other sources are not present with a sink for longer than the latest start",
            ),
        };
        let fit = self.flows;
        (fit < usual).then(|| format!("there are {fit} flows, not {usual}, because {cause}"))
    }
}
