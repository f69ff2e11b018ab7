//! A user's program's side of a study.

use std::path::PathBuf;
use std::{env, io};

use mpaodv_measure::monitor::Figures;
use mpaodv_measure::monitor::study::{
    ANSWER, Description, REQUEST, Request, VARIABLE, read, write,
};

use super::loaded::ns3_libraries;
use super::measure::ffi;

/// A monitor's figures, until a study has taken them.
pub(super) struct Details(pub Option<Figures>);

fn folder() -> Option<PathBuf> {
    env::var_os(VARIABLE).map(PathBuf::from)
}

pub(super) fn study_request(protocols: Vec<String>) -> io::Result<ffi::Request> {
    let Some(folder) = folder() else {
        return Ok(ffi::Request::default());
    };
    let Request {
        protocol,
        attributes,
    } = read(&folder, REQUEST)?;
    if protocol.is_none() {
        let files = [vec![env::current_exe()?], ns3_libraries()?].concat();
        write(&folder, ANSWER, &Description { files, protocols })?;
    }
    Ok(ffi::Request {
        in_study: true,
        protocol: protocol.unwrap_or_default(),
        names: attributes.keys().cloned().collect(),
        values: attributes.into_values().collect(),
    })
}

impl Details {
    pub(super) fn answer_study(&mut self, position_sum_m: f64, cpu_s: f64) -> io::Result<()> {
        let (Some(folder), Some(figures)) = (folder(), self.0.take()) else {
            return Err(io::Error::other("a study takes one report from each run"));
        };
        write(&folder, ANSWER, &figures.for_study(position_sum_m, cpu_s))
    }
}
