//! The result folder. `docs/results.md` describes its format, which every later release must read.
//!
//! A series' folder is named by a digest of all that decides its results. So results of other
//! settings, files or builds cannot be found by mistake, and nothing ever has to be deleted.

mod code;
mod disk;
mod identity;
mod manifest;
mod record;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{self, Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use code::Code;
pub use disk::{Lock, LockNotice, fill, write_with};
pub use identity::{Build, Identity, Libraries, THIS_PROGRAM, digest, input_name};
pub use manifest::{Manifest, Member, Point};
pub use record::{Outcome, Record};

/// It changes only if an older release would misread the folder.
pub const FORMAT: u32 = 1;
const MARKER: &str = "mpaodv-format";
const MANIFEST: &str = "manifest.json";

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot {verb} {path:?}: {error}")]
    Io {
        verb: &'static str,
        path: PathBuf,
        error: io::Error,
    },
    #[error("{0:?} holds no results of mpaodv")]
    NoResults(PathBuf),
    #[error("{0:?} holds files that are not results of mpaodv; choose a new or empty folder")]
    Foreign(PathBuf),
    #[error("{0:?} is in format {1}, but this release reads only format {FORMAT}")]
    Format(PathBuf, String),
    #[error("{0:?} is damaged: {1}")]
    Damaged(PathBuf, String),
    #[error("{0:?} changed while the study was running; give the command again")]
    Changed(PathBuf),
    #[error("{0:?} is not an ordinary file; save its content in one")]
    NotAFile(PathBuf),
}

/// Adds to an I/O error what was being done, and to which file.
pub trait AtPath<T> {
    fn at(self, verb: &'static str, path: &Path) -> Result<T, StoreError>;
}

impl<T> AtPath<T> for io::Result<T> {
    fn at(self, verb: &'static str, path: &Path) -> Result<T, StoreError> {
        self.map_err(|error| StoreError::Io {
            verb,
            path: path.to_owned(),
            error,
        })
    }
}

pub struct Store {
    /// Absolute, so that commands that name it work from anywhere.
    root: PathBuf,
}

impl Store {
    /// Opens a result folder, or a new or empty one, and writes nothing.
    pub fn peek(folder: &Path) -> Result<Self, StoreError> {
        let store = Self {
            root: path::absolute(folder).at("find", folder)?,
        };
        // Listed first: whatever another command writes, it writes after the marker.
        let names = names_in(folder)?;
        let visible = |name: &String| !name.starts_with('.') && name != "lost+found";
        match disk::read_if_present(&store.path(MARKER))? {
            None if names.iter().any(visible) => Err(StoreError::Foreign(folder.to_owned())),
            None => Ok(store),
            Some(marker) => match String::from_utf8_lossy(&marker).trim() {
                format if format == FORMAT.to_string() => Ok(store),
                format if format.parse::<u32>().is_ok() => {
                    Err(StoreError::Format(folder.to_owned(), format.to_owned()))
                }
                _ => {
                    let cause =
                        "it must hold the format's number, as `format` in manifest.json does";
                    Err(StoreError::Damaged(folder.join(MARKER), cause.into()))
                }
            },
        }
    }

    pub fn create(folder: &Path) -> Result<Self, StoreError> {
        let store = Self::peek(folder)?;
        store.write_if_changed(MARKER, format!("{FORMAT}\n").as_bytes())?;
        Ok(store)
    }

    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        if !folder.join(MARKER).exists() {
            return Err(StoreError::NoResults(folder.to_owned()));
        }
        Self::peek(folder)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// For whoever plans and runs a study here. Single jobs need no lock.
    pub fn lock(&self, notify: impl FnOnce(LockNotice)) -> Result<Lock, StoreError> {
        disk::lock(&self.path(".study.lock"), notify)
    }

    /// For whoever writes the manifest and the tables, so that they belong together.
    pub fn lock_tables(&self, notify: impl FnOnce(LockNotice)) -> Result<Lock, StoreError> {
        disk::lock(&self.path(".tables.lock"), notify)
    }

    /// The latest study's manifest, or the one in `file`.
    pub fn manifest(&self, file: Option<&Path>) -> Result<Manifest, StoreError> {
        let path = file.map_or_else(|| self.path(MANIFEST), Path::to_owned);
        let manifest: Manifest = read_json(&path)?;
        if manifest.format != FORMAT {
            return Err(StoreError::Format(path, manifest.format.to_string()));
        }
        if !manifest.is_sound() {
            return Err(StoreError::Damaged(path, "its parts do not agree".into()));
        }
        Ok(manifest)
    }

    /// Makes it the latest, and keeps a copy for when it no longer is. The `tables` of another
    /// study are removed, lest they pass for this one's; its own manifest can bring them back.
    pub fn save_manifest(&self, manifest: &Manifest, tables: &[String]) -> Result<(), StoreError> {
        let json = to_json(manifest);
        self.write_if_changed(&format!("manifests/{}.json", digest(&json)), &json)?;
        if !disk::holds(&self.path(MANIFEST), &json) {
            for table in tables {
                self.remove(table)?;
            }
            disk::write(&self.path(MANIFEST), &json)?;
        }
        Ok(())
    }

    /// Removes a file, if it is there.
    pub fn remove(&self, name: &str) -> Result<(), StoreError> {
        remove_if_present(&self.path(name))
    }

    /// Copies an input file to its [`input_name`].
    pub fn save_input(&self, name: &str, source: &Path) -> Result<(), StoreError> {
        if self.check_input(name).is_ok() {
            return Ok(());
        }
        let mut original = File::open(source).at("read", source)?;
        disk::write_with(&self.path(name), |copy| {
            io::copy(&mut original, copy).map(drop)
        })?;
        self.check_input(name)
            .map_err(|_| StoreError::Changed(source.to_owned()))
    }

    pub fn check_input(&self, name: &str) -> Result<(), StoreError> {
        let path = self.path(name);
        if input_name(&path)? != name {
            return Err(StoreError::Damaged(path, "its content changed".into()));
        }
        Ok(())
    }

    pub fn save_identity(&self, id: &str, identity: &Identity) -> Result<(), StoreError> {
        self.write_if_changed(&format!("results/{id}/settings.json"), &to_json(identity))
    }

    pub fn identity(&self, id: &str) -> Result<Identity, StoreError> {
        let path = self.path(&format!("results/{id}/settings.json"));
        let identity: Identity = read_json(&path)?;
        if identity.id() != id {
            return Err(StoreError::Damaged(path, "its settings changed".into()));
        }
        Ok(identity)
    }

    /// The ids of all series that were ever planned here.
    pub fn series(&self) -> Result<BTreeSet<String>, StoreError> {
        names_in(&self.path("results"))
    }

    /// A result or a log that cannot be read or understood is missing, and so is run again.
    pub fn outcome(&self, series: &str, run: u32) -> Outcome {
        let json = fs::read(self.result_path(series, run)).ok();
        let record = json.and_then(|json| serde_json::from_slice::<Record>(&json).ok());
        if let Some(record) = record.filter(|record| record.series == series && record.run == run) {
            return Outcome::Done(record);
        }
        let log = fs::read(self.log_path(series, run)).ok();
        let log = log.filter(|log| !log.is_empty());
        log.map_or(Outcome::Missing, |log| {
            Outcome::Failed(String::from_utf8_lossy(&log).into_owned())
        })
    }

    pub fn save(&self, series: &str, run: u32, outcome: &Outcome) -> Result<(), StoreError> {
        match outcome {
            Outcome::Done(record) => {
                let json = serde_json::to_string(record).expect("plain data") + "\n";
                disk::write(&self.result_path(series, run), json.as_bytes())?;
                remove_if_present(&self.log_path(series, run))
            }
            Outcome::Failed(log) => disk::write(&self.log_path(series, run), log.as_bytes()),
            Outcome::Missing => Ok(()),
        }
    }

    pub fn log_path(&self, series: &str, run: u32) -> PathBuf {
        self.path(&format!("results/{series}/run-{run}.log"))
    }

    fn result_path(&self, series: &str, run: u32) -> PathBuf {
        self.path(&format!("results/{series}/run-{run}.json"))
    }

    fn write_if_changed(&self, name: &str, bytes: &[u8]) -> Result<(), StoreError> {
        let path = self.path(name);
        match disk::holds(&path, bytes) {
            true => Ok(()),
            false => disk::write(&path, bytes),
        }
    }
}

fn to_json(value: &impl Serialize) -> Vec<u8> {
    (serde_json::to_string_pretty(value).expect("plain data") + "\n").into_bytes()
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, StoreError> {
    let damaged = |cause| StoreError::Damaged(path.to_owned(), cause);
    match &fs::read(path).at("read", path)?[..] {
        [] => Err(damaged("it is empty".to_owned())),
        json => serde_json::from_slice(json).map_err(|error| damaged(error.to_string())),
    }
}

fn names_in(folder: &Path) -> Result<BTreeSet<String>, StoreError> {
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().to_string_lossy().into());
    match fs::read_dir(folder).and_then(|entries| entries.map(name).collect()) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(BTreeSet::new()),
        names => names.at("read", folder),
    }
}

fn remove_if_present(path: &Path) -> Result<(), StoreError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed.at("remove", path),
    }
}
