//! A report as text.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::run::Totals;
use super::statistics::Estimate;
use super::summary::{METRICS, Report, Summary};

type Row = Vec<String>;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", self.scenario)?;
        writeln!(
            f,
            "ns-{}; means over runs ± 95 % intervals\n",
            self.ns3_version
        )?;
        columns(f, &self.metric_rows())?;
        writeln!(f)?;
        columns(f, &self.ledger_rows())?;
        for summary in self
            .summary
            .iter()
            .filter(|summary| !summary.figures.is_empty())
        {
            writeln!(f)?;
            columns(f, &figure_rows(summary))?;
        }
        Ok(())
    }
}

impl Report {
    fn metric_rows(&self) -> Vec<Row> {
        let line = |label: &str, runs: usize, estimates: &BTreeMap<_, Estimate>, signed| {
            let cells = METRICS
                .iter()
                .map(|m| cell(estimates[m.key], m.decimals, signed));
            row(label, [runs.to_string()].into_iter().chain(cells))
        };
        let mut rows = vec![row(
            "protocol",
            ["runs"].into_iter().chain(METRICS.map(|m| m.heading)),
        )];
        rows.extend(
            self.summary
                .iter()
                .map(|s| line(&s.protocol, s.runs, &s.metrics, false)),
        );
        if self.summary.len() > 1 {
            rows.extend([vec![], vec![format!("minus {}", self.baseline)]]);
        }
        for Summary {
            protocol,
            difference,
            ..
        } in &self.summary
        {
            if let Some(pairs) = difference.values().map(|estimate| estimate.n).max() {
                rows.push(line(protocol, pairs, difference, true));
            }
        }
        rows
    }

    fn ledger_rows(&self) -> Vec<Row> {
        let line = |label: &str, count: &dyn Fn(&Totals) -> u64| {
            let sums = self.summary.iter().map(|summary| {
                let own = self
                    .runs
                    .iter()
                    .filter(|run| run.protocol == summary.protocol);
                own.map(|run| count(&run.data)).sum::<u64>()
            });
            row(label, sums)
        };
        let mut rows = vec![
            row(
                "packets in all runs",
                self.summary.iter().map(|summary| &summary.protocol),
            ),
            line("sent", &|data| data.sent),
            line("  while no path existed", &|data| {
                data.sent - data.reachable
            }),
            line("delivered", &|data| data.delivered),
            line("dropped", &|data| data.dropped.values().sum()),
        ];
        let reasons: BTreeSet<_> = self
            .runs
            .iter()
            .flat_map(|run| run.data.dropped.keys())
            .collect();
        for reason in reasons {
            rows.push(line(&format!("  {reason}"), &|data| {
                *data.dropped.get(reason).unwrap_or(&0)
            }));
        }
        rows.push(line("in flight", &|data| data.in_flight));
        rows.push(line("unaccounted", &|data| data.unaccounted));
        rows
    }
}

fn figure_rows(summary: &Summary) -> Vec<Row> {
    let figures = summary
        .figures
        .iter()
        .map(|(name, &value)| row(name, [cell(value, 2, false)]));
    [row(&summary.protocol, ["per run"])]
        .into_iter()
        .chain(figures)
        .collect()
}

fn row(label: &str, cells: impl IntoIterator<Item = impl ToString>) -> Row {
    [label.to_owned()]
        .into_iter()
        .chain(cells.into_iter().map(|cell| cell.to_string()))
        .collect()
}

fn cell(estimate: Estimate, decimals: usize, signed: bool) -> String {
    let Some(mean) = estimate.mean else {
        return "-".to_owned();
    };
    let sign = if signed && mean > 0.0 { "+" } else { "" };
    let interval = estimate
        .ci95
        .map_or(String::new(), |half| format!(" ± {half:.decimals$}"));
    format!("{sign}{mean:.decimals$}{interval}")
}

/// Sets the first column to the left and the others to the right.
fn columns(f: &mut fmt::Formatter, rows: &[Row]) -> fmt::Result {
    let width = |column| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell: &String| cell.chars().count())
            .max()
    };
    for row in rows {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| match width(column).unwrap_or(0) {
                width if column == 0 => format!("{cell:width$}"),
                width => format!("  {cell:>width$}"),
            });
        writeln!(f, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}
