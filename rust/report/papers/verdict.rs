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
    /// No run has what the claim is about.
    NoResult,
}

impl Expected {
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
            Self::NoResult => "no result",
        })
    }
}
