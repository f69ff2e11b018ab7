//! The libraries of ns-3 that this process has loaded.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub const MAPS: &str = "/proc/self/maps";

/// In the order of their names. This module's own library is among them, in a script.
pub fn ns3_libraries() -> io::Result<Vec<PathBuf>> {
    let maps = fs::read(MAPS)?;
    let maps = String::from_utf8_lossy(&maps);
    let paths = maps
        .lines()
        .filter_map(|line| Some(Path::new(&line[line.find('/')?..])));
    let named = paths.filter_map(|path| Some((path.file_name()?.to_str()?, path)));
    let ns3: BTreeSet<_> = named.filter(|(n, _)| n.starts_with("libns3")).collect();
    Ok(ns3.into_iter().map(|(_, path)| path.to_owned()).collect())
}
