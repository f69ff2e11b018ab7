//! The source files of a crate, and which of them a protocol depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use xxhash_rust::xxh3::xxh3_128;

use crate::Line;
use crate::facts::{Facts, Words};
use crate::tokens::{self, File, Token, at};

/// The unit of those items of the root file that count for all.
const ROOT: &str = "crate";

/// Every Rust file in and below the folder of a crate's root file, except those of test modules.
pub struct Sources {
    root: PathBuf,
    /// By unit: a top-level module, a constant or function of the root file, or [`ROOT`].
    units: BTreeMap<String, Vec<Piece>>,
    /// Whether the crate is a user's. Its macros are unknown, so far more of it counts.
    is_guest: bool,
}

/// A file, or an item of the root file.
struct Piece {
    path: PathBuf,
    name: String,
    digest: u128,
    facts: Facts,
}

impl Sources {
    /// The compiler began at `start`, and may have read a file before a later change.
    pub fn read(root: &Path, start: Option<SystemTime>, is_guest: bool) -> io::Result<Self> {
        let root = root.canonicalize()?;
        let folder = root.parent().expect("a file is in a folder").to_owned();
        let (mut files, mut tests) = (Vec::new(), Vec::new());
        let mut units = BTreeMap::<_, Vec<_>>::new();
        // A macro may embed any file. The top of a package also holds what is no source.
        let counts_data = is_guest && !folder.join("Cargo.toml").exists();
        for path in files_in(&folder)? {
            let name = path.strip_prefix(&folder).expect("found there");
            let name = name.display().to_string();
            if path.extension().is_none_or(|extension| extension != "rs") {
                if counts_data {
                    units.entry(ROOT.to_owned()).or_default().push(Piece {
                        digest: xxh3_128(&fs::read(&path)?),
                        facts: Facts::default(),
                        path,
                        name,
                    });
                }
                continue;
            }
            let file = File::new(&fs::read_to_string(&path)?);
            let file = file.map_err(|_| io::Error::other(format!("{name} is not Rust")))?;
            let modified = fs::metadata(&path)?.modified()?;
            if start.is_some_and(|start| (start..SystemTime::now()).contains(&modified)) {
                return Err(io::Error::other(format!("{name} changed during the build")));
            }
            let children = match path == root || path.ends_with("mod.rs") {
                true => path.with_file_name(""),
                false => path.with_extension(""),
            };
            tests.extend(file.test_modules.iter().map(|name| children.join(name)));
            files.push((path, name, file.tokens));
        }

        for (path, name, tokens) in &files {
            let mut add = |unit: &str, tokens| {
                units.entry(unit.to_owned()).or_default().push(Piece {
                    path: path.clone(),
                    name: name.clone(),
                    digest: tokens::digest(tokens),
                    facts: Facts::new(tokens),
                });
            };
            let module = path.with_extension("");
            if *path == root {
                for item in tokens::items(tokens) {
                    add(unit_of(item), item);
                }
            } else if !tests.iter().any(|test| module.starts_with(test)) {
                add(name.split(['/', '.']).next().unwrap_or(name), tokens);
            }
        }
        Ok(Self {
            root,
            units,
            is_guest,
        })
    }

    pub fn of_all(&self) -> Vec<Line> {
        self.lines(&self.units.keys().map(|unit| &**unit).collect())
    }

    /// What decides the blueprints of a file.
    pub fn of_protocol(&self, file: &Path) -> Vec<Line> {
        let is_file = |piece: &&Piece| piece.path.canonicalize().is_ok_and(|path| path == file);
        let own = || self.units.values().flatten().filter(is_file);
        let [all, sound] = [0, 1].map(|kind| own().map(|p| p.facts.calls[kind]).sum::<usize>());
        if all == 0 || all != sound {
            let cause = "* has source! outside a top-level const Blueprint of its own files";
            return vec![Line::Unseen(cause.to_owned())];
        }
        let is_start = |(unit, pieces): &(&String, &Vec<Piece>)| {
            let has_call = |piece: &Piece| piece.facts.calls[0] > 0 && is_file(&piece);
            let is_module = file != self.root && pieces.iter().any(|piece| is_file(&piece));
            is_module
                || pieces.iter().any(has_call)
                || self.acts_unnamed(unit)
                || (self.is_guest && self.is_shared(unit))
        };
        let starts = self.units.iter().filter(is_start);
        let units = self.named_from(starts.map(|(unit, _)| &**unit));
        let doors = self.pieces(&units).filter_map(|piece| {
            let door = piece.facts.open_door?;
            Some(Line::Unseen(format!("{} has {door}", piece.name)))
        });
        self.lines(&units).into_iter().chain(doors).collect()
    }

    /// These units, [`ROOT`], and all that they name, directly or not.
    fn named_from<'a>(&'a self, starts: impl Iterator<Item = &'a str>) -> BTreeSet<&'a str> {
        let mut found = BTreeSet::new();
        let mut open: Vec<_> = starts.chain([ROOT]).collect();
        while let Some(unit) = open.pop() {
            if let Some(pieces) = self.units.get(unit).filter(|_| found.insert(unit)) {
                let is_named = |name: &&str| pieces.iter().any(|p| p.facts.words.contains(*name));
                open.extend(self.units.keys().map(|name| &**name).filter(is_named));
            }
        }
        found
    }

    /// Whether a unit is neither a protocol, nor a list of them, nor a program.
    fn is_shared(&self, unit: &str) -> bool {
        let has_call = |piece: &Piece| piece.facts.calls[0] > 0;
        let is_item = self.units[unit].iter().all(|piece| piece.path == self.root);
        let is_apart = match is_item {
            true => self
                .pieces(&self.named_from([unit].into_iter()))
                .any(has_call),
            false => ["main", "bin"].contains(&unit) || self.units[unit].iter().any(has_call),
        };
        !is_apart
    }

    /// Whether a unit can change what code does that never names it.
    fn acts_unnamed(&self, unit: &str) -> bool {
        let facts = || self.units[unit].iter().map(|piece| &piece.facts);
        let mut others = self.named_from([unit].into_iter());
        others.remove(unit);
        // A name that another module declares too may mean that module's type.
        let is_unique = |name: &&String| {
            let has_alias = |facts: &Facts| facts.aliases.iter().any(|(alias, _)| alias == *name);
            let mut others = self.pieces(&others).map(|piece| &piece.facts);
            !others.any(|facts| facts.types.contains(*name) || has_alias(facts))
        };
        let types = facts().flat_map(|facts| &facts.types);
        let types: Words = types.filter(is_unique).cloned().collect();
        let aliases = facts().flat_map(|facts| &facts.aliases);
        let aliases = aliases.filter(|(_, meaning)| !meaning.is_disjoint(&types));
        let aliases = aliases.map(|(name, _)| name).filter(is_unique);
        let own: Words = aliases.chain(&types).cloned().collect();
        facts().any(|facts| {
            let is_foreign = |header: &Words| header.is_disjoint(&own);
            facts.reaches_far || facts.hidden_code.is_some() || facts.impls.iter().any(is_foreign)
        })
    }

    fn pieces(&self, units: &BTreeSet<&str>) -> impl Iterator<Item = &Piece> {
        units.iter().flat_map(|unit| &self.units[*unit])
    }

    fn lines(&self, units: &BTreeSet<&str>) -> Vec<Line> {
        let line = |piece: &Piece| {
            let Piece { name, facts, .. } = piece;
            match facts.hidden_code.or(facts.hidden_data.as_deref()) {
                Some(means) => Line::Unseen(format!("{name} uses {means}")),
                None => Line::Seen(name.clone(), piece.digest),
            }
        };
        self.pieces(units).map(line).collect()
    }
}

/// A module, constant or function of the root file counts only for code that names it. So the list
/// of a crate's protocols is no part of any.
fn unit_of(item: &[Token]) -> &str {
    let item = tokens::bare(item);
    match tokens::is_value(item) || ["mod", "fn"].contains(&at(item, 0)) {
        true => at(item, 1).trim_start_matches("r#"),
        false if tokens::starts(item, &["mpaodv", ":", ":", "ns3_library"]) => "ns3_library",
        false => ROOT,
    }
}

/// In a fixed order, and without other packages, Cargo's own output and editors' files.
fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let has = |name| path.join(name).exists();
        let is_module = has("mod.rs") || path.with_extension("rs").exists();
        let is_apart = (has("Cargo.toml") || has("CACHEDIR.TAG")) && !is_module;
        let name = entry.file_name();
        if is_apart || matches!(name.as_encoded_bytes(), [b'.' | b'#', ..] | [.., b'~']) {
            continue;
        }
        if path.is_dir() {
            files.extend(files_in(&path)?);
        } else if path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
