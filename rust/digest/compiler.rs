//! What the compiler's command line says of a crate. Unlike a manifest or a lock file, it holds what
//! is really built: the features, the profile, a build script's `cfg`s and each dependency.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use xxhash_rust::xxh3::xxh3_128;

use crate::Line;

/// The crates whose own listings the program takes into account.
const OURS: [&str; 8] = [
    "mpaodv",
    "mpaodv_core",
    "mpaodv_digest",
    "mpaodv_measure",
    "mpaodv_protocols",
    "mpaodv_report",
    "mpaodv_sim",
    "mpaodv_study",
];

/// The options whose values decide the code, and then those that only come before a value.
const DECIDING: [&str; 6] = ["--cfg", "--codegen", "--edition", "--target", "-C", "-Z"];
const WITH_VALUE: [&str; 2] = ["--extern", "-L"];

/// How those values begin that name places and change no code.
const PLACES: [&str; 5] = [
    "extra-filename=",
    "incremental=",
    "link-arg",
    "linker=",
    "metadata=",
];

/// One call of the compiler.
pub struct Invocation {
    /// The crate's root file.
    pub root: PathBuf,
    /// Each option and its value.
    options: Vec<(&'static str, String)>,
}

impl Invocation {
    pub fn new(mut arguments: impl Iterator<Item = String>) -> io::Result<Self> {
        let (mut root, mut options) = (None, Vec::new());
        while let Some(argument) = arguments.next() {
            let mut known = DECIDING.iter().chain(&WITH_VALUE);
            match known.find_map(|name| Some((*name, argument.strip_prefix(name)?))) {
                Some((name, "")) => options.extend(arguments.next().map(|value| (name, value))),
                Some((name, value)) => options.push((name, value.trim_start_matches('=').into())),
                None if argument == "-O" => options.push(("-C", "opt-level=3".into())),
                None if argument.ends_with(".rs") => root = root.or(Some(argument.into())),
                None => {}
            }
        }
        let root = root.ok_or_else(|| io::Error::other("the compiler was given no root file"))?;
        Ok(Self { root, options })
    }

    /// A line for the options, and one for each dependency that is not ours.
    pub fn lines(&self) -> Vec<Line> {
        let is_place = |value: &str| PLACES.iter().any(|place| value.starts_with(place));
        let options = self.options.iter();
        let deciding = options.filter(|(name, value)| DECIDING.contains(name) && !is_place(value));
        let deciding = format!("{:?}", Vec::from_iter(deciding));
        let mut lines = vec![Line::Seen("options".into(), xxh3_128(deciding.as_bytes()))];

        let editable = self.editable_crates();
        for (alias, file) in self.values("--extern").filter_map(|v| v.split_once('=')) {
            let file = Path::new(file);
            let stem = file.file_stem().unwrap_or_default().to_string_lossy();
            // Cargo's suffix is a hash of the compiler, and of the version, features and profile of
            // the crate and of all that it depends on.
            let unit = stem.strip_prefix("lib").unwrap_or(&stem);
            if is_ours(unit) {
                continue;
            }
            let is_fixed = is_published(&file.with_file_name(format!("{unit}.d")))
                && fs::read(file).is_ok_and(|bytes| !links_any(&bytes, &editable));
            lines.push(match is_fixed {
                true => Line::Seen(format!("dependency {alias}"), xxh3_128(unit.as_bytes())),
                false => Line::Unseen(format!("dependency {alias} is not wholly from a registry")),
            });
        }
        lines
    }

    fn values(&self, option: &'static str) -> impl Iterator<Item = &str> {
        let options = self.options.iter().filter(move |(name, _)| *name == option);
        options.map(|(_, value)| &**value)
    }

    /// The suffixes of the libraries that were built from a path or from git. With `[patch]`, a
    /// published crate can depend on one.
    fn editable_crates(&self) -> Vec<String> {
        let folders = self.values("-L");
        let folders = folders.filter_map(|value| value.strip_prefix("dependency="));
        let files = folders.flat_map(fs::read_dir).flatten().flatten();
        let suffix = |file: fs::DirEntry| {
            let name = file.file_name().into_string().ok()?;
            let unit = name.strip_suffix(".d")?;
            let suffix = &unit[unit.rfind('-')?..];
            let list = file.path();
            let is_built = |kind| list.with_file_name(format!("lib{unit}.{kind}")).exists();
            let is_library = is_built("rmeta") || is_built("so");
            (is_library && !is_ours(unit) && !is_published(&list)).then(|| suffix.to_owned())
        };
        files.filter_map(suffix).collect()
    }
}

pub fn is_ours(unit: &str) -> bool {
    OURS.contains(&unit.split('-').next().unwrap_or(unit))
}

/// A library's metadata has the suffix of each crate that it depends on.
fn links_any(library: &[u8], suffixes: &[String]) -> bool {
    let text = String::from_utf8_lossy(library);
    suffixes.iter().any(|suffix| text.contains(&**suffix))
}

/// Whether a crate is from a registry, where a version never changes. The compiler's list of its
/// files begins with its root file.
fn is_published(list: &Path) -> bool {
    let list = fs::read_to_string(list).unwrap_or_default();
    let files = list.split_once(": ").unwrap_or_default().1;
    let files = files.replace("\\ ", "\0");
    let root = files.split_whitespace().next().unwrap_or_default();
    let root = PathBuf::from(root.replace('\0', " "));
    let is_unpacked = |folder: &Path| {
        let registries = folder.ancestors().nth(2);
        registries.is_some_and(|registries| registries.ends_with("registry/src"))
    };
    // A vendored crate from git has no checksum of its package.
    let is_vendored = |folder: &Path| {
        let sums = fs::read_to_string(folder.join(".cargo-checksum.json"));
        sums.is_ok_and(|sums| sums.contains(r#""package":""#))
    };
    root.ancestors().any(is_unpacked) || root.ancestors().any(is_vendored)
}

/// When the compiler began, if the system tells. Linux dates a process's folder by its first use.
pub fn start() -> Option<SystemTime> {
    let start = fs::metadata("/proc/self").ok()?.modified().ok()?;
    (start.elapsed().ok()?.as_secs() < 60).then_some(start)
}
