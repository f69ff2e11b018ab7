//! What decides a result: the build, the settings and the input files, each known by a digest.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use mpaodv_core::registry::Registry;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::{AtPath, Code, FORMAT, StoreError};
use crate::simulation::{Attribute, Routing};

/// The running program, even after a rebuild has replaced its file.
pub const THIS_PROGRAM: &str = "/proc/self/exe";

/// A program and the ns-3 that it runs on.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Build {
    pub version: String,
    pub ns3_version: String,
    /// Of the code that decides the runs in question: a series', or all of a study's.
    pub digest: String,
    /// What the digest was made from. A series has none, and nor had release 0.1.0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub code: Option<Code>,
}

/// The simulator's libraries as they were when this process began. Each simulation loads them anew.
pub struct Libraries {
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

impl Build {
    /// What decides one protocol's runs.
    pub fn of(&self, protocol: &str) -> Self {
        let code = self.code.as_ref();
        let digest = code.and_then(|code| code.protocols.get(protocol));
        Self {
            version: self.version.clone(),
            ns3_version: self.ns3_version.clone(),
            digest: digest.unwrap_or(&self.digest).clone(),
            code: None,
        }
    }

    /// What decides the runs of the protocols that pass the test.
    pub fn narrowed(mut self, is_wanted: impl Fn(&str) -> bool) -> Self {
        if let Some(code) = &mut self.code {
            code.protocols.retain(|name, _| is_wanted(name));
            code.whole_program.retain(|name, _| is_wanted(name));
            self.digest = digest(&super::to_json(&code.protocols));
        }
        self
    }

    /// Why an earlier build's runs of a protocol cannot be used, unless they can.
    pub fn change_since(&self, earlier: &Self, protocol: &str) -> Option<String> {
        let is_changed = self.of(protocol) != earlier.of(protocol);
        is_changed.then(|| match self.code.as_ref().zip(earlier.code.as_ref()) {
            Some((now, then)) if self.version == earlier.version => now.cause(then, protocol),
            _ => "mpaodv has changed".to_owned(),
        })
    }
}

impl Libraries {
    /// The order of the files is part of the build's digest.
    pub fn new<'a>(files: impl Iterator<Item = &'a Path>) -> Result<Self, StoreError> {
        let dated = files.map(|path| Ok((path.to_owned(), modified(path)?)));
        let files = dated.collect::<Result<_, StoreError>>()?;
        Ok(Self { files })
    }

    /// The running program with these libraries, which people patch without a new version.
    /// `listings` are those of the program's code that this crate does not depend on.
    pub fn build(
        &self,
        [version, ns3_version]: [&str; 2],
        listings: &[&str],
        registry: Registry,
    ) -> Result<Build, StoreError> {
        let ns3 = match &self.files[..] {
            [] => "unseen ns-3 is linked into it".to_owned(),
            _ => self.digest()? + " ns-3",
        };
        let program = || digest_files([Path::new(THIS_PROGRAM)]);
        let build = Build {
            version: version.to_owned(),
            ns3_version: ns3_version.to_owned(),
            digest: String::new(),
            code: Some(Code::new(&[listings, &[&ns3]].concat(), registry, program)?),
        };
        Ok(build.narrowed(|_| true))
    }

    pub fn digest(&self) -> Result<String, StoreError> {
        digest_files(self.files.iter().map(|(path, _)| &**path))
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
            build: build.of(&routing.protocol),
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
