//! What Cargo says that it has built, and where. Only Cargo knows which of its files are current.

use std::io::{self, BufRead};
use std::path::PathBuf;

use serde::Deserialize;

/// A line of `--message-format json`.
#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum Message {
    CompilerArtifact(Artifact),
    BuildScriptExecuted {
        package_id: String,
        out_dir: PathBuf,
    },
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    manifest_path: PathBuf,
    target: Target,
    features: Vec<String>,
    filenames: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
}

/// The parts of `libns3-mpaodv.so`.
pub struct Built {
    /// mpaodv's source.
    pub source: PathBuf,
    /// The folder in which its build script left the C++ and the headers.
    pub cxx: PathBuf,
    /// The static library of the crate that was asked for, unless that is mpaodv itself.
    pub archive: Option<PathBuf>,
}

impl Built {
    /// Reads the messages of a build. `None` if it did not build mpaodv for ns-3.
    pub fn read(messages: impl BufRead) -> io::Result<Option<Self>> {
        let (mut artifacts, mut folders) = (Vec::new(), Vec::new());
        for line in messages.lines() {
            // A macro may print lines of its own among them.
            match serde_json::from_str(&line?) {
                Ok(Message::CompilerArtifact(artifact)) => artifacts.push(artifact),
                Ok(Message::BuildScriptExecuted {
                    package_id,
                    out_dir,
                }) => folders.push((package_id, out_dir)),
                Ok(Message::Other) | Err(_) => {}
            }
        }
        let for_ns3 = |artifact: &Artifact| artifact.features.iter().any(|name| name == "ns3");
        let ours = artifacts
            .iter()
            .find(|a| a.target.name == "mpaodv" && for_ns3(a));
        Ok(ours.and_then(|ours| {
            let (_, cxx) = folders.into_iter().find(|(id, _)| *id == ours.package_id)?;
            // A crate is built after all that it depends on.
            let theirs = artifacts.last().filter(|a| a.package_id != ours.package_id);
            let mut files = theirs.into_iter().flat_map(|artifact| &artifact.filenames);
            let archive = files.find(|file| file.extension().is_some_and(|end| end == "a"));
            Some(Self {
                source: ours.manifest_path.parent()?.to_owned(),
                cxx,
                archive: archive.cloned(),
            })
        }))
    }
}
