//! A folder to run studies in.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

/// Four simulations of a few hundredths of a second each.
pub const TINY: &str = r#"protocols = ["mp-aodv", "aodv"]
runs = 2
[scenario]
nodes = 6
area_m = "600x200"
flows = 2
time_s = 20
"#;

pub type Row = BTreeMap<String, String>;

pub struct Lab(TempDir);

impl Lab {
    /// It holds `study.toml`.
    pub fn new(study: &str) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        lab.write("study.toml", study);
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// A shell that is in the folder, and knows the program as `$MPAODV`.
    pub fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(&self.0);
        command.env("MPAODV", env!("CARGO_BIN_EXE_mpaodv"));
        command
    }

    pub fn mpaodv(&self, arguments: &str) -> Command {
        self.shell(&format!("exec \"$MPAODV\" {arguments}"))
    }

    /// Returns standard output, then standard error.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> (String, String) {
        ends_with(0, &mut self.mpaodv(arguments))
    }

    pub fn csv(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    pub fn tables(&self, folder: &str) -> [String; 3] {
        ["runs.csv", "summary.csv", "warnings.txt"]
            .map(|name| self.read(&format!("{folder}/{name}")))
    }

    /// Each stored result, and when it was written.
    pub fn results(&self, folder: &str) -> BTreeMap<PathBuf, SystemTime> {
        let series = self.path(folder).join("results").read_dir();
        let series = series.into_iter().flatten().flatten();
        let files = series.flat_map(|series| series.path().read_dir().unwrap().flatten());
        let results = files.filter(|file| {
            let name = file.file_name().into_string().unwrap();
            name.starts_with("run-") && name.ends_with(".json")
        });
        let dated = results.map(|file| (file.path(), file.metadata().unwrap().modified().unwrap()));
        dated.collect()
    }
}

/// Returns standard output, then standard error.
#[track_caller]
pub fn ends_with(status: i32, command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    assert_eq!(output.status.code(), Some(status), "{stderr}");
    (stdout, stderr)
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
}

pub fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| &*row[name]).collect()
}

/// Waits for something that must happen, with patience enough for any machine.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    for _ in 0..30_000 {
        match attempt() {
            Some(found) => return found,
            None => std::thread::sleep(Duration::from_millis(10)),
        }
    }
    panic!("it never happened");
}
