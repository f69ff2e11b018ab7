//! Why a file was refused, and what is doubtful in one that was not.

use std::io;
use std::path::{Path, PathBuf};

/// Prints as `FILE:LINE: cause`.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map_or(String::new(), |line| format!(":{line}")))]
pub struct InputError {
    path: PathBuf,
    line: Option<usize>,
    cause: Box<Cause>,
}

impl InputError {
    pub fn path(&self) -> &Path {
        &self.path
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] io::Error),
    #[error("is damaged or cut short: {0}")]
    Damaged(String),
    #[error("is not text; of compressed files, only gzip is read")]
    Binary,
    #[error("holds more than the limit of {most} {what}")]
    TooMany { most: u64, what: &'static str },
    #[error("holds no {0}")]
    Empty(&'static str),
    #[error("this file holds {found}, not {wanted}")]
    WrongKind {
        found: &'static str,
        wanted: &'static str,
    },
    #[error("{0:?} is never closed; is the file cut short?")]
    Unclosed(char),
    #[error("found {found:?}, but expected {expected}")]
    Unexpected {
        found: String,
        expected: &'static str,
    },
    #[error("the {what} {found:?} has a comma; write numbers with a decimal point, as in 1234.5")]
    Comma { what: &'static str, found: String },
    #[error("the {what} {found:?} is not {expected}")]
    NotANumber {
        what: &'static str,
        found: String,
        expected: &'static str,
    },
    #[error("the {what} is {found}, but must be from {least} to {most}")]
    OutOfRange {
        what: &'static str,
        found: String,
        least: f64,
        most: f64,
    },
    #[error("node {node} does not exist: the network has nodes {first} to {last}")]
    NoSuchNode { node: u32, first: u32, last: u32 },
    #[error("this script has wired links, but only wireless networks are simulated")]
    Wired,
    #[error("`{0}` is not read: write out each node and each flow, in this one file")]
    Program(String),
    /// Each line is well formed, but together they make no sense.
    #[error("{0}")]
    Inconsistent(String),
}

impl Cause {
    pub fn unexpected(words: &[&str], expected: &'static str) -> Self {
        Self::Unexpected {
            found: excerpt(&words.join(" ")),
            expected,
        }
    }

    pub fn at(self, line: usize) -> Fault {
        Fault {
            line: Some(line),
            cause: self,
        }
    }
}

/// An error in a text whose file is not known here.
#[derive(Debug)]
pub struct Fault {
    line: Option<usize>,
    cause: Cause,
}

impl Fault {
    pub fn inconsistent(line: usize, cause: String) -> Self {
        Cause::Inconsistent(cause).at(line)
    }

    pub fn in_file(self, path: &Path) -> InputError {
        InputError {
            path: path.to_owned(),
            line: self.line,
            cause: Box::new(self.cause),
        }
    }
}

impl From<Cause> for Fault {
    fn from(cause: Cause) -> Self {
        Self { line: None, cause }
    }
}

/// As much of the user's text as fits in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Gives each warning once, however many lines earn it.
#[derive(Default)]
pub struct Warnings(Vec<Warning>);

struct Warning {
    text: &'static str,
    first_line: usize,
    others: usize,
}

impl Warnings {
    pub fn add(&mut self, line: usize, text: &'static str) {
        match self.0.iter_mut().find(|known| known.text == text) {
            Some(known) => {
                known.first_line = known.first_line.min(line);
                known.others += 1;
            }
            None => self.0.push(Warning {
                text,
                first_line: line,
                others: 0,
            }),
        }
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |warning: Warning| match warning.others {
            0 => format!("line {}: {}", warning.first_line, warning.text),
            n => format!("line {} and {n} more: {}", warning.first_line, warning.text),
        };
        self.0.into_iter().map(line).collect()
    }
}
