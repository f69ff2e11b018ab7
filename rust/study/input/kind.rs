//! Tells the kinds of file apart by their content.

use super::error::{Cause, Fault};
use super::script::{self, Part};
use super::tcl::{self, Script};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Movement from ns-2's `setdest`.
    Setdest,
    /// Movement from SUMO's `traceExporter.py`.
    Sumo,
    /// Any other movement in ns-2's commands, such as BonnMotion's `NSFile` writes.
    Ns2,
    /// BonnMotion's own format.
    BonnMotion,
    Activity,
    Traffic,
    /// Both movement and traffic in ns-2's commands, such as NSG2 writes.
    Script,
}

impl Kind {
    pub fn holds(self) -> &'static str {
        match self {
            Self::Setdest | Self::Sumo | Self::Ns2 | Self::BonnMotion => "movement",
            Self::Activity => "activity",
            Self::Traffic => "traffic",
            Self::Script => "script",
        }
    }

    pub fn format(self) -> &'static str {
        match self {
            Self::Setdest => "setdest",
            Self::Sumo | Self::Activity => "sumo",
            Self::Ns2 | Self::Traffic | Self::Script => "ns-2",
            Self::BonnMotion => "bonnmotion",
        }
    }

    /// The kind that the commands suggest, and the first one's line. All movement in ns-2's
    /// commands is `Ns2` until it has been read.
    pub(super) fn of(text: &str) -> Result<(Self, usize), Fault> {
        let mut words = Vec::new();
        let line = Script::new(text).next(&mut words)?;
        let line = line.ok_or(Cause::Empty("movement, traffic or activity"))?;
        let sets_up = Part::of(&words).map_err(|cause| cause.at(line))? == Some(Part::Setup);
        // Most files hold one part alone, and are too large to read twice.
        if sets_up || (text.contains("X_") && text.contains("attach-")) {
            let found = script::each_command(text, Part::Setup, |_, _| Ok(()))?;
            match (found.has_movement, found.has_traffic) {
                (true, true) => return Ok((Self::Script, line)),
                (true, false) => return Ok((Self::Ns2, line)),
                (false, true) => return Ok((Self::Traffic, line)),
                (false, false) => {}
            }
        }
        let kind = Self::of_command(&words).map_err(|expected| Cause::unexpected(&words, expected));
        Ok((kind.map_err(|cause| cause.at(line))?, line))
    }

    fn of_command(words: &[&str]) -> Result<Self, &'static str> {
        let subject = match words {
            [_, "at", _, body, ..] => body.split_whitespace().next().unwrap_or_default(),
            _ => words[0],
        };
        let subject = subject.trim_start_matches('\\');
        match words {
            _ if subject.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) => {
                Ok(Self::BonnMotion)
            }
            _ if subject.starts_with('<') => {
                Err("the file that SUMO's traceExporter.py --ns2mobility-output makes of this XML")
            }
            _ if subject.starts_with("model=") => {
                Err("BonnMotion's .movements.gz file, not its .params file")
            }
            _ if tcl::index(subject, &["g"]).is_some() => Ok(Self::Activity),
            ["set", "god_", ..] => Ok(Self::Ns2),
            ["set", _, value] if value.starts_with('[') => Ok(Self::Traffic),
            [_, "attach-agent" | "connect", ..] => Ok(Self::Traffic),
            [first, ..] if first.starts_with('$') => Ok(Self::Ns2),
            _ => Err(
                "movement from setdest, BonnMotion or SUMO, or traffic from cbrgen, or a script from NSG2",
            ),
        }
    }
}
