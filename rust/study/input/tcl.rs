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
    each_statement(text, |line, time, words| {
        let at_ns = time.map(number::time_ns).transpose()?;
        obey(Command { line, at_ns, words })
    })
}

/// [`each_command`], with the line, the time as it is written, and the words.
pub fn each_statement<'text>(
    text: &'text str,
    mut obey: impl FnMut(usize, Option<&'text str>, &[&'text str]) -> Result<(), Cause>,
) -> Result<(), Fault> {
    let mut script = Script::new(text);
    let mut words = Vec::new();
    while let Some(line) = script.next(&mut words)? {
        let unwrapped = unwrap(&mut words, |time, words| obey(line, time, words));
        unwrapped.map_err(|cause| cause.at(line))?;
    }
    Ok(())
}

fn unwrap<'text>(
    words: &mut Vec<&'text str>,
    mut obey: impl FnMut(Option<&'text str>, &[&'text str]) -> Result<(), Cause>,
) -> Result<(), Cause> {
    match words[..] {
        ["$ns_" | "$ns", "at", time, body] => {
            let mut body = Script::new(body);
            while body.read(words)?.is_some() {
                obey(Some(time), words)?;
            }
            Ok(())
        }
        ["$ns_" | "$ns", "at", ..] => Err(Cause::unexpected(
            words,
            "`$ns_ at TIME \"COMMAND\"`, with straight quotes",
        )),
        _ => obey(None, words),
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

/// The names that scripts give to their nodes.
const NODES: &[&str] = &["node_", "node", "n"];

/// The number in `$node_(7)` or `$n7`, as it is written.
pub fn node_digits(word: &str) -> Option<&str> {
    index(word, NODES).or_else(|| {
        let name = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &word[name.len()..];
        (NODES.contains(&name.strip_prefix('$')?) && !digits.is_empty()).then_some(digits)
    })
}

pub fn node(word: &str) -> Result<u32, Cause> {
    let unexpected = || Cause::unexpected(&[word], "a node, as in `$node_(0)`");
    number::node(node_digits(word).ok_or_else(unexpected)?)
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
        const BLOCKS: [&str; 5] = ["proc", "for", "foreach", "while", "if"];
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
                    let block = words.first().is_some_and(|verb| BLOCKS.contains(verb));
                    let word = self.word(next, block)?;
                    if words.len() < MOST_WORDS {
                        words.push(word);
                    }
                }
            }
        }
        Ok(first_line)
    }

    fn word(&mut self, first: char, block: bool) -> Result<&'text str, Cause> {
        let rest = self.rest;
        let (word, length) = match first {
            '"' => self
                .closing(b'"', b'"', false)
                .map(|end| (&rest[1..end], end + 1))?,
            '{' => self
                .closing(b'{', b'}', block)
                .map(|end| (&rest[1..end], end + 1))?,
            '[' => self
                .closing(b'[', b']', false)
                .map(|end| (&rest[..=end], end + 1))?,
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

    /// Tcl would look on later lines too, and so blame the wrong one for a lost quote. Only the
    /// `block` of a procedure or a loop may span them.
    fn closing(&self, open: u8, close: u8, block: bool) -> Result<usize, Cause> {
        let mut depth = 1;
        let mut bytes = self.rest.bytes().enumerate().skip(1);
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'\n' if !block => break,
                _ if byte == close && depth == 1 => return Ok(at),
                _ if byte == close => depth -= 1,
                _ if byte == open => depth += 1,
                _ => {}
            }
        }
        Err(Cause::Unclosed(open.into()))
    }

    fn skip(&mut self, length: usize) {
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
    }
}
