//! Movement in ns-2's commands, as `setdest`, BonnMotion and SUMO write it.

use super::error::{Cause, Fault, Warnings};
use super::motion::Motion;
use super::movement::MovementFile;
use super::number::{COORDINATE, SPEED};
use super::script::{self, Part, Setup};
use super::switches::{self, Switch};
use super::tcl::{self, Command};
use super::{Kind, MOST_NODES};
use crate::simulation::Track;

pub const NO_ACTIVITY: &str = "this looks like SUMO's output; without its activity file, \
    vehicles that have not entered or have left stand parked and relay packets";
const HEIGHTS: &str = "heights differ, and are ignored: all nodes move on one plane";
const SET_TWICE: &str = "a starting position is given again; the last one counts, as in ns-2";
const PULLED: &str = "a node is placed while a setdest is in force, so it returns to that \
    destination, as in ns-2; a setdest at speed 0 beforehand would let it stay";

#[derive(Default)]
struct Reader {
    /// By the file's number.
    nodes: Vec<Option<Node>>,
    height: Option<f64>,
    last_command_ns: i64,
    /// Only `setdest` writes to the `$god_` object.
    has_god: bool,
    has_timed_god: bool,
    warnings: Warnings,
}

struct Node {
    first_line: usize,
    start: [Option<f64>; 2],
    orders: Vec<Order>,
    switches: Vec<Switch>,
}

struct Order {
    time_ns: i64,
    line: usize,
    action: Action,
}

enum Action {
    HeadFor { target: [f64; 2], speed: f64 },
    Jump { axis: usize, place: f64 },
}

pub fn parse(text: &str) -> Result<MovementFile, Fault> {
    let mut reader = Reader::default();
    let setup = script::each_command(text, Part::Movement, |command, setup| {
        reader.obey(&command, setup)
    })?;
    let placed = |id: &u32| reader.nodes.get(*id as usize).is_some_and(Option::is_some);
    if let Some(id) = (0..setup.created).find(|id| !placed(id)) {
        let cause = format!("node {id} has no starting position: its X_ is never set");
        return Err(Cause::Inconsistent(cause).into());
    }
    let (first_id, mut nodes) = numbered(std::mem::take(&mut reader.nodes))?;
    let presence = (first_id..)
        .zip(&mut nodes)
        .map(|(id, node)| switches::presence(id, &mut node.switches))
        .collect::<Result<Vec<_>, _>>()?;
    // The header of version 1, or of version 2.
    let header = tcl::comments(text).find(|c| c.starts_with("nodes:") && c.contains("max speed"));
    let kind = if setup.has_traffic {
        Kind::Script
    } else if reader.has_god || header.is_some() {
        Kind::Setdest
    } else if nodes.iter().all(Node::enters_like_a_vehicle) {
        Kind::Sumo
    } else {
        Kind::Ns2
    };
    let tracks = (first_id..)
        .zip(nodes)
        .map(|(id, node)| node.into_track(id, &mut reader.warnings))
        .collect::<Result<Vec<_>, _>>()?;
    // `setdest` and SUMO stop writing with nodes still on their way.
    let arrivals = tracks.iter().zip(&presence).filter_map(|(track, stay)| {
        let arrival_ns = track.waypoints.last()?.time_ns;
        Some(stay.map_or(arrival_ns, |(_, until_ns)| arrival_ns.min(until_ns)))
    });
    let arrivals = arrivals.filter(|_| matches!(kind, Kind::Ns2 | Kind::Script));
    let last_ns = arrivals.fold(reader.last_command_ns, i64::max);
    let duration_ns = setup.end_ns.unwrap_or(last_ns);

    let renumbered = setup.renumbered.is_some();
    let mut warnings = setup.into_warnings();
    warnings.extend(reader.warnings.into_lines());
    if let Some(header) = header {
        warnings.extend(miscounted(header, tracks.len()));
        if reader.has_timed_god && !text.contains("Changes") {
            warnings.push("setdest's closing table is missing; is the file cut short?".to_owned());
        }
    }
    if first_id == 1 {
        warnings.push("nodes are numbered from 1, so the file's node 1 is node 0 in ns-3".into());
    }
    if kind == Kind::Sumo {
        warnings.push(NO_ACTIVITY.to_owned());
    }
    Ok(MovementFile {
        kind,
        presence,
        renumbered,
        tracks,
        first_id,
        duration_ns,
        warnings,
    })
}

fn miscounted(header: &str, found: usize) -> Option<String> {
    let stated: usize = header.split([':', ',']).nth(1)?.trim().parse().ok()?;
    (stated != found).then(|| format!("the header says {stated} nodes, but there are {found}"))
}

/// The first node's number and all nodes, which must follow it without a gap.
fn numbered(slots: Vec<Option<Node>>) -> Result<(u32, Vec<Node>), Fault> {
    let first = usize::from(slots.first().ok_or(Cause::Empty("nodes"))?.is_none());
    let mut nodes = Vec::new();
    for (id, node) in slots.into_iter().enumerate() {
        let Some(node) = node else { continue };
        let due = first + nodes.len();
        if id != due {
            let cause = format!("there is a node {id}, but no node {due}");
            return Err(Fault::inconsistent(node.first_line, cause));
        }
        nodes.push(node);
    }
    if nodes.len() > MOST_NODES as usize {
        let (most, what) = (MOST_NODES.into(), "nodes");
        return Err(Cause::TooMany { most, what }.into());
    }
    Ok((first as u32, nodes))
}

impl Reader {
    fn obey(&mut self, command: &Command, setup: &Setup) -> Result<(), Cause> {
        let &Command { line, at_ns, words } = command;
        let time_ns = at_ns.unwrap_or(0);
        self.last_command_ns = self.last_command_ns.max(time_ns);
        let order = |action| Order {
            time_ns,
            line,
            action,
        };
        match *words {
            // Shortest paths, which only ns-2's statistics use.
            ["set", "god_", _] | ["$god_", "set-dist", _, _, _] => {
                self.has_god = true;
                self.has_timed_god |= at_ns.is_some();
            }
            [node, "setdest", x, y, speed] => {
                let target = [COORDINATE.parse(x)?, COORDINATE.parse(y)?];
                let speed = SPEED.parse(speed)?;
                let orders = &mut self.node(setup.node(node)?, line).orders;
                orders.push(order(Action::HeadFor { target, speed }));
            }
            [node, "switch", state @ ("ON" | "OFF" | "on" | "off")] => {
                let on = state.eq_ignore_ascii_case("on");
                let switches = &mut self.node(setup.node(node)?, line).switches;
                switches.push(Switch { time_ns, line, on });
            }
            [node, "set", "Z_", height] => {
                let height = COORDINATE.parse(height)?;
                self.node(setup.node(node)?, line);
                if *self.height.get_or_insert(height) != height {
                    self.warnings.add(line, HEIGHTS);
                }
            }
            [node, "set", name @ ("X_" | "Y_"), place] => {
                let (axis, place) = (usize::from(name == "Y_"), COORDINATE.parse(place)?);
                let node = self.node(setup.node(node)?, line);
                if at_ns.is_some() {
                    node.orders.push(order(Action::Jump { axis, place }));
                } else if node.start[axis].replace(place).is_some_and(|p| p != place) {
                    self.warnings.add(line, SET_TWICE);
                }
            }
            _ => return Err(Cause::unexpected(words, expected(words))),
        }
        Ok(())
    }

    fn node(&mut self, id: u32, first_line: usize) -> &mut Node {
        let id = id as usize;
        if self.nodes.len() <= id {
            self.nodes.resize_with(id + 1, || None);
        }
        self.nodes[id].get_or_insert_with(|| Node {
            first_line,
            start: [None; 2],
            orders: Vec::new(),
            switches: Vec::new(),
        })
    }
}

fn expected(words: &[&str]) -> &'static str {
    match words {
        [_, "setdest", ..] => "three numbers after setdest: x, y and speed",
        [_, "set", ..] => "X_, Y_ or Z_ and one number after set",
        [_, "switch", ..] => "ON or OFF after switch",
        ["$god_", ..] => "`$god_ set-dist I J HOPS`",
        _ => "`$node_(I) set X_ X` or `$ns_ at TIME \"$node_(I) setdest X Y SPEED\"`",
    }
}

impl Node {
    /// SUMO first sends each vehicle to where it already is.
    fn enters_like_a_vehicle(&self) -> bool {
        let first = self.orders.iter().min_by_key(|order| order.time_ns);
        self.switches.is_empty()
            && matches!(first.map(|order| &order.action),
            Some(Action::HeadFor { target, .. }) if target.map(Some) == self.start)
    }

    fn into_track(mut self, id: u32, warnings: &mut Warnings) -> Result<Track, Fault> {
        // The sort is stable, as ns-2's scheduler is.
        self.orders.sort_by_key(|order| order.time_ns);
        for order in self.orders.iter().take_while(|order| order.time_ns == 0) {
            if let Action::Jump { axis, place } = order.action {
                self.start[axis].get_or_insert(place);
            }
        }
        let [Some(x), Some(y)] = self.start else {
            let name = if self.start[0].is_none() { "X_" } else { "Y_" };
            let cause = format!("node {id} has no starting position: its {name} is never set");
            return Err(Fault::inconsistent(self.first_line, cause));
        };
        let mut motion = Motion::new([x, y]);
        for order in self.orders {
            motion.advance(order.time_ns);
            match order.action {
                Action::HeadFor { target, speed } => motion.head_for(target, speed),
                Action::Jump { axis, place } => {
                    if motion.jump(axis, place) {
                        warnings.add(order.line, PULLED);
                    }
                }
            }
        }
        Ok(motion.finish())
    }
}
