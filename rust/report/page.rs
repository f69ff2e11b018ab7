//! What `report.html` holds.

use std::collections::BTreeSet;

use askama::Template;
use mpaodv_study::results::{Cell, Line, Results};
use mpaodv_study::store::{Manifest, Point, StoreError};

use super::answer::{self, Answer};
use super::fates;
use super::figures::Figures;
use super::metrics::{MAIN, MORE, own_title};
use super::panels::{self, Panel};
use super::pooled::{OutcomeOf, Pooled};
use super::ranking::{self, Ranking};
use super::tables::{self, Table};
use super::verdicts::Verdicts;
use crate::plot::Figure;

/// Beyond these, a page is too heavy to open and too long to read. The tables have everything.
const MOST_PANELS: usize = 8;
const MOST_POINTS: usize = 30;

#[derive(Template)]
#[template(path = "report.html")]
pub struct Page<'a> {
    manifest: &'a Manifest,
    title: String,
    simulator: String,
    definitions: Vec<&'static str>,
    warnings: &'a [String],
    /// What the page leaves out.
    omissions: Vec<String>,
    ranking: Option<Ranking>,
    answers: Vec<Answer>,
    /// Each label, and how far it is from the limit.
    distances: Vec<(String, String)>,
    /// With their legend.
    verdicts: Option<(Table, String)>,
    summary: Table,
    main: Vec<Section>,
    more: Vec<Section>,
    points: Vec<Section>,
    has_tcp: bool,
    scenario: Table,
    attributes: Table,
}

/// The figures of one metric, or of one point.
struct Section {
    title: String,
    charts: Vec<Chart>,
    /// What became of a point's packets.
    fates: Option<Table>,
}

pub struct Chart {
    /// That of its files, less the ending.
    pub name: String,
    pub svg: String,
    caption: String,
}

impl<'a> Page<'a> {
    pub fn new(
        results: &'a Results,
        verdicts: Option<&Verdicts>,
        outcome_of: OutcomeOf,
    ) -> Result<Self, StoreError> {
        let (manifest, figures) = (results.manifest, Figures::new(results));
        let mut panels: Vec<_> = panels::of(results).take(MOST_PANELS + 1).collect();
        let omissions = omissions(results, panels.len());
        panels.truncate(MOST_PANELS);
        let section = |(metric, title): (&str, &str)| {
            let charts = metric_charts(&figures, &panels, metric, title, &manifest.baseline);
            let title = title.to_owned();
            (!charts.is_empty()).then_some(Section {
                title,
                charts,
                fates: None,
            })
        };
        let own = results
            .metrics
            .iter()
            .filter_map(|metric| section((metric, &own_title(metric.strip_prefix("own_")?))));
        let shown = results.cells.iter().take(MOST_POINTS).zip(1..);
        let points = shown.map(|(cells, number)| {
            let place = manifest.name(cells[0].point);
            Ok(Section {
                title: format!("Point {number}: {place}"),
                charts: point_charts(&figures, cells, number, &place, outcome_of)?,
                fates: fates::table(results, cells),
            })
        });
        let labels = manifest.points[0].protocols.iter().map(|m| &*m.label);
        Ok(Self {
            manifest,
            title: labels.collect::<Vec<_>>().join(", "),
            simulator: results.simulator(),
            definitions: results.definitions().into_iter().collect(),
            warnings: &results.warnings,
            omissions,
            ranking: ranking::of(results),
            answers: answer::of(results),
            distances: answer::distances(results),
            verdicts: verdicts.map(|verdicts| (verdicts.table(), verdicts.legend())),
            summary: tables::summary(results, MOST_POINTS),
            main: MAIN.into_iter().filter_map(section).collect(),
            more: MORE.into_iter().filter_map(section).chain(own).collect(),
            points: points.collect::<Result<_, _>>()?,
            has_tcp: manifest.points.iter().any(|p| p.text("flow_type") == "tcp"),
            scenario: scenario(manifest),
            attributes: attributes(manifest),
        })
    }

    pub fn charts(&self) -> impl Iterator<Item = &Chart> {
        let sections = self.main.iter().chain(&self.more).chain(&self.points);
        sections.flat_map(|section| &section.charts)
    }
}

impl Chart {
    /// The figure itself says what it shows, where, and what its bars are.
    fn of(figure: &Figure, name: &str, what: &str, place: &str) -> Option<Self> {
        let caption = match place {
            "" => what.to_owned(),
            place => format!("{what}, at {place}"),
        };
        let bars = match figure.has_intervals() {
            true => " Bars are 95 % confidence intervals.",
            false => "",
        };
        (!figure.is_empty()).then(|| Self {
            name: name.to_owned(),
            svg: figure.svg(&format!("{caption}.{bars}")),
            caption,
        })
    }
}

fn omissions(results: &Results, panels: usize) -> Vec<String> {
    let all = results.cells.len();
    let notes = [
        (panels > MOST_PANELS)
            .then(|| format!("Each metric shows its first {MOST_PANELS} figures.")),
        (all > MOST_POINTS).then(|| {
            format!("The summary and the packets show the first {MOST_POINTS} of {all} points.")
        }),
    ];
    notes.into_iter().flatten().collect()
}

fn metric_charts(
    figures: &Figures,
    panels: &[Panel],
    metric: &str,
    title: &str,
    baseline: &str,
) -> Vec<Chart> {
    let mut charts = Vec::new();
    for (panel, number) in panels.iter().zip(1..) {
        let name = format!("{metric}-{number}");
        // Each label shares other packets with the baseline, so their means do not compare.
        if !metric.starts_with("shared_") {
            let means = figures.means(panel, metric, title);
            charts.extend(Chart::of(
                &means,
                &name,
                "Means over the runs",
                &panel.caption,
            ));
        }
        let differences = figures.differences(panel, metric, title);
        let what = format!("Differences from the baseline, {baseline}, taken run by run");
        charts.extend(Chart::of(
            &differences,
            &(name + "-difference"),
            &what,
            &panel.caption,
        ));
    }
    charts
}

fn point_charts(
    figures: &Figures,
    cells: &[Cell],
    number: usize,
    place: &str,
    outcome_of: OutcomeOf,
) -> Result<Vec<Chart>, StoreError> {
    let pooled = cells.iter().map(|cell| Pooled::of(cell, outcome_of));
    let pooled = pooled.collect::<Result<Vec<_>, _>>()?;
    let all = [
        (
            figures.delays(cells, &pooled),
            "delays",
            "The delay distribution, over all runs",
        ),
        (
            figures.losses(cells),
            "losses",
            "Why packets were lost, as a mean over runs",
        ),
        (
            figures.overhead(cells),
            "overhead",
            "Overhead by message type, as a mean over runs",
        ),
        (
            figures.routes(cells, &pooled),
            "routes",
            "Routes until each flow is first cut, as a mean over runs",
        ),
        (
            figures.alive(cells, &pooled),
            "alive",
            "Nodes whose battery is not empty, as a mean over runs",
        ),
    ];
    let chart = |(figure, name, what): (Figure, &str, &str)| {
        Chart::of(&figure, &format!("point-{number}-{name}"), what, place)
    };
    Ok(all.into_iter().filter_map(chart).collect())
}

fn scenario(manifest: &Manifest) -> Table {
    let row = |key: &String| {
        let values = manifest.points.iter().map(|point| point.text(key));
        vec![key.clone(), distinct(values)]
    };
    let rows = manifest.points[0].scenario.keys().map(row);
    settings_table(vec!["setting".into(), "value".into()], rows.collect())
}

fn attributes(manifest: &Manifest) -> Table {
    let members = &manifest.points[0].protocols;
    let keys: BTreeSet<_> = members.iter().flat_map(|m| m.attributes.keys()).collect();
    let row = |key: &String| {
        let of_label = |at: usize| {
            let value = |point: &Point| point.protocols.get(at)?.attributes.get(key).cloned();
            distinct(manifest.points.iter().filter_map(value))
        };
        [key.clone()]
            .into_iter()
            .chain((0..members.len()).map(of_label))
            .collect()
    };
    let labels = members.iter().map(|member| member.label.clone());
    let protocols = members.iter().map(|member| member.protocol.clone());
    let first = ["protocol".to_owned()]
        .into_iter()
        .chain(protocols)
        .collect();
    let rows = [first].into_iter().chain(keys.into_iter().map(row));
    settings_table(
        ["attribute".to_owned()].into_iter().chain(labels).collect(),
        rows.collect(),
    )
}

fn settings_table(headings: Line, rows: Vec<Line>) -> Table {
    Table {
        words: headings.len(),
        headings,
        named: false,
        groups: vec![rows],
    }
}

/// Each value once, in order.
fn distinct(values: impl Iterator<Item = String>) -> String {
    let mut seen = BTreeSet::new();
    let values = values.filter(|value| seen.insert(value.clone()));
    values.collect::<Vec<_>>().join("; ")
}
