//! Where a new crate gets mpaodv from.

use std::fs;
use std::path::Path;

use mpaodv_study::store::AtPath;

use crate::cli::Error;

/// What a checkout has that a new crate needs. An unpacked package lacks the layers.
const MARKS: [&str; 3] = ["Cargo.toml", "rust/core/Cargo.toml", "scripts/link-module"];

pub struct Source {
    /// As in a manifest: `path = "..."`.
    dependency: String,
    /// The text of its `Cargo.lock`.
    pub lock: String,
}

impl Source {
    pub fn checkout(folder: &Path) -> Result<Self, Error> {
        let absolute = folder.canonicalize().at("find", folder);
        let absolute = absolute.map_err(Error::Path)?;
        if let Some(mark) = missing_mark(&absolute) {
            return Err(Error::Usage(format!(
                "{folder:?} is not a checkout of this version of mpaodv: it has no {mark}"
            )));
        }
        let Some(text) = absolute.to_str() else {
            let cause = format!("Cargo cannot depend on {absolute:?}, which is not UTF-8");
            return Err(Error::Usage(cause));
        };
        let lock = absolute.join("Cargo.lock");
        let lock = fs::read_to_string(&lock).at("read", &lock);
        Ok(Self {
            dependency: format!("path = {}", quoted(text)),
            lock: lock.map_err(Error::Path)?,
        })
    }

    /// The folder that the program was built from, unless it is gone or is Cargo's own copy of a
    /// repository, which Cargo may delete.
    pub fn built_from(folder: &Path) -> Result<Self, Error> {
        if missing_mark(folder).is_some() || folder.join(".cargo-ok").exists() {
            return Err(Error::Usage(format!(
                "give --path DIR or --git URL to say where mpaodv's source is: this program was \
                 built from {folder:?}, which is gone or is not a checkout of yours"
            )));
        }
        Self::checkout(folder)
    }

    pub fn git(url: &str) -> Result<Self, Error> {
        if url
            .split_once("://")
            .is_none_or(|(_, place)| place.is_empty())
        {
            return Err(Error::Usage(format!(
                "{url:?} is not a URL that Cargo takes: begin it with https://, ssh:// or file://, \
                 or give a folder with --path"
            )));
        }
        Ok(Self {
            dependency: format!("git = {}", quoted(url)),
            lock: include_str!("../../../Cargo.lock").to_owned(),
        })
    }

    /// The names of mpaodv's packages and of all that they depend on.
    pub fn packages(&self) -> impl Iterator<Item = &str> {
        let lines = self.lock.lines();
        lines.filter_map(|line| line.strip_prefix("name = \"")?.strip_suffix('"'))
    }

    /// Puts it in the template's manifest.
    pub fn fill(&self, text: &str) -> String {
        text.replace("path = \"SOURCE\"", &self.dependency)
    }
}

fn missing_mark(folder: &Path) -> Option<&'static str> {
    MARKS.into_iter().find(|mark| !folder.join(mark).is_file())
}

/// A TOML string. It is JSON's, except that DEL must be escaped too.
fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    json.replace('\x7f', "\\u007f")
}
