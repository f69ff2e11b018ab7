//! TOML whose every value knows its line.

use std::path::Path;

use serde_json::{Number, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{DesignError, Origin};

pub struct Source<'a> {
    path: &'a Path,
    text: &'a str,
    line_ends: Vec<usize>,
}

/// A value, and the key that it was given for.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
    source: &'a Source<'a>,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, text: &'a str) -> Self {
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        Self {
            path,
            text,
            line_ends,
        }
    }

    pub fn parse(&self) -> Result<DeTable<'a>, DesignError> {
        let table = DeTable::parse(self.text).map_err(|error| {
            let at = error.span().map_or(0, |span| span.start);
            let line = self.text.lines().nth(self.line(at)).unwrap_or_default();
            let excerpt: String = line.trim().chars().take(80).collect();
            let cause = hint(line).unwrap_or(error.message());
            self.origin(at)
                .error(format!("{excerpt:?} is not TOML: {cause}"))
        });
        Ok(table?.into_inner())
    }

    /// A table's items, in the order of the file.
    pub fn items(&'a self, table: &'a DeTable<'a>) -> Vec<Item<'a>> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let items = entries.into_iter().map(|(key, value)| Item {
            key: key.get_ref(),
            value,
            source: self,
        });
        items.collect()
    }

    fn line(&self, at: usize) -> usize {
        self.line_ends.partition_point(|&end| end < at)
    }

    fn origin(&self, at: usize) -> Origin {
        Origin(format!("{}:{}", self.path.display(), self.line(at) + 1))
    }
}

const COMMA: &str = "write numbers with a decimal point, as in 1234.5";

/// The usual mistakes, which the parser describes in its own terms.
fn hint(line: &str) -> Option<&'static str> {
    if line.split('#').next()?.contains('\u{a0}') {
        return Some("it has a no-break space, as pasted text often does; type a plain one");
    }
    let value = line.split_once('=')?.1.split('#').next()?.trim();
    let numeric = value.starts_with(|c: char| c.is_ascii_digit());
    if value.contains(['“', '”', '„', '‘', '’']) {
        Some("write plain quotes, as in \"text\"")
    } else if numeric && has_tight_comma(value) {
        Some(COMMA)
    } else if numeric && value.parse::<f64>().is_err() {
        Some("put all but a plain number in quotes, as in \"40ms\" or \"1500x300\"")
    } else {
        None
    }
}

fn has_tight_comma(text: &str) -> bool {
    let tight = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    text.as_bytes().windows(3).any(tight)
}

impl<'a> Item<'a> {
    pub fn origin(self) -> Origin {
        self.source.origin(self.value.span().start)
    }

    pub fn expected(self, what: &str) -> DesignError {
        self.origin().error(format!("{} must be {what}", self.key))
    }

    pub fn unknown(self, choices: &str) -> DesignError {
        let cause = format!("unknown key {:?}; choose from {choices}", self.key);
        self.origin().error(cause)
    }

    pub fn text(self) -> Result<&'a str, DesignError> {
        let text = self.value.get_ref().as_str();
        text.ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn table(self) -> Result<Vec<Self>, DesignError> {
        let table = self.value.get_ref().as_table();
        let items = table.map(|table| self.source.items(table));
        items.ok_or_else(|| self.expected("a table of keys and values"))
    }

    /// The elements of a list. Anything else is a list of one.
    pub fn list(self) -> Result<Vec<Self>, DesignError> {
        let DeValue::Array(array) = self.value.get_ref() else {
            return Ok(vec![self]);
        };
        // `[0,5, 1,5]` is four numbers to TOML, and two to whoever wrote it.
        let (mut tight, mut spaced) = (false, false);
        for pair in array.windows(2) {
            if pair.iter().all(|value| value.get_ref().is_integer()) {
                match &self.source.text[pair[0].span().end..pair[1].span().start] {
                    "," => tight = true,
                    between => spaced |= !between.contains('\n'),
                }
            }
        }
        if tight && spaced {
            let what = format!("a list with a space after every comma; {COMMA}");
            return Err(self.expected(&what));
        }
        Ok(array.iter().map(|value| Self { value, ..self }).collect())
    }

    pub fn json(self) -> Result<Value, DesignError> {
        let number = match self.value.get_ref() {
            DeValue::String(text) => return Ok(Value::from(&**text)),
            DeValue::Boolean(truth) => return Ok(Value::from(*truth)),
            DeValue::Array(_) => return self.list()?.into_iter().map(Self::json).collect(),
            DeValue::Integer(whole) => {
                let whole = i64::from_str_radix(whole.as_str(), whole.radix());
                whole.ok().map(Number::from)
            }
            DeValue::Float(real) => real.as_str().parse().ok().and_then(Number::from_f64),
            DeValue::Datetime(_) | DeValue::Table(_) => None,
        };
        let number = number.map(Value::Number);
        number.ok_or_else(|| self.expected("a finite number, true, false or text in quotes"))
    }
}
