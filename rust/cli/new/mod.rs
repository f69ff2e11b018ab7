//! `mpaodv new`: a crate for a protocol of the user's own.

mod name;
mod source;

use std::fs;
use std::path::{Path, PathBuf};

use mpaodv_study::store::{AtPath, StoreError};

use self::name::Name;
use self::source::Source;
use super::{Error, note};

macro_rules! template {
    ($file:literal) => {
        template!($file as $file)
    };
    ($file:literal as $name:literal) => {
        ($name, include_str!(concat!("template/", $file)))
    };
}

/// Each file's name and text. Two have other names here, where Cargo and git would obey them.
const TEMPLATE: [(&str, &str); 10] = [
    template!("manifest.toml" as "Cargo.toml"),
    template!("gitignore" as ".gitignore"),
    template!("README.md"),
    template!("build.rs"),
    template!("src/lib.rs"),
    template!("src/main.rs"),
    template!("src/protocol.rs"),
    template!("tests/checker.rs"),
    template!("tests/conformance.rs"),
    template!("tests/rules.rs"),
];

#[derive(clap::Args)]
#[command(after_help = "Example:
  mpaodv new my-protocol
  cd my-protocol && cargo run --release -- compare --protocols my-protocol,aodv")]
pub struct Arguments {
    /// The folder to create, whose name is the protocol's
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// A checkout of mpaodv to depend on [default: the one that this program was built from]
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
    /// A git repository of mpaodv to depend on
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let source = match (&arguments.path, &arguments.git) {
        (Some(path), _) => Source::checkout(path)?,
        (None, Some(url)) => Source::git(url)?,
        (None, None) => Source::built_from(Path::new(env!("CARGO_MANIFEST_DIR")))?,
    };
    let folder = &arguments.folder;
    let name = Name::of(folder, &source)?;

    let created = fs::create_dir(folder).at("create", folder);
    created.map_err(Error::Path)?;
    write(folder, &name, &source).inspect_err(|_| drop(fs::remove_dir_all(folder)))?;
    note(format!("made {folder:?}; its README.md says what to run"));
    Ok(())
}

fn write(folder: &Path, name: &Name, source: &Source) -> Result<(), StoreError> {
    let files = TEMPLATE.map(|(file, text)| (file, source.fill(&name.fill(text))));
    // Cargo keeps the versions that it finds locked, and so builds with those that we test.
    let lock = ("Cargo.lock", source.lock.clone());
    for (file, text) in files.into_iter().chain([lock]) {
        let path = folder.join(file);
        let parent = path.parent().expect("it is in the folder");
        fs::create_dir_all(parent).at("create", parent)?;
        fs::write(&path, text).at("write", &path)?;
    }
    Ok(())
}
