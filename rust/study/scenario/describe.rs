//! A scenario in words: a line for a heading, and what a reader of its results should know.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use serde::Serialize;
use serde_json::Value;

use super::Scenario;
use super::radio::is_of_radio;
use super::settings::{CALM, FlowType, KEYS, Key, Links, Mobility};
use crate::input::Kind;
use crate::nanoseconds;

impl Scenario {
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let [slow, fast] = self.speed_m_s;
        if self.movement_file.is_none()
            && self.mobility == Mobility::Waypoint
            && slow == 0.0
            && fast > 0.0
        {
            warnings.push("the least speed is 0, so random waypoint slows down for as long as it runs and results depend on time_s".to_owned());
        }
        if self.is_lattice() && self.spacing_m >= self.range_m {
            let cause = "spacing_m is no less than range_m";
            warnings.push(format!(
                "{cause}, so neighbours cannot rely on hearing each other"
            ));
        }
        if let Some((file, path)) = self
            .files
            .movement
            .as_ref()
            .zip(self.movement_file.as_ref())
        {
            warnings.extend(
                file.warnings
                    .iter()
                    .map(|warning| format!("{}: {warning}", name(path))),
            );
            if file.kind == Kind::Script && self.traffic_file != self.movement_file {
                let key = self.names_ends().unwrap_or("flows or traffic_file");
                let cause = format!("its flows are not used, because {key} is set");
                warnings.push(format!("{}: {cause}", name(path)));
            }
            if (1..nanoseconds(self.time_s)).contains(&file.duration_ns) {
                let seconds = file.duration_ns as f64 / 1e9;
                warnings.push(format!(
                    "{} describes only {seconds} s of the {} s simulated",
                    name(path),
                    self.time_s
                ));
            }
        }
        if let Some((file, path)) = self.files.traffic.as_ref().zip(self.traffic_file.as_ref()) {
            warnings.extend(
                file.warnings
                    .iter()
                    .map(|warning| format!("{}: {warning}", name(path))),
            );
            let late = file
                .flows
                .iter()
                .filter(|flow| flow.start_ns >= self.stop_ns())
                .count();
            if late > 0 {
                let (all, end) = (self.flows, self.time_s - self.drain_s);
                warnings.push(format!("{late} of {all} flows start after the end of traffic at {end} s, and send nothing"));
            }
            let cut = file.flows.iter().filter(|flow| {
                flow.start_ns < self.stop_ns() && flow.stop_ns > Some(self.stop_ns())
            });
            if let cut @ 1.. = cut.count() {
                let (all, end) = (self.flows, self.time_s - self.drain_s);
                warnings.push(format!("{cut} of {all} flows stop at {end} s, sooner than the file says; raise time_s or lower drain_s"));
            }
        }
        let named = self.preset();
        warnings.extend(self.fewer_flows());
        let changed = KEYS.iter().filter(|key| (key.differs)(self, &named));
        let idle = changed.filter(|key| !self.uses(key.name) && !self.radio_replaces(key.name));
        warnings.extend(idle.map(|key| format!("{} has no effect in this scenario", key.name)));
        // A script is read for its movement and again for its flows.
        let mut seen = BTreeSet::new();
        warnings.retain(|warning| seen.insert(warning.clone()));
        warnings
    }

    fn uses(&self, key: &str) -> bool {
        use Mobility::{GaussMarkov, Grid, Static, SteadyWaypoint, Walk, Waypoint};
        !self.is_replaced(key)
            && match key {
                "area_m" => !self.is_lattice(),
                "speed_m_s" => self.mobility != Static && !self.is_lattice(),
                "spacing_m" => self.is_lattice(),
                "grid_columns" => self.mobility == Grid,
                "pitch_deviation_deg" => self.mobility == GaussMarkov && !self.area_m.is_flat(),
                "pause_s" => matches!(self.mobility, Waypoint | SteadyWaypoint),
                "turn_interval_s" => matches!(self.mobility, Walk | GaussMarkov),
                "gauss_markov_alpha" | "speed_deviation_m_s" | "direction_deviation_deg" => {
                    self.mobility == GaussMarkov
                }
                "packets_per_s" => self.flow_type != FlowType::Tcp,
                "on_s" | "off_s" => self.flow_type == FlowType::OnOff,
                "mains_nodes" | "draw_sending_w" | "draw_receiving_w" | "draw_idle_w" => {
                    self.battery_j.is_some()
                }
                "selfish_share" => matches!(self.fault_keys(), [_, Some(_), _]),
                "outage_s" => matches!(self.fault_keys(), [_, _, Some(_)]),
                _ => self.radio_uses(key),
            }
    }

    fn movement_text(&self) -> String {
        let ([slow, fast], spacing) = (self.speed_m_s, self.spacing_m);
        let area = format!("in {}", self.area_m);
        let moving = match (&self.movement_file, self.mobility) {
            (Some(path), _) => format!("from {}", name(path)),
            (None, Mobility::Static) => format!("{area}, static"),
            (None, Mobility::Grid) => {
                format!("in a grid of {} columns, {spacing} m apart", self.columns())
            }
            (None, Mobility::Line) => format!("in a line, {spacing} m apart"),
            (None, Mobility::Waypoint) => format!("{area} at {slow}-{fast} m/s"),
            (None, model) => format!("{area} at {slow}-{fast} m/s ({})", model.word()),
        };
        match self.fixed_nodes().len() {
            0 => moving,
            _ if self.nodes == 0 => format!("fixed at {}", first_few(&self.fixed_nodes_m)),
            fixed => format!(
                "{moving}, and {fixed} fixed at {}",
                first_few(&self.fixed_nodes_m)
            ),
        }
    }

    fn traffic_text(&self) -> String {
        let rate = format!("flows of {} packets/s", self.packets_per_s);
        let mut text = match (&self.traffic_file, self.flow_type) {
            (Some(path), _) => format!("flows from {}", name(path)),
            (None, FlowType::Cbr) => rate,
            (None, FlowType::Poisson) => format!("Poisson {rate}"),
            (None, FlowType::OnOff) => format!("on-off {rate} while on"),
            (None, FlowType::Tcp) => "TCP flows".to_owned(),
        };
        for (words, list) in [
            ("from sources", first_few(&self.sources)),
            ("to sinks", first_few(&self.sinks)),
            ("between pairs", first_few(&self.pairs)),
        ] {
            if !list.is_empty() {
                text += &format!(" {words} ({list})");
            }
        }
        text
    }
}

/// The keys that a heading always gives, in words.
const IN_WORDS: &[&str] = &[
    "nodes",
    "fixed_nodes_m",
    "spacing_m",
    "grid_columns",
    "area_m",
    "mobility",
    "speed_m_s",
    "movement_file",
    "links",
    "range_m",
    "flows",
    "sources",
    "sinks",
    "pairs",
    "flow_type",
    "packets_per_s",
    "traffic_file",
    "time_s",
];

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            nodes,
            flows,
            time_s,
            ..
        } = self;
        let nodes = if *nodes == 0 {
            self.node_count()
        } else {
            *nodes
        };
        let (movement, traffic) = (self.movement_text(), self.traffic_text());
        write!(
            f,
            "{}: {nodes} nodes {movement}, {}, {flows} {traffic}, {time_s} s",
            self.name.word(),
            self.range_text()
        )?;
        let (named, values) = (
            self.preset(),
            serde_json::to_value(self).unwrap_or_default(),
        );
        // A radio that is not the usual one is named even where the scenario's name gives it.
        let told = |key: &&Key| {
            let is_named = is_of_radio(key) && (key.differs)(&self.name.scenario(), &CALM);
            (key.differs)(self, &named) || is_named && (key.differs)(self, &CALM)
        };
        for key in KEYS.iter().filter(told) {
            if self.uses(key.name) && !IN_WORDS.contains(&key.name) {
                write!(f, ", {} {}", key.name, text(&values[key.name]))?;
            }
        }
        if self.links == Links::Ideal {
            write!(f, ", on ideal links in place of ns-3")?;
        }
        Ok(())
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::Array(ends) if ends[0] == ends[1] => text(&ends[0]),
        Value::Array(ends) => format!("{}-{}", text(&ends[0]), text(&ends[1])),
        Value::String(path) => name(Path::new(path)),
        _ => value.to_string().trim_end_matches(".0").to_owned(),
    }
}

/// A setting that is a list, cut short if it is long.
fn first_few(list: &impl Serialize) -> String {
    const SHOWN: usize = 4;
    let text = serde_json::to_value(list).unwrap_or_default();
    let items: Vec<_> = text.as_str().unwrap_or_default().split(", ").collect();
    match items.len().saturating_sub(SHOWN) {
        0 | 1 => items.join(", "),
        rest => format!("{} and {rest} more", items[..SHOWN].join(", ")),
    }
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().display().to_string()
}
