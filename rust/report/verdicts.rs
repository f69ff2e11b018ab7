//! A paper's verdicts, and how far the study behind them is the paper's.

use std::path::Path;

use mpaodv_core::registry::Registry;
use mpaodv_study::design::{self, Plan};
use mpaodv_study::results::Results;
use mpaodv_study::results::sheets::{number, text};
use mpaodv_study::store::{Manifest, Member, Point};

use super::tables::Table;
use crate::papers::{self, Finding, Paper, Size};

pub struct Verdicts {
    findings: Vec<Finding>,
    /// `None` if the study was changed.
    size: Option<Size>,
}

impl Verdicts {
    pub fn of(results: &Results, registry: Registry) -> Option<Self> {
        let paper = papers::find(results.manifest.paper.as_deref()?)?;
        let mut sizes = Size::ALL.into_iter();
        Some(Self {
            findings: paper.findings(results),
            size: sizes.find(|&size| is_built_in(results.manifest, registry, paper, size)),
        })
    }

    pub fn legend(&self) -> String {
        let study = match self.size {
            Some(Size::Quick) => {
                "This is the quick size, which is too small to judge the paper by."
            }
            Some(Size::Default) => "This is the default size of the built-in study.",
            Some(Size::Full) => "This is the full size of the built-in study.",
            None => "This is not the built-in study: its settings or its runs were changed.",
        };
        format!(
            "{study} A change in % is that of the mean, and times are a geometric mean. \
             Each interval holds for its own claim alone."
        )
    }

    pub fn table(&self) -> Table {
        let groups = self.findings.chunk_by(|a, b| a.subject == b.subject);
        let rows = |group: &[Finding]| group.iter().map(|f| f.texts().into()).collect();
        Table {
            headings: Finding::HEADINGS.map(Into::into).into(),
            words: Finding::HEADINGS.len(),
            named: false,
            groups: groups.map(rows).collect(),
        }
    }

    /// Each file's name and content.
    pub fn files(&self) -> [(String, String); 3] {
        let [latex, markdown] = self.table().files("verdicts", &self.legend());
        [latex, markdown, ("verdicts.csv".to_owned(), self.csv())]
    }

    fn csv(&self) -> String {
        let mut csv = csv::Writer::from_writer(Vec::new());
        let headings =
            "claim baseline paper effect low high unit runs verdict size base".split(' ');
        csv.write_record(headings).expect("in memory");
        for finding in &self.findings {
            let [low, high] = finding.interval.map_or([None; 2], |both| both.map(Some));
            let words = [finding.subject, finding.baseline, finding.paper].map(text);
            let (runs, verdict) = (finding.runs.to_string(), finding.verdict.to_string());
            let size = self.size.map_or("changed", Size::name);
            let rest = [finding.unit(), &runs, &verdict, size, finding.base].map(text);
            let numbers = [finding.effect, low, high].map(number);
            csv.write_record([&words[..], &numbers, &rest].concat())
                .expect("in memory");
        }
        String::from_utf8(csv.into_inner().expect("in memory")).expect("made of text")
    }
}

/// Only the stored keys are compared, since a later release may have more.
fn is_built_in(stored: &Manifest, registry: Registry, paper: &Paper, size: Size) -> bool {
    let design = design::parse(Path::new(paper.name), &paper.study(size), &[paper.name]);
    let plan = design.and_then(|design| Plan::new(&design, registry, stored.build.clone()));
    let own = plan.expect("the built-in studies are sound").manifest;
    let same_member = |a: &Member, b: &Member| {
        let kept = |(name, value)| b.attributes.get(name) == Some(value);
        (&a.label, &a.protocol) == (&b.label, &b.protocol) && a.attributes.iter().all(kept)
    };
    let same_point = |a: &Point, b: &Point| {
        let kept = |(key, value)| b.scenario.get(key) == Some(value);
        a.scenario.iter().all(kept) && pairwise(&a.protocols, &b.protocols, same_member)
    };
    stored.run_numbers() == own.run_numbers() && pairwise(&stored.points, &own.points, same_point)
}

fn pairwise<T>(a: &[T], b: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}
