//! The five papers' studies, and their claims put to the test. `docs/papers.md` describes them.

mod claims;
mod evidence;
mod verdict;

pub use claims::PAPERS;
pub use evidence::Finding;

use mpaodv_study::results::Results;

/// Begins a comment that gives a line's value in the other two sizes.
const OTHER_SIZES: &str = " # quick: ";

pub struct Paper {
    /// That of its protocol.
    pub name: &'static str,
    /// The study file, in the default size.
    study: &'static str,
    claims: &'static [claims::Claim],
}

#[derive(Clone, Copy)]
pub enum Size {
    Quick,
    Default,
    Full,
}

pub fn find(name: &str) -> Option<&'static Paper> {
    PAPERS.iter().find(|paper| paper.name == name)
}

pub fn names() -> Vec<&'static str> {
    PAPERS.iter().map(|paper| paper.name).collect()
}

/// The baselines that the papers share, ns-3's first, and then the papers' own protocols.
pub(crate) fn protocols() -> Vec<&'static str> {
    claims::AODVS.iter().rev().copied().chain(names()).collect()
}

impl Size {
    pub const ALL: [Self; 3] = [Self::Quick, Self::Default, Self::Full];

    pub const fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Default => "default",
            Self::Full => "full",
        }
    }
}

impl Paper {
    /// What the runs say of each claim.
    pub fn findings(&self, results: &Results) -> Vec<Finding> {
        let claims = self.claims.iter();
        claims.flat_map(|claim| claim.findings(results)).collect()
    }

    pub fn study(&self, size: Size) -> String {
        let sized = |line: &str| {
            let (setting, others) = line.split_once(OTHER_SIZES)?;
            let (key, default) = setting.split_once(" = ")?;
            let (quick, full) = others.split_once(" | full: ")?;
            let value = match size {
                Size::Quick => quick,
                Size::Default => default,
                Size::Full => full,
            };
            Some(format!("{key} = {value}"))
        };
        let line = |line| sized(line).unwrap_or_else(|| line.to_owned()) + "\n";
        self.study.lines().map(line).collect()
    }
}

#[cfg(test)]
mod tests;
