//! What decides a result: the build, the settings and the input files, each known by a digest.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::{AtPath, FORMAT, StoreError};
use crate::simulation::{Attribute, Routing};

/// The running program, even after a rebuild has replaced its file.
pub const THIS_PROGRAM: &str = "/proc/self/exe";

/// A program and the ns-3 that it runs on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Build {
    pub version: String,
    pub ns3_version: String,
    /// Of the program and of ns-3's libraries, which people patch without a new version.
    pub digest: String,
}

/// The simulator's libraries as they were when this process began. Each simulation loads them anew.
pub struct Libraries {
    version: &'static str,
    files: Vec<(PathBuf, SystemTime)>,
}

/// All that decides a series' results but the run number: its `settings.json`.
#[derive(Serialize, Deserialize)]
pub struct Identity {
    pub format: u32,
    pub build: Build,
    /// Its files are named as in the result folder.
    pub scenario: Map<String, Value>,
    pub protocol: String,
    pub attributes: BTreeMap<String, String>,
}

impl Libraries {
    /// The order of the files is part of the build's digest.
    pub fn new<'a>(
        version: &'static str,
        files: impl Iterator<Item = &'a Path>,
    ) -> Result<Self, StoreError> {
        let dated = files.map(|path| Ok((path.to_owned(), modified(path)?)));
        let files = dated.collect::<Result<_, StoreError>>()?;
        Ok(Self { version, files })
    }

    pub fn build(&self) -> Result<Build, StoreError> {
        let libraries = self.files.iter().map(|(path, _)| &**path);
        Ok(Build {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            ns3_version: self.version.to_owned(),
            digest: digest_files(libraries.chain([Path::new(THIS_PROGRAM)]))?,
        })
    }

    pub fn check_unchanged(&self) -> Result<(), StoreError> {
        for (path, then) in &self.files {
            if modified(path)? != *then {
                return Err(StoreError::Changed(path.clone()));
            }
        }
        Ok(())
    }
}

impl Identity {
    pub fn new(build: &Build, scenario: Map<String, Value>, routing: Routing) -> Self {
        let attributes = routing.attributes.into_iter();
        Self {
            format: FORMAT,
            build: build.clone(),
            scenario,
            protocol: routing.protocol,
            attributes: attributes.map(|a| (a.name, a.value)).collect(),
        }
    }

    /// The name of the series' folder.
    pub fn id(&self) -> String {
        digest(&super::to_json(self))
    }

    pub fn routing(&self) -> Routing {
        let attributes = self.attributes.clone().into_iter();
        Routing {
            protocol: self.protocol.clone(),
            attributes: attributes
                .map(|(name, value)| Attribute { name, value })
                .collect(),
        }
    }
}

/// Where a result folder keeps its copy of an input file.
pub fn input_name(path: &Path) -> Result<String, StoreError> {
    // A pipe is empty by now, and all pipes would pass for one file.
    if !fs::metadata(path).at("read", path)?.is_file() {
        return Err(StoreError::NotAFile(path.to_owned()));
    }
    Ok(format!("inputs/{}", digest_files([path])?))
}

/// XXH3 in 128 bits, as `xxh128sum` prints it.
pub fn digest(bytes: &[u8]) -> String {
    format!("{:032x}", xxh3_128(bytes))
}

fn digest_files<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<String, StoreError> {
    let mut hasher = Xxh3::new();
    for path in paths {
        feed(&mut hasher, path).at("read", path)?;
    }
    Ok(format!("{:032x}", hasher.digest128()))
}

fn feed(hasher: &mut Xxh3, path: &Path) -> io::Result<()> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
    while let chunk @ [_, ..] = file.fill_buf()? {
        hasher.update(chunk);
        let length = chunk.len();
        file.consume(length);
    }
    Ok(())
}

fn modified(path: &Path) -> Result<SystemTime, StoreError> {
    let modified = fs::metadata(path).and_then(|metadata| metadata.modified());
    modified.at("read", path)
}
