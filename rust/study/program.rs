//! A user's own ns-3 script, as what a study simulates. `docs/program.md` describes it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use mpaodv_measure::monitor::study::{self, Description, Measured, Request};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::jobs::process;
use crate::store::{Identity, Libraries, StoreError};

/// The key under which a series' settings hold a program.
pub const KEY: &str = "program";
/// How long a program may take to say what it is made of.
const PATIENCE: Duration = Duration::from_secs(60);
const LINES: &str = "it needs an MpAodvStudyHelper, and a call of its Report";

#[derive(Debug, thiserror::Error)]
pub enum ProgramError {
    #[error("cannot run {0:?}: {1}")]
    Start(PathBuf, io::Error),
    #[error("{0:?} cannot be run by a study: {1}")]
    Unfit(PathBuf, String),
    #[error("{0:?} has changed since this job was planned; plan it again")]
    Changed(PathBuf),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// How a program is started. All paths are absolute.
#[derive(Clone, Serialize, Deserialize)]
pub struct Invocation {
    pub path: PathBuf,
    /// Its working folder.
    pub folder: PathBuf,
    /// The files that it reads.
    pub inputs: Vec<PathBuf>,
    /// By name, each as `--name=value`.
    pub arguments: Map<String, Value>,
}

/// What a program has said of itself.
pub struct Makeup {
    pub description: Description,
    files: Libraries,
    /// Of the program, its libraries and its inputs.
    digest: String,
}

/// A program with its arguments, ready to run.
pub struct Program {
    pub invocation: Invocation,
    pub makeup: Arc<Makeup>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    #[serde(flatten)]
    invocation: Invocation,
    digest: String,
}

impl Invocation {
    /// Starts the program, which ends as soon as it has described itself.
    pub fn makeup(&self) -> Result<Makeup, ProgramError> {
        let asked = self.ask::<Description>(&Request::default(), 1, PATIENCE)?;
        let unfit = |log: String| {
            let lines = log.lines().filter(|line| !line.trim().is_empty());
            ProgramError::Unfit(self.path.clone(), Vec::from_iter(lines.take(2)).join("; "))
        };
        let (description, _) = asked.map_err(unfit)?;
        let all = [&self.path]
            .into_iter()
            .chain(&description.files)
            .chain(&self.inputs);
        let files = Libraries::new(all.map(PathBuf::as_path))?;
        Ok(Makeup {
            digest: files.digest()?,
            description,
            files,
        })
    }

    /// The arguments as the program gets them.
    pub fn words(&self) -> Vec<String> {
        let word = |(name, value): (&String, &Value)| match value {
            Value::String(text) => format!("--{name}={text}"),
            value => format!("--{name}={value}"),
        };
        self.arguments.iter().map(word).collect()
    }

    /// The program's answer and its warnings, or the log of its failure.
    fn ask<T: DeserializeOwned>(
        &self,
        request: &Request,
        run: u32,
        limit: Duration,
    ) -> Result<Result<(T, Vec<String>), String>, ProgramError> {
        let ask = || {
            let folder = tempfile::tempdir()?;
            study::write(folder.path(), study::REQUEST, request)?;
            let mut command = process::launcher(&self.path);
            command.args(self.words()).current_dir(&self.folder);
            command.env(study::VARIABLE, folder.path());
            command.env("NS_GLOBAL_VALUE", format!("RngRun={run}"));
            let answer = |_: &[u8]| match study::read(folder.path(), study::ANSWER) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    Err(format!("it ended without an answer: {LINES}"))
                }
                answer => answer.map_err(|error| format!("its answer cannot be read: {error}")),
            };
            process::supervise(command, Vec::new(), limit, Box::new(|| {}), answer)
        };
        ask().map_err(|error| ProgramError::Start(self.path.clone(), error))
    }
}

impl Program {
    /// What stands for the scenario among a series' settings.
    pub fn settings(&self) -> Map<String, Value> {
        let stored = Stored {
            invocation: self.invocation.clone(),
            digest: self.makeup.digest.clone(),
        };
        let stored = serde_json::to_value(stored).expect("the paths were checked");
        Map::from_iter([(KEY.to_owned(), stored)])
    }

    /// The program that those settings hold, if they hold one. It must be as it was.
    pub fn restore(settings: &Map<String, Value>) -> Option<Result<Self, ProgramError>> {
        let Stored { invocation, digest } = Stored::deserialize(settings.get(KEY)?).ok()?;
        Some(
            invocation
                .makeup()
                .and_then(|makeup| match makeup.digest == digest {
                    true => Ok(Self {
                        invocation,
                        makeup: makeup.into(),
                    }),
                    false => Err(ProgramError::Changed(invocation.path)),
                }),
        )
    }

    /// One run, or a log whose first line says why there is none.
    pub fn run(
        &self,
        series: &Identity,
        run: u32,
        limit: Duration,
    ) -> Result<Result<Measured, String>, ProgramError> {
        let protocol = &series.protocol;
        let request = Request {
            protocol: Some(protocol.clone()),
            attributes: series.attributes.clone(),
        };
        let asked = self.invocation.ask::<Measured>(&request, run, limit)?;
        self.makeup.files.check_unchanged()?;
        Ok(asked.and_then(|(mut measured, warnings)| {
            let done = &mut measured.run;
            if done.run != run {
                return Err(format!(
                    "the program set RngRun to {} itself, but this is run {run}\n",
                    done.run
                ));
            }
            if done.protocol != *protocol {
                let advice = "install the routing of MpAodvStudyHelper::GetRoutingHelper";
                return Err(format!(
                    "the program ran {}, not {protocol}: {advice}\n",
                    done.protocol
                ));
            }
            done.warnings = warnings;
            Ok(measured)
        }))
    }
}

/// Whether the program's ns-3 is of that version, as far as the name of its core library tells.
pub fn has_version(description: &Description, ns3_version: &str) -> bool {
    let name = |file: &PathBuf| Some(Path::file_name(file)?.to_str()?.to_owned());
    let names = description.files.iter().filter_map(name);
    let mut cores = names.filter(|name| name.starts_with("libns3") && name.contains("-core"));
    cores.all(|name| name.contains(ns3_version.trim_start_matches("3.")))
}
