//! What passes between a study and a user's program that runs its simulations.
//!
//! The study puts a [`Request`] in a folder that [`VARIABLE`] names. The program leaves its answer
//! beside it: a [`Description`] if the request names no protocol, and otherwise a [`Measured`] run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Run;

/// The environment variable.
pub const VARIABLE: &str = "MPAODV_STUDY";
pub const REQUEST: &str = "request.json";
pub const ANSWER: &str = "answer.json";
/// A metric that is the same in any two runs with the same movement.
pub const POSITION_SUM: &str = "final_position_sum_m";

#[derive(Default, Serialize, Deserialize)]
pub struct Request {
    pub protocol: Option<String>,
    pub attributes: BTreeMap<String, String>,
}

/// What a program is made of, and what it can run.
#[derive(Serialize, Deserialize)]
pub struct Description {
    /// Its executable, and the libraries of ns-3 and of this module that it has loaded.
    pub files: Vec<PathBuf>,
    pub protocols: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub run: Run,
    /// As the monitor gives them.
    pub metrics: BTreeMap<String, f64>,
}

pub fn write(folder: &Path, name: &str, message: &impl Serialize) -> io::Result<()> {
    fs::write(folder.join(name), serde_json::to_vec(message)?)
}

pub fn read<T: DeserializeOwned>(folder: &Path, name: &str) -> io::Result<T> {
    Ok(serde_json::from_slice(&fs::read(folder.join(name))?)?)
}
