//! Numbers as ns-2 writes them, each within its limits.

use std::ops::RangeInclusive;

use mpaodv_core::units::number_and_factor;

use super::error::{Cause, excerpt};
use super::{MOST_METRES, MOST_NODES, MOST_SECONDS};
use crate::nanoseconds;

/// What a number stands for, and the values that it may take.
pub struct Quantity {
    what: &'static str,
    expected: &'static str,
    /// Suffixes and their factors.
    units: &'static [(&'static str, f64)],
    whole: bool,
    range: RangeInclusive<f64>,
}

const TIME: Quantity = Quantity::real("time", "a plain number of seconds", 0.0..=MOST_SECONDS);
const NODE: Quantity = Quantity::whole("node number", 0.0..=MOST_NODES as f64);
pub const COORDINATE: Quantity = Quantity::real(
    "coordinate",
    "a plain number of metres",
    -MOST_METRES..=MOST_METRES,
);
pub const SPEED: Quantity = Quantity::real("speed", "a plain number of m/s", 0.0..=f64::INFINITY);
/// What one frame holds. The ledger counts packets, not fragments.
pub const BYTES: Quantity = Quantity::whole("packet size", 1.0..=2200.0);
/// The size at which ns-2's UDP agent would split a packet.
pub const SPLIT_BYTES: Quantity = Quantity::whole("packet size", 1.0..=65_535.0);
pub const WINDOW: Quantity = Quantity::whole("window", 1.0..=1e6);
pub const PACKETS: Quantity = Quantity::whole("number of packets", 1.0..=u32::MAX as f64);
pub const INTERVAL: Quantity = Quantity {
    units: &[("ms", 1e-3), ("us", 1e-6), ("s", 1.0)],
    ..Quantity::real("interval", "a time like 0.25 or 250ms", 1e-6..=MOST_SECONDS)
};
/// ns-2 reads `m` as mega, and `B` as bytes.
pub const RATE: Quantity = Quantity {
    units: &[
        ("kb", 1e3),
        ("Kb", 1e3),
        ("k", 1e3),
        ("K", 1e3),
        ("mb", 1e6),
        ("Mb", 1e6),
        ("m", 1e6),
        ("M", 1e6),
        ("kbps", 1e3),
        ("Kbps", 1e3),
        ("Mbps", 1e6),
        ("kB", 8e3),
        ("KB", 8e3),
        ("MB", 8e6),
    ],
    ..Quantity::real("rate", "a bit rate like 64000, 64kb or 1Mb", 1e-3..=1e10)
};

impl Quantity {
    const fn real(what: &'static str, expected: &'static str, range: RangeInclusive<f64>) -> Self {
        Self {
            what,
            expected,
            units: &[],
            whole: false,
            range,
        }
    }

    const fn whole(what: &'static str, range: RangeInclusive<f64>) -> Self {
        Self {
            whole: true,
            ..Self::real(what, "a whole number", range)
        }
    }

    pub fn parse(&self, word: &str) -> Result<f64, Cause> {
        let what = self.what;
        // In ns-2's files, a number and its unit are one word.
        let read = number_and_factor(word, self.units);
        match read.filter(|_| !word.contains(char::is_whitespace)) {
            Some((value, factor)) if value.is_finite() && (!self.whole || value.fract() == 0.0) => {
                self.check(value * factor)
            }
            _ if word.contains(',') => Err(Cause::Comma {
                what,
                found: excerpt(word),
            }),
            _ => Err(Cause::NotANumber {
                what,
                found: excerpt(word),
                expected: self.expected,
            }),
        }
    }

    pub fn check(&self, value: f64) -> Result<f64, Cause> {
        if self.range.contains(&value) {
            return Ok(value);
        }
        Err(Cause::OutOfRange {
            what: self.what,
            found: excerpt(&value.to_string()),
            least: *self.range.start(),
            most: *self.range.end(),
        })
    }
}

pub fn time_ns(word: &str) -> Result<i64, Cause> {
    TIME.parse(word).map(nanoseconds)
}

pub fn node(word: &str) -> Result<u32, Cause> {
    Ok(NODE.parse(word)? as u32)
}
