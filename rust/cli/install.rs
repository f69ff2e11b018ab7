//! `mpaodv install`: the library for scripts, with the protocols of a user's crate.

use std::env;
use std::io;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use mpaodv_study::store::AtPath;

use super::cargo::Built;
use super::{Error, note, print};

#[derive(clap::Args)]
#[command(after_help = "Examples, in a crate that `mpaodv new` made:
  cargo run --release -- install --prefix ~/.local
  mpaodv install --prefix ~/.local")]
pub struct Arguments {
    /// The folder whose lib, include and share get the files
    #[arg(long, value_name = "DIR", default_value = "/usr/local")]
    prefix: PathBuf,
    /// Features of the crate beyond its default ones. Those given to `cargo run` are not passed on
    #[arg(
        long,
        value_name = "A,B",
        default_value = "",
        hide_default_value = true
    )]
    features: String,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    // Unlike `--prefix ~/x`, the shell leaves `--prefix=~/x` as it is.
    let prefix = match (arguments.prefix.strip_prefix("~"), env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path::absolute(&arguments.prefix)?,
    };
    check_writable(&prefix.join("lib"))?;
    let built = build(&arguments.features)?;
    let Some(archive) = &built.archive else {
        let cause = "this is mpaodv itself, which `make install` installs";
        return Err(Error::Usage(cause.to_owned()));
    };
    let work = tempfile::tempdir()?;
    std::os::unix::fs::symlink(&built.cxx, work.path().join("cxx"))?;
    let script = |name| {
        let mut command = Command::new("sh");
        command.arg(built.source.join("scripts").join(name));
        command.arg(work.path());
        command
    };
    let mut link = script("link-module");
    link.arg(archive).arg("--with-protocols");
    succeed("linking the library", &mut link)?;
    succeed("installing", script("install").arg(prefix))?;
    Ok(())
}

/// A folder that cannot be made is better refused before the build than after it.
fn check_writable(folder: &Path) -> Result<(), Error> {
    let existing = folder.ancestors().find(|above| above.exists());
    let trial = tempfile::tempfile_in(existing.unwrap_or(folder));
    trial.map(drop).at("write in", folder).map_err(Error::Path)
}

/// Has Cargo bring the crate's static library up to date, which no other command builds.
fn build(features: &str) -> Result<Built, Error> {
    if features.is_empty() {
        note("building the crate with its default features; --features adds others");
    }
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["rustc", "--release", "--lib", "--crate-type", "staticlib"]);
    cargo.args(["--features", features]);
    cargo.args(["--message-format", "json-render-diagnostics"]);
    // `cargo run` names the crate, which need not be in the current folder.
    if let Some(manifest) = env::var_os("CARGO_MANIFEST_PATH") {
        cargo.arg("--manifest-path").arg(manifest);
    }
    let messages = succeed("building the crate's library", &mut cargo)?;
    Built::read(&messages[..])?.ok_or_else(not_for_ns3)
}

/// Prints the folder of the C++, for the Makefile, from Cargo's messages on standard input.
pub fn print_cxx_folder() -> Result<(), Error> {
    let built = Built::read(io::stdin().lock())?.ok_or_else(not_for_ns3)?;
    Ok(print(&format!("{}\n", built.cxx.display()))?)
}

fn not_for_ns3() -> Error {
    let cause = "this crate's default features do not build mpaodv with its feature `ns3`";
    Error::Usage(cause.to_owned())
}

/// Returns a command's standard output, and lets the user see its errors.
fn succeed(step: &'static str, command: &mut Command) -> Result<Vec<u8>, Error> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.at("run", command.get_program().as_ref())?;
    if !output.status.success() {
        return Err(Error::Step(step));
    }
    Ok(output.stdout)
}
