//! Parameter values and their text, which is also what ns-3's `StringValue` accepts.

use std::fmt;
use std::time::Duration;

use crate::units::number_and_factor;

/// The values that a parameter takes. Bounds are inclusive.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Bool,
    /// A whole number between two bounds.
    Integer(u32, u32),
    /// A number between two bounds.
    Real(f64, f64),
    /// A time between two bounds.
    Time(Duration, Duration),
    /// One of several words.
    Choice(&'static [&'static str]),
}

/// A parameter's value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Of [`Kind::Bool`].
    Bool(bool),
    /// Of [`Kind::Integer`].
    Integer(u32),
    /// Of [`Kind::Real`].
    Real(f64),
    /// Of [`Kind::Time`].
    Time(Duration),
    /// Of [`Kind::Choice`].
    Choice(&'static str),
}

impl Kind {
    #[doc(hidden)]
    pub fn parse(self, text: &str) -> Option<Value> {
        fn within<T: PartialOrd>(value: Option<T>, min: T, max: T) -> Option<T> {
            value.filter(|value| (min..=max).contains(value))
        }
        let text = text.trim();
        match self {
            Self::Bool => match text.to_ascii_lowercase().as_str() {
                "true" | "1" => Some(Value::Bool(true)),
                "false" | "0" => Some(Value::Bool(false)),
                _ => None,
            },
            Self::Integer(min, max) => within(text.parse().ok(), min, max).map(Value::Integer),
            Self::Real(min, max) => within(text.parse().ok(), min, max).map(Value::Real),
            Self::Time(min, max) => within(parse_time(text), min, max).map(Value::Time),
            Self::Choice(words) => words.iter().find(|w| **w == text).map(|w| Value::Choice(w)),
        }
    }
}

/// A number with one of ns-3's units. As in ns-3, a bare number is in seconds.
fn parse_time(text: &str) -> Option<Duration> {
    let units = [
        ("ns", 1e-9),
        ("us", 1e-6),
        ("ms", 1e-3),
        ("s", 1.0),
        ("min", 60.0),
        ("h", 3600.0),
    ];
    let (number, seconds) = number_and_factor(text, &units)?;
    Duration::try_from_secs_f64(number * seconds).ok()
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Bool => write!(f, "true or false"),
            Self::Integer(min, max) => write!(f, "{min} to {max}"),
            Self::Real(min, max) => write!(f, "{min} to {max}"),
            Self::Time(min, max) => write!(f, "{} to {}", Value::Time(min), Value::Time(max)),
            Self::Choice(words) => write!(f, "{}", words.join(", ")),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Bool(value) => value.fmt(f),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
            Self::Choice(word) => word.fmt(f),
            Self::Time(time) => {
                // Whole numbers pass through ns-3's parser without rounding.
                let nanos = time.as_nanos();
                let (size, unit) = [(1_000_000_000, "s"), (1_000_000, "ms"), (1_000, "us")]
                    .into_iter()
                    .find(|(size, _)| nanos.is_multiple_of(*size))
                    .unwrap_or((1, "ns"));
                f.pad(&format!("{}{unit}", nanos / size))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_any_unit_and_written_exactly() {
        let kind = Kind::Time(Duration::ZERO, Duration::from_secs(3600));
        let read = |text| kind.parse(text).map(|value| value.to_string());
        for (text, written) in [
            ("2", "2s"),
            ("11.2s", "11200ms"),
            ("+4e+07ns", "40ms"),
            (" 1.5 min", "90s"),
            ("1234567ns", "1234567ns"),
        ] {
            assert_eq!(read(text).as_deref(), Some(written));
        }
        for text in ["", "s", "-1s", "2h", "1,5s", "3 weeks", "NaN", "inf"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn numbers_and_words_must_be_in_range() {
        assert_eq!(Kind::Integer(1, 9).parse("9"), Some(Value::Integer(9)));
        assert_eq!(Kind::Integer(1, 9).parse("0"), None);
        assert_eq!(Kind::Real(0.0, 1.0).parse("NaN"), None);
        assert_eq!(Kind::Choice(&["a"]).parse("a"), Some(Value::Choice("a")));
        assert_eq!(Kind::Choice(&["a"]).parse("b"), None);
    }
}
