//! What a label's runs come to where no metric holds it, and the stored runs must be read again.

use mpaodv_study::results::Cell;
use mpaodv_study::store::{Outcome, Record, StoreError};
use serde::Deserialize;

/// The delays at which the distribution is taken: from 0.1 ms to a day, 20 to a factor of ten.
pub const DELAY_STEPS: usize = 180;

/// Finds a run by its series and its number.
pub type OutcomeOf<'a> = &'a dyn Fn(&str, u32) -> Result<Outcome, StoreError>;

pub struct Pooled {
    /// At each step, the per cent of the packets sent that arrived within it. Empty if none was sent.
    pub delivered_by: Vec<f64>,
    /// The mean of the series `routes_until_cut`. Empty for a protocol that has none.
    pub routes: Vec<f64>,
    /// The mean of the series `nodes_alive`. Empty without batteries.
    pub alive: Vec<f64>,
}

#[derive(Deserialize)]
struct Details {
    series: Series,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Series {
    routes_until_cut: Vec<f64>,
    nodes_alive: Vec<f64>,
}

pub fn delay_ms_at(step: usize) -> f64 {
    10_f64.powf(step as f64 / 20.0 - 1.0)
}

impl Pooled {
    pub fn of(cell: &Cell, outcome_of: OutcomeOf) -> Result<Self, StoreError> {
        let mut sums = Sums::default();
        sums.arrivals.resize(DELAY_STEPS + 1, 0);
        for row in cell.rows.iter().filter(|row| row.is_done()) {
            if let Outcome::Done(record) = outcome_of(&cell.member.series, row.run)? {
                sums.add(&record);
            }
        }
        let shares = sums.arrivals.iter().scan(0, |within, count| {
            *within += count;
            (sums.sent > 0).then(|| 100.0 * *within as f64 / sums.sent as f64)
        });
        Ok(Self {
            delivered_by: shares.collect(),
            routes: sums.routes.means(),
            alive: sums.alive.means(),
        })
    }
}

#[derive(Default)]
struct Sums {
    sent: u64,
    /// By the first step that is no shorter than their delay.
    arrivals: Vec<u64>,
    routes: SeriesSum,
    alive: SeriesSum,
}

/// One series, summed over the runs that have it.
#[derive(Default)]
struct SeriesSum {
    sums: Vec<f64>,
    runs: f64,
}

impl SeriesSum {
    fn add(&mut self, series: &[f64]) {
        if !series.is_empty() {
            self.runs += 1.0;
            self.sums.resize(series.len(), 0.0);
            self.sums
                .iter_mut()
                .zip(series)
                .for_each(|(sum, value)| *sum += value);
        }
    }

    fn means(&self) -> Vec<f64> {
        self.sums.iter().map(|sum| sum / self.runs).collect()
    }
}

impl Sums {
    fn add(&mut self, record: &Record) {
        let delays = Some(&record.delays_us).filter(|delays| !delays.is_empty());
        for delay_ms in delays.into_iter().flat_map(|delays| delays.milliseconds()) {
            self.sent += 1;
            if let Some(delay_ms) = delay_ms {
                let step = (20.0 * (delay_ms.log10() + 1.0)).ceil() as usize;
                self.arrivals[step.clamp(1, DELAY_STEPS)] += 1;
            }
        }
        if let Ok(Details { series }) = serde_json::from_str(record.details.get()) {
            self.routes.add(&series.routes_until_cut);
            self.alive.add(&series.nodes_alive);
        }
    }
}
