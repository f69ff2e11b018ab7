//! An axis that fits its numbers: its range, its ticks and their labels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::{LONGEST_NAME, legible, width_of};

const MOST_TICKS: usize = 7;

#[derive(Clone)]
pub enum Scale {
    /// It stays between these bounds, beyond which an interval is cut off.
    Linear([f64; 2]),
    /// What is not positive lies at its low end.
    Log,
    /// Rows, numbered from 0 at the top.
    Names(Vec<String>),
}

impl Scale {
    pub const UNBOUNDED: Self = Self::Linear([f64::MIN, f64::MAX]);
}

pub struct Axis {
    scale: Scale,
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Axis {
    pub fn new(scale: &Scale, numbers: &[f64]) -> Self {
        let (range, ticks) = match scale {
            Scale::Names(names) => {
                let rows = (0..names.len()).map(|row| row as f64);
                (-0.5..names.len() as f64 - 0.5, rows.collect())
            }
            Scale::Log => {
                let powers = numbers.iter().filter(|n| **n > 0.0).map(|n| n.log10());
                let Range { start, end } = extent(powers);
                // A short range grows to whole powers of ten, so that it has two ticks.
                let (start, end) = match end - start {
                    ..2.0 => (start.floor(), end.floor() + 1.0),
                    _ => (start, end),
                };
                let room = 0.04 * (end - start);
                let (low, high) = ((start - room).ceil() as i32, (end + room).floor() as i32);
                let step = ((high - low + 1) as usize).div_ceil(MOST_TICKS);
                let ticks = (low..=high).step_by(step).map(|power| 10_f64.powi(power));
                (
                    10_f64.powf(start - room)..10_f64.powf(end + room),
                    ticks.collect(),
                )
            }
            &Scale::Linear([least, most]) => {
                let Range { start, end } = extent(numbers.iter().map(|n| n.clamp(least, most)));
                let is_one = end - start <= 1e-9 * end.abs();
                let room = if is_one {
                    (0.1 * end.abs()).max(1.0)
                } else {
                    0.06 * (end - start)
                };
                let range = start - room..end + room;
                let mut ticks = RangedCoordf64::from(range.clone()).key_points(MOST_TICKS);
                ticks.retain(|tick| (least - 1e-9..=most + 1e-9).contains(tick));
                (range, ticks)
            }
        };
        Self {
            scale: scale.clone(),
            range,
            ticks,
        }
    }

    /// Leaves out ticks until their labels fit side by side in this length.
    pub fn thin_ticks(&mut self, length: i32) {
        let place = |tick| self.map(tick, (0, length));
        if let [first, second, ..] = &self.ticks[..] {
            let gap = (place(second) - place(first)).max(1) as usize;
            let step = (self.widest_label() as usize + 12).div_ceil(gap);
            self.ticks = self.ticks.iter().copied().step_by(step).collect();
        }
    }

    pub fn widest_label(&self) -> i32 {
        let widths = self.ticks.iter().map(|t| width_of(&self.format_ext(t)));
        widths.max().unwrap_or(0)
    }
}

fn extent(numbers: impl Iterator<Item = f64>) -> Range<f64> {
    let ranges = numbers.map(|number| number..number);
    let whole = ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
    whole.unwrap_or(0.0..1.0)
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (from, to): (i32, i32)) -> i32 {
        let Range { start, end } = self.range;
        let share = match self.scale {
            Scale::Linear(_) => (value - start) / (end - start),
            Scale::Log => (value / start).ln() / (end / start).ln(),
            Scale::Names(_) => (end - value) / (end - start),
        };
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => Vec::new(),
            false => self.ticks.clone(),
        }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &tick: &f64) -> String {
        match &self.scale {
            Scale::Names(names) => shortened(&legible(&names[tick as usize])),
            _ if tick.abs() >= 1e6 => format!("{:e}", rounded(tick)),
            Scale::Log if self.range.end >= 1e6 => format!("{:e}", rounded(tick)),
            // Adding 0 turns -0 into 0.
            _ => (rounded(tick) + 0.0).to_string().replace('-', "−"),
        }
    }
}

/// Without the error that stepping from tick to tick adds.
fn rounded(tick: f64) -> f64 {
    format!("{tick:.10}").parse().expect("a number")
}

/// Keeps both ends, since names such as paths often differ only at the last.
fn shortened(name: &str) -> String {
    let letters: Vec<_> = name.chars().collect();
    if letters.len() <= LONGEST_NAME {
        return name.to_owned();
    }
    let (head, tail) = (&letters[..9], &letters[letters.len() + 10 - LONGEST_NAME..]);
    head.iter().chain(&['…']).chain(tail).collect()
}
