//! A study's results for people: `report.html`, and its figures and tables for a paper.
//! [`papers`] judges the papers' claims, and [`replay`] shows one run.

#![allow(missing_docs, reason = "nothing here is offered to users")]

pub mod papers;
pub mod replay;

mod answer;
mod escape;
mod fates;
mod figures;
mod metrics;
mod page;
mod panels;
mod plot;
mod pooled;
mod ranking;
mod tables;
mod verdicts;

use std::fs::{self, File};
use std::io;

use askama::Template;
use mpaodv_core::registry::Registry;
use mpaodv_study::parallel;
use mpaodv_study::results::{Results, write_columns};
use mpaodv_study::store::{AtPath, Store, StoreError, fill, write_with};

use page::Page;
use verdicts::Verdicts;

const PAGE: &str = "report.html";
const FOLDER: &str = "report-files";
/// Lists the files that the last report put in [`FOLDER`]. Any others there are the user's.
const LIST: &str = "report-files/.written";

/// The files of the report that a result folder has.
pub fn names(store: &Store) -> Vec<String> {
    let list = fs::read_to_string(store.path(LIST)).unwrap_or_default();
    let files = list.lines().filter(|name| is_plain(name));
    let files = files.map(|name| format!("{FOLDER}/{name}"));
    files.chain([PAGE, LIST].map(Into::into)).collect()
}

pub fn write(results: &Results, registry: Registry, store: &Store) -> Result<(), StoreError> {
    let verdicts = Verdicts::of(results, registry);
    let outcome_of = |series: &str, run| Ok(store.outcome(series, run));
    let page = Page::new(results, verdicts.as_ref(), &outcome_of)?;
    let figures = page
        .charts()
        .map(|p| (format!("{}.svg", p.name), p.svg.clone()));
    let mut files: Vec<_> = figures.chain(tables::summary_files(results)).collect();
    files.extend(verdicts.iter().flat_map(Verdicts::files));
    // A metric's name comes from a stored file, and must not lead out of the folder.
    files.retain(|(name, _)| is_plain(name));
    let pdfs = pdfs(&files, store)?;
    let files = files
        .into_iter()
        .map(|(name, text)| (name, text.into_bytes()));
    let files = Vec::from_iter(files.chain(pdfs));

    names(store)
        .iter()
        .try_for_each(|name| store.remove(name))?;
    write_with(&store.path(LIST), |list| {
        files
            .iter()
            .try_for_each(|(name, _)| writeln!(list, "{name}"))
    })?;
    for (name, content) in &files {
        let path = store.path(FOLDER).join(name);
        let file = File::create(&path).at("write", &path)?;
        fill(file, &path, content)?;
    }
    write_with(&store.path(PAGE), |file| page.write_into(file))
}

/// The name and the content of a PDF for each SVG among the files.
fn pdfs(files: &[(String, String)], store: &Store) -> Result<Vec<(String, Vec<u8>)>, StoreError> {
    let svgs = files
        .iter()
        .filter_map(|(name, svg)| Some((name.strip_suffix(".svg")?, svg)));
    parallel::try_map(&Vec::from_iter(svgs), parallel::cores(), |(stem, svg)| {
        let name = format!("{stem}.pdf");
        let pdf = plot::pdf(svg).map_err(|error| io::Error::other(error.to_string()));
        let pdf = pdf.at("draw", &store.path(FOLDER).join(&name))?;
        Ok((name, pdf))
    })
}

/// The results for a terminal, with the verdicts last.
pub fn text(results: &Results, registry: Registry) -> String {
    let mut text = results.to_string();
    if let Some(verdicts) = Verdicts::of(results, registry) {
        let table = verdicts.table();
        let lines = [vec![], table.headings]
            .into_iter()
            .chain(table.groups.concat());
        write_columns(&mut text, &lines.collect::<Vec<_>>()).expect("a string");
        text += &format!("\n{}\n", verdicts.legend());
    }
    text
}

fn is_plain(name: &str) -> bool {
    name.starts_with(char::is_alphanumeric) && !name.contains('/')
}

#[cfg(test)]
mod released;
#[cfg(test)]
mod tests;
