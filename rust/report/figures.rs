//! What each figure shows.

use std::collections::BTreeSet;

use mpaodv_study::results::{Cell, Estimate, Results};

use super::metrics::{bounds, difference_title};
use super::panels::Panel;
use super::pooled::{DELAY_STEPS, Pooled, delay_ms_at};
use crate::papers;
use crate::plot::{Curve, Figure, Mark, Scale, Style};

/// A curve over time has at most so many bends.
const MOST_BENDS: usize = 120;

pub struct Figures<'r, 'a> {
    results: &'r Results<'a>,
    /// For each label, in the study's order.
    styles: Vec<Style>,
}

impl<'r, 'a> Figures<'r, 'a> {
    pub fn new(results: &'r Results<'a>) -> Self {
        let members = &results.manifest.points[0].protocols;
        let mut fixed = vec![None; members.len()];
        // The papers' protocols look the same in every study. Others take the styles that are left.
        let styled = papers::protocols();
        for (style, &name) in styled.iter().enumerate() {
            // Of a protocol's labels, the plain one has the first right to its style.
            let own = (0..members.len()).filter(|&at| members[at].protocol == name);
            if let Some(at) = own.min_by_key(|&at| members[at].label != name) {
                fixed[at] = Some(style);
            }
        }
        // The limit is grey.
        if let Some(at) = results.cells[0].iter().position(Cell::is_limit) {
            fixed[at] = Some(styled.len());
        }
        let taken: BTreeSet<_> = fixed.iter().flatten().copied().collect();
        let free = (0..=styled.len()).rev().chain(styled.len() + 1..);
        let mut free = free.filter(|style| !taken.contains(style));
        let style = |fixed: Option<usize>| Style(fixed.or_else(|| free.next()).expect("endless"));
        let styles = fixed.into_iter().map(style).collect();
        Self { results, styles }
    }

    pub fn means(&self, panel: &Panel, metric: &str, title: &str) -> Figure {
        let mean = |cell: &Cell| Some(self.results.summary(cell, metric)?.estimate);
        let mut figure = self.along(panel, title.to_owned(), &mean);
        let values = figure.curves.iter().flat_map(|c| &c.marks).map(|m| m.value);
        let [least, most] = values.fold([f64::MAX, 0.0], |[a, b], v| [v.min(a), v.max(b)]);
        figure.value.1 = match bounds(metric) {
            [_, f64::MAX] if least > 0.0 && most > 100.0 * least => Scale::Log,
            bounds => Scale::Linear(bounds),
        };
        figure
    }

    pub fn differences(&self, panel: &Panel, metric: &str, title: &str) -> Figure {
        let difference = |cell: &Cell| Some(self.results.difference(cell, metric)?.estimate);
        Figure {
            zero: true,
            ..self.along(panel, difference_title(title), &difference)
        }
    }

    /// Every fate but delivery that some packet had.
    pub fn losses(&self, cells: &[Cell]) -> Figure {
        let fate = |metric: &str| match metric {
            "dropped_packets" => None,
            "in_flight_packets" => Some("in flight at the end".to_owned()),
            "unaccounted_packets" => Some("unaccounted".to_owned()),
            _ => Some(metric.strip_prefix("dropped_")?.replace('_', " ")),
        };
        self.by_kind(cells, "Packets per run", &fate)
    }

    pub fn overhead(&self, cells: &[Cell]) -> Figure {
        let kind = |metric: &str| {
            let kind = metric.strip_prefix("control_")?.strip_suffix("_packets")?;
            (kind != "without_hellos").then(|| kind.to_uppercase().replace('_', "-"))
        };
        self.by_kind(cells, "Control packets per run", &kind)
    }

    /// Of all the packets that were sent, so that a curve ends at the share delivered.
    pub fn delays(&self, cells: &[Cell], pooled: &[Pooled]) -> Figure {
        let rises = |&step: &usize| {
            let mut shares = pooled.iter().map(|pooled| &pooled.delivered_by);
            shares.any(|shares| shares.get(step) < shares.get(step + 1))
        };
        let mut steps = (0..DELAY_STEPS).filter(rises);
        let first = steps.next().unwrap_or(0);
        let last = steps.next_back().unwrap_or(first) + 1;
        let curves = self.curves(cells, |at| {
            let bend = |step| Some((delay_ms_at(step), *pooled[at].delivered_by.get(step)?));
            line((first..=last).filter_map(bend).collect(), at)
        });
        Figure {
            place: ("Delay (ms)".to_owned(), Scale::Log),
            value: (
                "Delivered by then (% of sent)".to_owned(),
                Scale::Linear([0.0, 100.0]),
            ),
            curves,
            zero: false,
        }
    }

    /// What is left of the flows' first routes as time passes. A curve has no bend where none is.
    pub fn routes(&self, cells: &[Cell], pooled: &[Pooled]) -> Figure {
        let value = ("Routes of flows not yet cut".to_owned(), Scale::Log);
        self.over_time(cells, value, |at| &pooled[at].routes)
    }

    pub fn alive(&self, cells: &[Cell], pooled: &[Pooled]) -> Figure {
        let value = ("Nodes alive".to_owned(), Scale::Linear([0.0, f64::MAX]));
        self.over_time(cells, value, |at| &pooled[at].alive)
    }

    fn over_time<'s>(
        &self,
        cells: &[Cell],
        value: (String, Scale),
        series: impl Fn(usize) -> &'s [f64],
    ) -> Figure {
        let interval = cells[0].point.text("sample_interval_s");
        let interval_s = interval.parse().unwrap_or(1.0);
        let has_place = |mean: f64| mean > 0.0 || !matches!(value.1, Scale::Log);
        let curves = self.curves(cells, |at| {
            let samples = series(at)
                .iter()
                .zip(0_u32..)
                .filter(|(mean, _)| has_place(**mean));
            let samples = samples.step_by(1 + series(at).len() / MOST_BENDS);
            let bend = |(&mean, sample)| (f64::from(sample) * interval_s, mean);
            line(samples.map(bend).collect(), at)
        });
        Figure {
            place: ("Time (s)".to_owned(), Scale::UNBOUNDED),
            value,
            curves,
            zero: false,
        }
    }

    fn along(
        &self,
        panel: &Panel,
        title: String,
        of: &dyn Fn(&Cell) -> Option<Estimate>,
    ) -> Figure {
        let mut curves = self.curves(panel.points[0].1, |at| {
            let marks = panel.points.iter();
            (marks.filter_map(|(place, cells)| mark(*place, of(cells.get(at)?)?))).collect()
        });
        let place = panel.axis.clone().unwrap_or_else(|| {
            for (curve, row) in curves.iter_mut().zip(0_u32..) {
                curve.marks[0].place = row.into();
            }
            let labels = curves.iter().map(|curve| curve.label.clone());
            (String::new(), Scale::Names(labels.collect()))
        });
        Figure {
            place,
            value: (title, Scale::UNBOUNDED),
            curves,
            zero: false,
        }
    }

    /// A row for each metric that `name` knows and that is not 0 throughout, the largest first.
    fn by_kind(
        &self,
        cells: &[Cell],
        title: &str,
        name: &dyn Fn(&str) -> Option<String>,
    ) -> Figure {
        let estimate = |cell: &Cell, metric| Some(self.results.summary(cell, metric)?.estimate);
        let row = |metric: &'r String| {
            let means = cells.iter().filter_map(|cell| estimate(cell, metric)?.mean);
            let most = means.fold(0.0, f64::max);
            Some((most, metric, name(metric)?)).filter(|_| most > 0.0)
        };
        let mut rows: Vec<_> = self.results.metrics.iter().filter_map(row).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        let curves = self.curves(cells, |at| {
            let metrics = rows.iter().map(|(_, metric, _)| metric).zip(0_u32..);
            (metrics.filter_map(|(m, row)| mark(row.into(), estimate(&cells[at], m)?))).collect()
        });
        let names = rows.into_iter().map(|(_, _, name)| name).collect();
        Figure {
            place: (String::new(), Scale::Names(names)),
            value: (title.to_owned(), Scale::Linear([0.0, f64::MAX])),
            curves,
            zero: true,
        }
    }

    /// A curve for each label that has marks.
    fn curves(&self, cells: &[Cell], marks: impl Fn(usize) -> Vec<Mark>) -> Vec<Curve> {
        let curve = |(at, (cell, &style)): (usize, (&Cell, &Style))| Curve {
            label: cell.title(),
            style,
            marks: marks(at),
        };
        let curves = cells.iter().zip(&self.styles).enumerate().map(curve);
        curves.filter(|curve| !curve.marks.is_empty()).collect()
    }
}

fn mark(place: f64, estimate: Estimate) -> Option<Mark> {
    Some(Mark {
        place,
        value: estimate.mean?,
        interval: estimate.interval(),
        marked: true,
    })
}

/// Only some bends have a marker, and other ones for each `curve`.
fn line(bends: Vec<(f64, f64)>, curve: usize) -> Vec<Mark> {
    let (count, gap) = (bends.len(), 1 + bends.len() / 5);
    let mark = |(at, (place, value)): (usize, _)| Mark {
        place,
        value,
        interval: None,
        marked: (at + 1 + curve * gap / 4).is_multiple_of(gap) || at + 1 == count,
    };
    bends.into_iter().enumerate().map(mark).collect()
}
