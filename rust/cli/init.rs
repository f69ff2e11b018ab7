//! `mpaodv init`.

use std::fs::File;
use std::path::Path;

use super::Error;
use crate::study::design;
use crate::study::store::{AtPath, fill};

pub fn run(path: &Path) -> Result<(), Error> {
    let created = File::create_new(path).at("create", path);
    let file = created.map_err(Error::Path)?;
    Ok(fill(file, path, design::template().as_bytes())?)
}
