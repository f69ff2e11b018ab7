//! A setting's value, read from a command line's text or from a study file's number or list.

use std::path::PathBuf;

use mpaodv_core::units::number_and_factor;
use serde_json::Value;

/// Why a value was refused.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("it has a comma; write numbers with a decimal point, as in 1234.5")]
    Comma,
    #[error("the unit must be {wanted}, not {found}")]
    Unit { wanted: &'static str, found: String },
    #[error("write a number")]
    Number,
    #[error("write a whole number that is not negative")]
    Whole,
    #[error("write one number, or two with '-' between them")]
    Pair,
    #[error("write {0}")]
    Form(&'static str),
    #[error("choose from {0}")]
    Choice(String),
    #[error("write a file's name, or none")]
    File,
}

/// The type of a setting. A number may be followed by its own `unit`, and by no other.
pub trait Setting: Sized {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause>;
}

impl Setting for f64 {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause> {
        let Some(text) = value.as_str().map(str::trim) else {
            return value.as_f64().ok_or(Cause::Number);
        };
        if let Some((number, _)) = number_and_factor(text, &[(unit, 1.0)]) {
            return Ok(number);
        }
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || ".+- ".contains(c));
        Err(if rest.starts_with(',') {
            Cause::Comma
        } else if rest != text && !unit.is_empty() && rest.starts_with(char::is_alphabetic) {
            Cause::Unit {
                wanted: unit,
                found: rest.to_owned(),
            }
        } else {
            Cause::Number
        })
    }
}

impl Setting for u32 {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause> {
        match f64::read(value, unit) {
            Ok(number) if f64::from(number as Self) == number => Ok(number as Self),
            Err(cause @ Cause::Unit { .. }) => Err(cause),
            _ => Err(Cause::Whole),
        }
    }
}

impl Setting for bool {
    fn read(value: &Value, _: &'static str) -> Result<Self, Cause> {
        let words = [("true", true), ("false", false)];
        value.as_bool().map_or_else(|| choose(value, &words), Ok)
    }
}

/// The two ends of a range. One number stands for both.
impl Setting for [f64; 2] {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause> {
        let parts = match value {
            Value::Array(parts) => parts.clone(),
            Value::String(text) if f64::read(value, unit).is_err() => {
                text.split('-').map(Value::from).collect()
            }
            _ => vec![value.clone()],
        };
        let number = |part| match f64::read(part, unit) {
            Err(Cause::Number) => Err(Cause::Pair),
            number => number,
        };
        match &parts[..] {
            [both] => Ok([number(both)?; 2]),
            [first, second] => Ok([number(first)?, number(second)?]),
            _ => Err(Cause::Pair),
        }
    }
}

/// The items of a list, in which text may hold several between commas or semicolons.
pub fn items(value: &Value) -> Vec<Value> {
    let split = |value: &Value| match value {
        Value::String(text) => text
            .split([',', ';'])
            .map(|item| item.trim().into())
            .collect(),
        _ => vec![value.clone()],
    };
    match value {
        Value::Array(values) => values.iter().flat_map(split).collect(),
        _ => split(value),
    }
}

/// A list as it is stored and printed: as text, which fits one cell of a table.
pub fn text_of_list<T>(items: &[T], text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(", ")
}

impl Setting for PathBuf {
    fn read(value: &Value, _: &'static str) -> Result<Self, Cause> {
        let name = value.as_str().filter(|name| !name.is_empty());
        name.map(Self::from).ok_or(Cause::File)
    }
}

/// TOML has no null, so a sweep says `"none"`.
impl<T: Setting> Setting for Option<T> {
    fn read(value: &Value, unit: &'static str) -> Result<Self, Cause> {
        if value == "none" {
            return Ok(None);
        }
        T::read(value, unit).map(Some)
    }
}

pub fn choose<T: Clone>(value: &Value, choices: &[(&str, T)]) -> Result<T, Cause> {
    let found = choices.iter().find(|(word, _)| value == word);
    found.map(|(_, choice)| choice.clone()).ok_or_else(|| {
        let words: Vec<_> = choices.iter().map(|(word, _)| *word).collect();
        Cause::Choice(words.join(", "))
    })
}

/// Declares a setting that is one of several words.
macro_rules! words {
    ($name:ident { $($variant:ident = $word:literal),+ $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
        pub enum $name {
            $(#[serde(rename = $word)] $variant),+
        }

        impl $name {
            #[allow(dead_code, reason = "not every one is printed")]
            pub const fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }
        }

        impl Setting for $name {
            fn read(value: &serde_json::Value, _: &'static str) -> Result<Self, Cause> {
                choose(value, &[$(($word, Self::$variant)),+])
            }
        }
    };
}
pub(super) use words;
