//! What each figure shows.

use std::collections::BTreeSet;

use super::metrics::{bounds, difference_title};
use super::panels::Panel;
use crate::measure::Delays;
use crate::study::plot::{Curve, Figure, Mark, Scale, Style};
use crate::study::results::{Cell, Estimate, Results};
use crate::study::store::StoreError;

/// These look the same in every study. Other labels take the styles that are left.
const STYLED: [&str; 7] = [
    "ns3-aodv", "aodv", "mp-aodv", "mraodv", "snndmr", "ea-aodv", "aodv-ls",
];

/// The delays at which the distribution is taken: from 0.1 ms to a day, 20 to a factor of ten.
const DELAY_STEPS: usize = 180;

/// A stored run's delays, by series and run number.
pub type DelaysOf<'a> = &'a dyn Fn(&str, u32) -> Result<Option<Delays>, StoreError>;

pub struct Figures<'r, 'a> {
    results: &'r Results<'a>,
    /// For each label, in the study's order.
    styles: Vec<Style>,
}

impl<'r, 'a> Figures<'r, 'a> {
    pub fn new(results: &'r Results<'a>) -> Self {
        let members = &results.manifest.points[0].protocols;
        let mut fixed = vec![None; members.len()];
        for (style, name) in STYLED.into_iter().enumerate() {
            // Of a protocol's labels, the plain one has the first right to its style.
            let own = (0..members.len()).filter(|&at| members[at].protocol == name);
            if let Some(at) = own.min_by_key(|&at| members[at].label != name) {
                fixed[at] = Some(style);
            }
        }
        let taken: BTreeSet<_> = fixed.iter().flatten().copied().collect();
        let free = (0..=STYLED.len()).rev().chain(STYLED.len() + 1..);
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
    pub fn delays(&self, cells: &[Cell], delays_of: DelaysOf) -> Result<Figure, StoreError> {
        let shares = cells.iter().map(|cell| delay_shares(cell, delays_of));
        let shares = shares.collect::<Result<Vec<_>, _>>()?;
        let rises = |step: &usize| shares.iter().flatten().any(|s| s[*step] < s[*step + 1]);
        let mut steps = (0..DELAY_STEPS).filter(rises);
        let first = steps.next().unwrap_or(0);
        let last = steps.next_back().unwrap_or(first) + 1;
        let curves = self.curves(cells, |at| {
            let mark = |step: usize| {
                Some(Mark {
                    place: 10_f64.powf(step as f64 / 20.0 - 1.0),
                    value: shares[at].as_ref()?[step],
                    interval: None,
                    marked: (step - first + 3 * at) % 16 == 6 || step == last,
                })
            };
            (first..=last).filter_map(mark).collect()
        });
        Ok(Figure {
            place: ("Delay (ms)".to_owned(), Scale::Log),
            value: (
                "Delivered by then (% of sent)".to_owned(),
                Scale::Linear([0.0, 100.0]),
            ),
            curves,
            zero: false,
        })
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
            label: cell.member.label.clone(),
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

/// At each step, the per cent of all runs' packets that arrived within it, if any were sent.
fn delay_shares(cell: &Cell, delays_of: DelaysOf) -> Result<Option<Vec<f64>>, StoreError> {
    let (mut counts, mut sent) = (vec![0_u64; DELAY_STEPS + 1], 0_u64);
    for row in cell.rows.iter().filter(|row| row.is_done()) {
        let delays = delays_of(&cell.member.series, row.run)?.filter(|d| !d.is_empty());
        for delay_ms in delays.iter().flat_map(Delays::milliseconds) {
            sent += 1;
            if let Some(delay_ms) = delay_ms {
                let step = (20.0 * (delay_ms.log10() + 1.0)).ceil() as usize;
                counts[step.clamp(1, DELAY_STEPS)] += 1;
            }
        }
    }
    let shares = counts.iter().scan(0, |within, count| {
        *within += count;
        Some(100.0 * *within as f64 / sent as f64)
    });
    Ok((sent > 0).then(|| shares.collect()))
}
