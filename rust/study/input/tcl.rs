//! As much Tcl as ns-2's scenario files use: words, quotes, comments and `$ns_ at`.

use super::error::{Cause, Fault};
use super::number;

pub struct Command<'a, 'text> {
    pub line: usize,
    /// The time, if the command stood inside `$ns_ at`.
    pub at_ns: Option<i64>,
    /// Without their quotes or braces, but with their square brackets.
    pub words: &'a [&'text str],
}

/// Calls `obey` with each command in turn, and adds the line to any error.
pub fn each_command<'text>(
    text: &'text str,
    mut obey: impl FnMut(Command<'_, 'text>) -> Result<(), Cause>,
) -> Result<(), Fault> {
    let mut script = Script::new(text);
    let mut words = Vec::new();
    while let Some(line) = script.next(&mut words)? {
        unwrap(line, &mut words, &mut obey).map_err(|cause| cause.at(line))?;
    }
    Ok(())
}

fn unwrap<'text>(
    line: usize,
    words: &mut Vec<&'text str>,
    obey: &mut impl FnMut(Command<'_, 'text>) -> Result<(), Cause>,
) -> Result<(), Cause> {
    match words[..] {
        ["$ns_" | "$ns", "at", time, body] => {
            let at_ns = Some(number::time_ns(time)?);
            let mut body = Script::new(body);
            while body.read(words)?.is_some() {
                obey(Command { line, at_ns, words })?;
            }
            Ok(())
        }
        ["$ns_" | "$ns", "at", ..] => Err(Cause::unexpected(
            words,
            "`$ns_ at TIME \"COMMAND\"`, with straight quotes",
        )),
        _ => obey(Command {
            line,
            at_ns: None,
            words,
        }),
    }
}

/// The words of the command in `[...]`, or none if the word is not of that form.
pub fn bracketed(word: &str) -> Result<Vec<&str>, Cause> {
    let mut words = Vec::new();
    if let Some(inner) = word.strip_prefix('[').and_then(|w| w.strip_suffix(']')) {
        Script::new(inner).read(&mut words)?;
    }
    Ok(words)
}

/// The index in `$name(index)`, if the array has one of these names.
pub fn index<'a>(word: &'a str, names: &[&str]) -> Option<&'a str> {
    let variable = word.strip_prefix('$')?;
    let (name, index) = variable.strip_suffix(')')?.split_once('(')?;
    names.contains(&name).then_some(index)
}

/// The names that scripts give to their array of nodes.
pub const NODES: &[&str] = &["node_", "node", "n"];

pub fn node(word: &str) -> Result<u32, Cause> {
    let unexpected = || Cause::unexpected(&[word], "a node, as in `$node_(0)`");
    number::node(index(word, NODES).ok_or_else(unexpected)?)
}

/// The text after the `#` of each line that is a comment.
pub fn comments(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines();
    lines.filter_map(|line| Some(line.trim_start().strip_prefix('#')?.trim()))
}

pub struct Script<'text> {
    rest: &'text str,
    line: usize,
}

impl<'text> Script<'text> {
    pub fn new(rest: &'text str) -> Self {
        Self { rest, line: 1 }
    }

    /// Puts the next command into `words`, and returns its line.
    pub fn next(&mut self, words: &mut Vec<&'text str>) -> Result<Option<usize>, Fault> {
        self.read(words).map_err(|cause| cause.at(self.line))
    }

    fn read(&mut self, words: &mut Vec<&'text str>) -> Result<Option<usize>, Cause> {
        /// No command that we know has more, and a long line must not fill the memory.
        const MOST_WORDS: usize = 16;
        words.clear();
        let mut first_line = None;
        while let Some(next) = self.rest.chars().next() {
            match next {
                '\n' | ';' if first_line.is_some() => break,
                '#' => self.skip(self.rest.find('\n').unwrap_or(self.rest.len())),
                '\\' if self.rest.starts_with("\\\n") => self.skip(2),
                '\\' if self.rest.starts_with("\\$") => self.skip(1),
                _ if next == ';' || next.is_whitespace() => self.skip(next.len_utf8()),
                _ => {
                    first_line.get_or_insert(self.line);
                    let word = self.word(next)?;
                    if words.len() < MOST_WORDS {
                        words.push(word);
                    }
                }
            }
        }
        Ok(first_line)
    }

    fn word(&mut self, first: char) -> Result<&'text str, Cause> {
        let rest = self.rest;
        let (word, length) = match first {
            '"' => self.closing('"', '"').map(|end| (&rest[1..end], end + 1))?,
            '{' => self.closing('{', '}').map(|end| (&rest[1..end], end + 1))?,
            '[' => self.closing('[', ']').map(|end| (&rest[..=end], end + 1))?,
            _ => {
                let end = rest.find(|c: char| c == ';' || c.is_whitespace());
                let end = end.unwrap_or(rest.len());
                let continued = rest[..end].ends_with('\\') && rest[end..].starts_with('\n');
                let end = end - usize::from(continued);
                (&rest[..end], end)
            }
        };
        self.skip(length);
        Ok(word)
    }

    /// Tcl would look on later lines too, and so blame the wrong one for a lost quote.
    fn closing(&self, open: char, close: char) -> Result<usize, Cause> {
        for (at, found) in self.rest[1..].match_indices([close, '\n']) {
            if found != "\n" {
                return Ok(at + 1);
            }
            if !self.rest[..=at].ends_with('\\') {
                break;
            }
        }
        Err(Cause::Unclosed(open))
    }

    fn skip(&mut self, length: usize) {
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
    }
}
