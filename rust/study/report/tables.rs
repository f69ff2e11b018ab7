//! The summary and the verdicts as tables, for the page, LaTeX and Markdown.

use askama::Template;

use crate::study::papers::Finding;
use crate::study::results::sheets::{number, text};
use crate::study::results::{Cell, HEADLINES, Line, Results, signed};

pub struct Table {
    pub headings: Line,
    /// How many columns, from the left, hold words and not numbers.
    pub words: usize,
    /// Rules stand between them.
    pub groups: Vec<Vec<Line>>,
}

#[derive(Template)]
#[template(path = "report/table.tex")]
struct Latex<'a> {
    table: &'a Table,
    legend: &'a str,
}

#[derive(Template)]
#[template(path = "report/table.md")]
struct Markdown<'a> {
    table: &'a Table,
    legend: &'a str,
}

const SUMMARY_LEGEND: &str = "Means over runs ± 95 % intervals. A row with \"minus\" is the paired \
    difference, and * marks p < 0.05 after Holm's correction.";
const VERDICT_LEGEND: &str = "Each interval holds for its own claim alone.";

/// Each file's name and content.
pub fn files(results: &Results, findings: &[Finding]) -> Vec<(String, String)> {
    let both = |name: &str, table: &Table, legend: &str| {
        let latex = (
            format!("{name}.tex"),
            Latex { table, legend }.to_string() + "\n",
        );
        [
            latex,
            (
                format!("{name}.md"),
                Markdown { table, legend }.to_string() + "\n",
            ),
        ]
    };
    let mut files = Vec::from(both(
        "summary",
        &summary(results, usize::MAX),
        SUMMARY_LEGEND,
    ));
    if !findings.is_empty() {
        files.extend(both("verdicts", &verdicts(findings), VERDICT_LEGEND));
        files.push(("verdicts.csv".to_owned(), verdicts_csv(findings)));
    }
    files
}

/// Of the first `points`.
pub fn summary(results: &Results, points: usize) -> Table {
    let (manifest, has_points) = (results.manifest, results.cells.len() > 1);
    let group = |cells: &Vec<Cell>| {
        let means = cells.iter().map(|cell| {
            let start = [cell.member.label.clone(), cell.completed().to_string()];
            let means = HEADLINES.map(|h| results.mean(cell, h.key, h.decimals));
            [&start[..], &means].concat()
        });
        let others = cells.iter().filter(|c| c.member.label != manifest.baseline);
        let differences = others.map(|cell| {
            let label = format!("{} minus {}", cell.member.label, manifest.baseline);
            let gaps = HEADLINES.map(|h| signed(results.difference(cell, h.key), h.decimals));
            [&[label, results.pairs(cell).to_string()], &gaps[..]].concat()
        });
        let mut rows: Vec<Line> = means.chain(differences).collect();
        let mut name = Some(manifest.name(cells[0].point));
        for row in rows.iter_mut().filter(|_| has_points) {
            row.insert(0, name.take().unwrap_or_default());
        }
        rows
    };
    let headings = has_points
        .then_some("point")
        .into_iter()
        .chain(["protocol", "runs"]);
    Table {
        headings: (headings.chain(HEADLINES.map(|h| h.heading)).map(Into::into)).collect(),
        words: 1 + usize::from(has_points),
        groups: results.cells.iter().take(points).map(group).collect(),
    }
}

pub fn verdicts(findings: &[Finding]) -> Table {
    let groups = findings.chunk_by(|a, b| a.subject == b.subject);
    let rows = |group: &[Finding]| group.iter().map(|f| f.texts().into()).collect();
    Table {
        headings: Finding::HEADINGS.map(Into::into).into(),
        words: Finding::HEADINGS.len(),
        groups: groups.map(rows).collect(),
    }
}

fn verdicts_csv(findings: &[Finding]) -> String {
    let mut csv = csv::Writer::from_writer(Vec::new());
    let headings = "claim baseline paper effect low high unit runs verdict".split(' ');
    csv.write_record(headings).expect("in memory");
    for finding in findings {
        let [low, high] = finding.interval.map_or([None; 2], |both| both.map(Some));
        let words = [finding.subject, finding.baseline, finding.paper].map(text);
        let (runs, verdict) = (finding.runs.to_string(), finding.verdict.to_string());
        let rest = [finding.unit().to_owned(), runs, verdict];
        let fields = [words, [finding.effect, low, high].map(number), rest];
        csv.write_record(fields.concat()).expect("in memory");
    }
    String::from_utf8(csv.into_inner().expect("in memory")).expect("made of text")
}
