//! A study's results for people: `report.html`, and its figures and tables for a paper.

mod answer;
mod escape;
mod figures;
mod metrics;
mod page;
mod panels;
mod tables;

use std::fs;

use askama::Template;

use super::papers::{self, Finding};
use super::results::{Results, write_columns};
use super::store::{AtPath, Outcome, Store, StoreError, remove_if_present, write_with};
use page::Page;

const PAGE: &str = "report.html";
/// All in it is ours, and is made anew each time.
const FOLDER: &str = "report-files";
pub const NAMES: [&str; 2] = [PAGE, FOLDER];

pub fn write(results: &Results, store: &Store) -> Result<(), StoreError> {
    let findings = papers::findings(results);
    let delays = |series: &str, run| {
        Ok(match store.outcome(series, run)? {
            Outcome::Done(record) => Some(record.delays_us),
            _ => None,
        })
    };
    let page = Page::new(results, &findings, &delays)?;
    let folder = store.path(FOLDER);
    remove_if_present(&folder)?;
    fs::create_dir(&folder).at("create", &folder)?;
    let figures = page
        .plates()
        .map(|plate| (plate.file.clone(), plate.svg.clone()));
    for (name, content) in figures.chain(tables::files(results, &findings)) {
        let path = folder.join(name);
        fs::write(&path, content).at("write", &path)?;
    }
    write_with(&store.path(PAGE), |file| page.write_into(file))
}

/// The results for a terminal, with the verdicts last.
pub fn text(results: &Results) -> String {
    let mut text = results.to_string();
    let findings = papers::findings(results);
    if !findings.is_empty() {
        let rows = findings.iter().map(Finding::texts);
        let lines = [Finding::HEADINGS.map(Into::into)].into_iter().chain(rows);
        text.push('\n');
        write_columns(&mut text, &lines.map(Vec::from).collect::<Vec<_>>()).expect("a string");
    }
    text
}

#[cfg(test)]
mod tests;
