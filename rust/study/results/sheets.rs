//! The files that a study's results are read from: two CSV tables, and the warnings.

use std::io::{self, Write};

use super::{Cell, LINKS, Results, State};
use crate::store::{Store, StoreError, write_with};

pub const NAMES: [&str; 3] = ["runs.csv", "summary.csv", "warnings.txt"];

pub fn write(results: &Results, store: &Store) -> Result<(), StoreError> {
    let sheet = Sheet::new(results);
    let [runs, summary, warnings] = NAMES.map(|name| store.path(name));
    write_with(&runs, |file| sheet.runs(file))?;
    write_with(&summary, |file| sheet.summary(file))?;
    write_with(&warnings, |file| {
        let mut warnings = results.warnings.iter();
        warnings.try_for_each(|warning| writeln!(file, "{warning}"))
    })
}

struct Sheet<'a> {
    results: &'a Results<'a>,
    /// The settings that have a column.
    keys: Vec<&'a str>,
}

impl<'a> Sheet<'a> {
    fn new(results: &'a Results) -> Self {
        let swept = results.manifest.sweeps.iter().flatten().map(|key| &**key);
        let mut keys = Vec::new();
        for key in swept.chain([LINKS]) {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        Self { results, keys }
    }

    fn runs(&self, file: &mut dyn Write) -> io::Result<()> {
        let metrics = &self.results.metrics;
        let headings = metrics.iter().map(String::as_str);
        let mut csv = self.begin(file, ["run", "status"].into_iter().chain(headings))?;
        for (place, cell) in self.cells() {
            for row in &cell.rows {
                let status = match row.state {
                    State::Done => "done",
                    State::Failed(_) => "failed",
                    State::Missing => "missing",
                };
                let values = (0..metrics.len()).map(|metric| number(row.get(metric)));
                let own = [row.run.to_string(), status.to_owned()];
                csv.write_record(place.iter().cloned().chain(own).chain(values))?;
            }
        }
        csv.flush()
    }

    fn summary(&self, file: &mut dyn Write) -> io::Result<()> {
        let headings = "metric n mean ci95 baseline pairs difference difference_ci95 p p_holm";
        let mut csv = self.begin(file, headings.split(' '))?;
        for (place, cell) in self.cells() {
            for (metric, summary) in self.results.metrics.iter().zip(&cell.summaries) {
                let Some(summary) = summary else { continue };
                let (own, difference) = (summary.estimate, summary.difference);
                let fields = [
                    text(metric),
                    own.n.to_string(),
                    number(own.mean),
                    number(own.ci95),
                    text(&self.results.manifest.baseline),
                    number(difference.map(|d| d.estimate.n as f64)),
                    number(difference.and_then(|d| d.estimate.mean)),
                    number(difference.and_then(|d| d.estimate.ci95)),
                    number(difference.and_then(|d| d.p)),
                    number(difference.and_then(|d| d.p_holm)),
                ];
                csv.write_record(place.iter().chain(&fields))?;
            }
        }
        csv.flush()
    }

    fn begin<W: Write>(
        &self,
        file: W,
        headings: impl Iterator<Item = &'a str>,
    ) -> io::Result<csv::Writer<W>> {
        let place = [&["sweep", "point"], &self.keys[..], &["label", "protocol"]].concat();
        let mut csv = csv::Writer::from_writer(file);
        csv.write_record(place.into_iter().chain(headings).map(text))?;
        Ok(csv)
    }

    /// Each cell, with the fields that say where in the study it is.
    fn cells(&self) -> impl Iterator<Item = (Vec<String>, &Cell<'a>)> {
        let points = self.results.cells.iter().zip(1..);
        let cells = points.flat_map(|(cells, point)| cells.iter().map(move |cell| (point, cell)));
        cells.map(|(point, cell): (usize, _)| {
            let mut place = vec![cell.point.sweep.to_string(), point.to_string()];
            place.extend(self.keys.iter().map(|key| text(&cell.point.text(key))));
            place.extend([text(&cell.member.label), text(&cell.member.protocol)]);
            (place, cell)
        })
    }
}

/// The shortest digits that read back as the same number.
pub fn number(value: Option<f64>) -> String {
    match value {
        Some(tiny) if tiny != 0.0 && tiny.abs() < 1e-5 => format!("{tiny:e}"),
        Some(value) => value.to_string(),
        None => String::new(),
    }
}

/// A leading apostrophe keeps a spreadsheet from taking text for a formula.
pub fn text(text: &str) -> String {
    let is_number = text.parse().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        return format!("'{text}");
    }
    text.to_owned()
}
