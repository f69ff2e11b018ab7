//! `mpaodv init`.

use std::fs::File;
use std::path::Path;

use mpaodv_study::design;
use mpaodv_study::store::{AtPath, fill};

use super::Error;

pub fn run(path: &Path) -> Result<(), Error> {
    let created = File::create_new(path).at("create", path);
    let file = created.map_err(Error::Path)?;
    Ok(fill(file, path, design::template().as_bytes())?)
}
