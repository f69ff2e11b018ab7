//! A whole ns-2 script, as NSG2 writes it: parts its movement from its traffic, and passes over
//! what only sets up the simulator.

use std::collections::BTreeMap;

use super::error::{Cause, Fault, Warnings, excerpt};
use super::tcl::{self, Command};
use super::{MOST_NODES, number};

const PASSED_OVER: &str = "commands that set up ns-2 are passed over; the radio, queue, \
    batteries and routing protocol are the scenario's, not the file's";

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Movement,
    Traffic,
    /// What has no bearing on either.
    Setup,
}

/// What a script says besides its movement and traffic.
#[derive(Default)]
pub struct Setup<'text> {
    /// By variable, in the order of their creation, which is how ns-2 numbers them.
    nodes: BTreeMap<&'text str, u32>,
    /// How many nodes it creates one by one.
    pub created: u32,
    /// The first node whose number is not the one in its name.
    pub renumbered: Option<(&'text str, u32)>,
    values: BTreeMap<&'text str, &'text str>,
    /// When it halts.
    pub end_ns: Option<i64>,
    pub has_movement: bool,
    pub has_traffic: bool,
    warnings: Warnings,
}

/// Calls `obey` with each command of one part, and with any that belongs to none.
pub fn each_command<'text>(
    text: &'text str,
    wanted: Part,
    mut obey: impl FnMut(Command<'_, 'text>, &Setup) -> Result<(), Cause>,
) -> Result<Setup<'text>, Fault> {
    let mut setup = Setup::default();
    let mut filled = Vec::new();
    tcl::each_statement(text, |line, time, words| {
        let part = Part::of(words)?;
        setup.has_movement |= part == Some(Part::Movement);
        setup.has_traffic |= part == Some(Part::Traffic);
        let time = time.map(|time| setup.value(time));
        match part {
            Some(Part::Setup) => setup.note(line, time, words),
            Some(other) if other != wanted => Ok(()),
            _ => {
                let at_ns = time.map(number::time_ns).transpose()?;
                filled.clear();
                filled.extend(words.iter().map(|word| setup.value(word)));
                let words = &filled;
                obey(Command { line, at_ns, words }, &setup)
            }
        }
    })?;
    Ok(setup)
}

impl Part {
    pub fn of(words: &[&str]) -> Result<Option<Self>, Cause> {
        Ok(match *words {
            [_, "setdest" | "switch", ..]
            | [_, "set", "X_" | "Y_" | "Z_", ..]
            | ["$god_", ..]
            | ["set", "god_", _] => Some(Self::Movement),
            [_, "duplex-link" | "simplex-link", ..] => return Err(Cause::Wired),
            ["for", _, _, _, body] if only_sets_up(body) => Some(Self::Setup),
            ["for" | "foreach" | "while" | "if" | "source", ..] => {
                return Err(Cause::Program(words[0].to_owned()));
            }
            _ if sets_up(words) => Some(Self::Setup),
            [_, "attach-agent" | "connect", ..] => Some(Self::Traffic),
            ["set", _, value] if makes_traffic(value) => Some(Self::Traffic),
            [object, "set" | "start" | "stop", ..] if object.starts_with('$') => {
                tcl::node_digits(object).is_none().then_some(Self::Traffic)
            }
            _ => None,
        })
    }
}

fn makes_traffic(value: &str) -> bool {
    match tcl::bracketed(value).unwrap_or_default()[..] {
        ["new", class] => class.starts_with("Agent") || class.starts_with("Application"),
        [_, "create-connection" | "attach-source" | "attach-app", ..] => true,
        _ => false,
    }
}

/// Only what is known to be harmless: any other command might move a node or start a flow.
fn sets_up(words: &[&str]) -> bool {
    const CLASSES: [&str; 6] = ["Antenna", "LL", "Mac", "Phy", "Propagation", "Queue"];
    match *words {
        ["set", _, value] if value.starts_with('[') => {
            let made = tcl::bracketed(value).unwrap_or_default();
            !makes_traffic(value) && matches!(made[..], ["new" | "open" | "expr", ..] | [_, "node"])
        }
        ["set", _, _] | ["proc", _, _, _] | ["create-god" | "puts", ..] => true,
        ["$ns" | "$ns_", verb, ..] if verb.contains("trace") || verb.starts_with("nam") => true,
        [
            "$ns" | "$ns_",
            "node-config" | "initial_node_pos" | "run",
            ..,
        ] => true,
        [_, "load_flatgrid" | "color" | "label" | "shape", ..] | [_, "random-motion", "0"] => true,
        [_, "reset"] => true,
        [class, "set", _, _] => CLASSES.contains(&class.split('/').next().unwrap_or(class)),
        _ => halts(words),
    }
}

fn only_sets_up(body: &str) -> bool {
    let refuse = |words: &[&str]| Cause::unexpected(words, "a command that sets up ns-2");
    let read = tcl::each_statement(body, |_, _, words| {
        sets_up(words).then_some(()).ok_or_else(|| refuse(words))
    });
    read.is_ok()
}

/// By custom, the procedure that ends a script has one of two names.
fn halts(words: &[&str]) -> bool {
    matches!(words, ["finish" | "stop"] | ["$ns" | "$ns_", "halt"])
}

impl<'text> Setup<'text> {
    /// The number of the node that a word names.
    pub fn node(&self, word: &str) -> Result<u32, Cause> {
        if self.nodes.is_empty() {
            return tcl::node(word);
        }
        let found = word.strip_prefix('$').and_then(|name| self.nodes.get(name));
        let unknown = || Cause::unexpected(&[word], "a node that was created above");
        found.copied().ok_or_else(unknown)
    }

    pub fn into_warnings(self) -> Vec<String> {
        let mut warnings = self.warnings.into_lines();
        warnings.extend(self.renumbered.map(|(name, id)| {
            let name = excerpt(name);
            format!("nodes are numbered in the order of creation, as in ns-2: ${name} is node {id}")
        }));
        warnings
    }

    fn value(&self, word: &'text str) -> &'text str {
        let found = word
            .strip_prefix('$')
            .and_then(|name| self.values.get(name));
        found.copied().unwrap_or(word)
    }

    fn note(&mut self, line: usize, time: Option<&str>, words: &[&'text str]) -> Result<(), Cause> {
        self.warnings.add(line, PASSED_OVER);
        match (time, words) {
            (Some(time), _) if halts(words) => {
                let ends = self.end_ns.into_iter().chain(number::time_ns(time).ok());
                self.end_ns = ends.min();
            }
            (None, &["set", name, value]) if !value.starts_with('[') => {
                self.values.insert(name, self.value(value));
            }
            (None, &["set", name, value]) => {
                self.values.remove(name);
                if let [_, "node"] = tcl::bracketed(value)?[..] {
                    self.create(name)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn create(&mut self, name: &'text str) -> Result<(), Cause> {
        if self.created == MOST_NODES {
            let (most, what) = (MOST_NODES.into(), "nodes");
            return Err(Cause::TooMany { most, what });
        }
        if tcl::node(&format!("${name}")).ok() != Some(self.created) {
            self.renumbered.get_or_insert((name, self.created));
        }
        self.nodes.insert(name, self.created);
        self.created += 1;
        Ok(())
    }
}
