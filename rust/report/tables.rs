//! Tables for the page, LaTeX and Markdown, and the summary as one.

use askama::Template;
use mpaodv_study::results::{Cell, HEADLINES, Line, Results, signed};

pub struct Table {
    pub headings: Line,
    /// How many columns, from the left, hold words and not numbers.
    pub words: usize,
    /// Whether a group's first cell names all of it.
    pub named: bool,
    /// Rules stand between them.
    pub groups: Vec<Vec<Line>>,
}

#[derive(Template)]
#[template(path = "table.tex")]
struct Latex<'a> {
    table: &'a Table,
    legend: &'a str,
}

#[derive(Template)]
#[template(path = "table.md")]
struct Markdown<'a> {
    table: &'a Table,
    legend: &'a str,
}

const SUMMARY_LEGEND: &str = "Means over runs ± 95 % intervals. A row with \"minus\" is the paired \
    difference, and * marks p < 0.05 after Holm's correction.";

impl Table {
    /// The name and the content of its LaTeX and its Markdown.
    pub fn files(&self, name: &str, legend: &str) -> [(String, String); 2] {
        let table = self;
        let latex = Latex { table, legend }.to_string();
        let markdown = Markdown { table, legend }.to_string();
        [("tex", latex), ("md", markdown)]
            .map(|(kind, text)| (format!("{name}.{kind}"), text + "\n"))
    }
}

pub fn summary_files(results: &Results) -> [(String, String); 2] {
    summary(results, usize::MAX).files("summary", SUMMARY_LEGEND)
}

/// Of the first `points`.
pub fn summary(results: &Results, points: usize) -> Table {
    let (manifest, has_points) = (results.manifest, results.cells.len() > 1);
    let group = |cells: &Vec<Cell>| {
        let (limits, rivals): (Vec<_>, Vec<_>) = cells.iter().partition(|cell| cell.is_limit());
        let means = rivals.iter().chain(&limits).map(|cell| {
            let start = [cell.title(), cell.completed().to_string()];
            let means = HEADLINES.map(|h| results.mean(cell, h.key, h.decimals));
            [&start[..], &means].concat()
        });
        let others = cells.iter().filter(|cell| results.is_compared(cell));
        let differences = others.map(|cell| {
            let label = format!("{} minus {}", cell.member.label, manifest.baseline);
            let gaps = HEADLINES.map(|h| signed(results.difference(cell, h.key), h.decimals));
            [&[label, results.pairs(cell).to_string()], &gaps[..]].concat()
        });
        let mut rows: Vec<Line> = means.chain(differences).collect();
        if let Some(limit) = results.limit_beside_baseline(cells) {
            rows.extend(rivals.iter().map(|cell| {
                let label = format!("{} minus {}", cell.member.label, limit.title());
                [vec![label], results.gap_row(cell, limit)].concat()
            }));
        }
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
        named: has_points,
        groups: results.cells.iter().take(points).map(group).collect(),
    }
}
