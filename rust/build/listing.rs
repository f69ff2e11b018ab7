//! The part of `build.rs` that lists the C++ and how it is compiled, as `mpaodv-digest` lists Rust.

use std::path::Path;
use std::{fs, io};

use xxhash_rust::xxh3::xxh3_128;

/// Options that only say where files are.
const PLACES: [&str; 4] = ["-I", "-isystem", "-fdebug-prefix-map", "-ffile-prefix-map"];

/// The lines for the files and the compilers, before these have run.
pub struct Listing {
    folders: Vec<&'static str>,
    files: Vec<String>,
    compilers: Vec<String>,
}

impl Listing {
    pub fn new(folders: Vec<&'static str>, builds: [&cc::Build; 2]) -> io::Result<Self> {
        let compilers = builds.into_iter().map(compiler);
        Ok(Self {
            files: files(&folders)?,
            compilers: compilers.collect::<io::Result<_>>()?,
            folders,
        })
    }

    /// Hands it to the crate, with `;` between the lines. Call it once all is compiled.
    pub fn publish(self) -> io::Result<()> {
        let listing = match files(&self.folders)? == self.files {
            true => [self.files, self.compilers].concat().join(";"),
            false => "unseen the C++ changed during the build".to_owned(),
        };
        println!("cargo::rustc-env=MPAODV_CXX_LISTING={listing}");
        Ok(())
    }
}

fn line(name: &str, content: &[u8]) -> String {
    format!("{:032x} mpaodv/{}", xxh3_128(content), name.escape_debug())
}

fn files(folders: &[impl AsRef<Path>]) -> io::Result<Vec<String>> {
    let mut lines = Vec::new();
    for folder in folders {
        let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        for path in paths {
            let name = path.to_string_lossy();
            if name.contains("/.") || name.ends_with('~') {
                // An editor's own file.
            } else if path.is_dir() {
                lines.extend(files(&[&path])?);
            } else {
                lines.push(line(&name, &fs::read(&path)?));
            }
        }
    }
    Ok(lines)
}

/// Its version and options.
fn compiler(build: &cc::Build) -> io::Result<String> {
    let tool = build.try_get_compiler().map_err(io::Error::other)?;
    let mut text = tool.to_command().arg("--version").output()?.stdout;
    let mut options = tool.args().iter().map(|option| option.to_string_lossy());
    while let Some(option) = options.next() {
        if PLACES.contains(&&*option) {
            options.next();
        } else if !PLACES.iter().any(|place| option.starts_with(place)) {
            text.extend(option.bytes().chain([0]));
        }
    }
    Ok(line("C++ compiler", &text))
}
