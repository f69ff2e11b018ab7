//! From a 95 % interval to a verdict.

use std::fmt;

/// What a paper says of an effect.
#[derive(Clone, Copy)]
pub enum Expected {
    /// Above 0, by no stated amount.
    Higher,
    Lower,
    /// From the one amount to the other, both on one side of 0.
    Amount(f64, f64),
    /// A success rate, which a protocol may also surpass.
    Rate(f64),
    /// Anywhere between two bounds, which may include 0.
    Within(f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Reproduced,
    SameDirection,
    TooClose,
    Contradicted,
    /// The baseline loses too few packets for the gain to be possible.
    NoRoom,
    /// The baseline is ns-3's, so the difference is not the idea's.
    OfTheBase,
    /// No run has what the claim is about.
    NoResult,
}

/// Delivery that differs by fewer points than this is alike.
pub const ALIKE_POINTS: f64 = 1.0;

impl Expected {
    /// As [`judge`](Self::judge), for delivery beside a baseline that loses `room` points of the
    /// packets that were reachable.
    pub fn judge_delivery(self, [low, high]: [f64; 2], room: f64) -> Verdict {
        let least_gain = match self {
            Self::Higher => ALIKE_POINTS,
            Self::Amount(least, _) => least,
            _ => 0.0,
        };
        match self.judge([low, high]) {
            Verdict::Reproduced => Verdict::Reproduced,
            // A clear loss contradicts a gain, however little room there was for one.
            _ if room < least_gain && high >= -ALIKE_POINTS => Verdict::NoRoom,
            verdict => verdict,
        }
    }

    pub fn judge(self, [low, high]: [f64; 2]) -> Verdict {
        let meets = |least: f64, most: f64| low <= most && least <= high;
        match self {
            Self::Lower => Self::Higher.judge([-high, -low]),
            Self::Higher if low > 0.0 => Verdict::Reproduced,
            Self::Higher if high < 0.0 => Verdict::Contradicted,
            Self::Higher => Verdict::TooClose,
            Self::Amount(least, most) if most < 0.0 => {
                Self::Amount(-most, -least).judge([-high, -low])
            }
            Self::Amount(least, most) => match (low > 0.0, meets(least, most)) {
                (true, true) => Verdict::Reproduced,
                (true, false) => Verdict::SameDirection,
                (false, true) => Verdict::TooClose,
                (false, false) => Verdict::Contradicted,
            },
            Self::Rate(rate) if high < rate => Verdict::Contradicted,
            Self::Rate(rate) => Self::Amount(rate, rate).judge([low, high]),
            Self::Within(least, most) if least <= low && high <= most => Verdict::Reproduced,
            Self::Within(least, most) if meets(least, most) => Verdict::TooClose,
            Self::Within(..) => Verdict::Contradicted,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Reproduced => "reproduced",
            Self::SameDirection => "same direction only",
            Self::TooClose => "too close to tell",
            Self::Contradicted => "contradicted",
            Self::NoRoom => "no room",
            Self::OfTheBase => "measures the base",
            Self::NoResult => "no result",
        })
    }
}
