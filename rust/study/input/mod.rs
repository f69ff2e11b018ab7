//! Users' own movement and traffic files. `docs/files.md` says how each is read.

mod activity;
mod agents;
mod bonnmotion;
mod cbrgen;
mod error;
mod kind;
mod motion;
mod movement;
mod ns2;
mod number;
mod script;
mod switches;
mod tcl;
mod text;
mod traffic;

#[cfg(test)]
mod tests;

use std::path::Path;

use activity::Activity;
pub use error::InputError;
use error::{Cause, Fault};
pub use kind::Kind;
pub use movement::MovementFile;
pub use text::read_text;
pub use traffic::{FileFlow, Load, TrafficFile};

const MOST_BYTES: u64 = 512_000_000;
const MOST_NODES: u32 = 100_000;
const MOST_FLOWS: usize = 100_000;
const MOST_SECONDS: f64 = 1e7;
/// Leaves room for UTM coordinates.
pub(crate) const MOST_METRES: f64 = 1e8;

/// A file of whatever kind it turned out to be.
pub enum AnyFile {
    Movement(MovementFile),
    Traffic(TrafficFile),
    Activity(Activity),
    Script(MovementFile, TrafficFile),
}

/// Reads a movement file, and the SUMO activity file that goes with it, if there is one.
pub fn read_movement(path: &Path, activity: Option<&Path>) -> Result<MovementFile, InputError> {
    let (text, kind) = open(path, Some("movement"))?;
    let mut file = parse_movement(&text, kind).map_err(|fault| fault.in_file(path))?;
    if let Some(path) = activity {
        let (text, _) = open(path, Some("activity"))?;
        let applied = Activity::parse(&text).and_then(|activity| activity.apply(&mut file));
        applied.map_err(|fault| fault.in_file(path))?;
    }
    Ok(file)
}

/// Reads a traffic file. [`TrafficFile::fit`] then checks it against a network.
pub fn read_traffic(path: &Path) -> Result<TrafficFile, InputError> {
    let (text, _) = open(path, Some("traffic"))?;
    cbrgen::parse(&text, path).map_err(|fault| fault.in_file(path))
}

/// Reads a file of any kind, which its content decides.
pub fn read_any(path: &Path) -> Result<AnyFile, InputError> {
    let (text, kind) = open(path, None)?;
    let file = match kind {
        Kind::Traffic => cbrgen::parse(&text, path).map(AnyFile::Traffic),
        Kind::Activity => Activity::parse(&text).map(AnyFile::Activity),
        Kind::Script => ns2::parse(&text)
            .and_then(|movement| Ok(AnyFile::Script(movement, cbrgen::parse(&text, path)?))),
        _ => parse_movement(&text, kind).map(AnyFile::Movement),
    };
    file.map_err(|fault| fault.in_file(path))
}

fn open(path: &Path, wanted: Option<&'static str>) -> Result<(String, Kind), InputError> {
    let text = read_text(path)?;
    let (kind, line) = Kind::of(&text).map_err(|fault| fault.in_file(path))?;
    let found = kind.holds();
    match wanted {
        Some("movement" | "traffic") if kind == Kind::Script => Ok((text, kind)),
        Some(wanted) if wanted != found => {
            Err(Cause::WrongKind { found, wanted }.at(line).in_file(path))
        }
        _ => Ok((text, kind)),
    }
}

fn parse_movement(text: &str, kind: Kind) -> Result<MovementFile, Fault> {
    match kind {
        Kind::BonnMotion => bonnmotion::parse(text),
        _ => ns2::parse(text),
    }
}
