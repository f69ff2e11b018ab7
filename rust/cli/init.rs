//! `mpaodv init`.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::Error;
use crate::study::design;
use crate::study::store::AtPath;

pub fn run(path: &Path) -> Result<(), Error> {
    let created = File::create_new(path).at("create", path);
    let mut file = created.map_err(Error::Path)?;
    let written = file.write_all(design::template().as_bytes());
    Ok(written.at("write", path)?)
}
